import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute } from './execute';

/** Compiles C into a library in `folder`, and gives the variables that load it into every program, if that can be done. */
export async function preloadLibrary(
  folder: string,
  name: string,
  source: string,
): Promise<Record<string, string> | undefined> {
  // The loader splits LD_PRELOAD at blanks and colons.
  if (process.platform !== 'linux' || /[\s:]/.test(folder)) return undefined;
  const library = join(folder, `${name}.so`);
  writeFileSync(join(folder, `${name}.c`), source);
  for (const compiler of ['cc', 'gcc', 'clang', 'gfortran']) {
    const { status } = await execute(compiler, ['-shared', '-fPIC', '-o', library, `${name}.c`, '-ldl'], {
      cwd: folder,
    });
    if (status !== 0) continue;
    const { LD_PRELOAD = '', ASAN_OPTIONS = '' } = process.env;
    return { LD_PRELOAD: `${LD_PRELOAD} ${library}`.trim(), ASAN_OPTIONS: `${ASAN_OPTIONS}:verify_asan_link_order=0` };
  }
  return undefined;
}
