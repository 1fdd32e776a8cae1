import { statSync } from 'node:fs';
import { CacheFile, digest } from '../cache/store';
import type { BuildReader, BuildReading, BuildTree } from './reading';

/** For the hook, which cannot wait for a large build to be read. A reading holds while all that it asked for does. */
export function cachedReading(tree: BuildTree, readBuild: BuildReader): BuildReading {
  const { size, mtimeMs } = statSync(__filename);
  const signature = digest(`${size} ${mtimeMs}`, tree.root, tree.paths.join('\n'), tree.sources.join('\n'));
  const file = new CacheFile<{ digests: Map<string, string>; reading: BuildReading }>(tree.root, 'build', signature);
  const kept = file.read();
  if (kept && [...kept.digests].every(([path, old]) => digest(tree.read(path) ?? '') === old)) return kept.reading;
  const digests = new Map<string, string>();
  const read = (path: string): string | undefined => {
    const text = tree.read(path);
    digests.set(path, digest(text ?? ''));
    return text;
  };
  const reading = readBuild({ ...tree, read });
  file.write({ digests, reading });
  return reading;
}
