import { existsSync } from 'node:fs';
import path from 'node:path';

/** Whether a build tool made this folder. It holds preprocessed copies of the sources, and the tool's own trial programs. */
export function isBuildFolder(folder: string): boolean {
  const name = path.basename(folder);
  const has = (file: string): boolean => existsSync(path.join(folder, file));
  const isBeside = (...files: string[]): boolean => files.some((file) => has(`../${file}`));
  return (
    /^(CMakeFiles|autom4te\.cache|meson-private|.*\.Rcheck)$/.test(name) ||
    // A build in the source folder leaves its marks there too.
    (has('CMakeCache.txt') && !has('CMakeLists.txt')) ||
    (has('config.status') && !has('configure')) ||
    has('meson-private') ||
    has('pyvenv.cfg') ||
    (name === 'build' && isBeside('fpm.toml') && (has('cache.toml') || has('.gitignore')))
  );
}
