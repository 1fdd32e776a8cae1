import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Files } from '../print/files';

/** Replaces the folder's contents. */
export function writeFolder(folder: string, files: Files): void {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of files) writeFileSync(join(folder, name), text, 'latin1');
}

/** Hidden files, such as backups and caches, are left out. */
export function readFolder(folder: string): Files {
  const entries = readdirSync(folder, { withFileTypes: true }).filter((e) => e.isFile() && !e.name.startsWith('.'));
  const names = entries.map(({ name }) => name).sort();
  return new Map(names.map((name) => [name, readFileSync(join(folder, name), 'latin1')]));
}
