import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { addTo } from '@fortlift/semantics';
import type { BuildRecord } from './record';

/** The headers that the build would write, where they are not there yet and every configuration writes the same. */
export function generatedHeaders(record: BuildRecord | undefined, root: string): [path: string, bytes: Uint8Array][] {
  const texts = new Map<string, (string | undefined)[]>();
  for (const { path, text } of record?.configurations.flatMap(({ generated }) => generated) ?? [])
    addTo(texts, path, text);
  return [...texts].flatMap(([path, [text, ...others]]): [string, Uint8Array][] =>
    text !== undefined && others.every((other) => other === text) && !existsSync(join(root, path))
      ? [[path, Buffer.from(text, 'latin1')]]
      : [],
  );
}
