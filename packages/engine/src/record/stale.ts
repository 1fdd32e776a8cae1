import { createHash } from 'node:crypto';
import type { BuildTree } from '../flags/reading';
import type { BuildRecord, Compile } from './record';

/** The same wherever git has changed the line ends. */
export function digestOfBuildFile(text: string): string {
  return createHash('sha256').update(text.replaceAll('\r\n', '\n')).digest('hex').slice(0, 12);
}

/** What has changed since the build was recorded, if anything. */
export function whyStale({ configurations }: BuildRecord, tree: BuildTree): string | undefined {
  const present = new Set(tree.paths);
  for (const { buildFiles, compiles, generated } of configurations) {
    for (const [path, digest] of Object.entries(buildFiles)) {
      const text = present.has(path) ? tree.read(path) : undefined;
      if (text !== undefined && digestOfBuildFile(text) !== digest) return `${path} has changed`;
    }
    const made = new Set(generated.map(({ path }) => path));
    const isGone = ({ source, language }: Compile): boolean =>
      language === 'fortran' &&
      !present.has(source) &&
      !made.has(source) &&
      tree.read(source) === undefined &&
      !source.startsWith('/');
    const gone = compiles.find(isGone);
    if (gone) return `${gone.source} is gone`;
  }
  return undefined;
}
