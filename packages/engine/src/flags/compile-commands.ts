import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { addTo } from '@fortlift/semantics';
import { errorMessage, UserError } from '../errors';
import { flagsAtRoot, joinValues, splitWords } from './command-line';
import type { Compilation } from './reading';
import { languageOf } from '../project/languages';
import { readTextIfPresent, relativePath } from '../project/paths';

interface Entry {
  directory: string;
  file: string;
  arguments?: string[];
  command?: string;
}

export function findCompileCommands(root: string): string | undefined {
  return ['.', 'build'].map((folder) => path.join(root, folder, 'compile_commands.json')).find(existsSync);
}

/** The commands of each Fortran file, by its path from the root. */
export function readCompileCommands(file: string, root: string): Map<string, Compilation[]> {
  const commands = new Map<string, Compilation[]>();
  const from = [relativePath(root, file)];
  for (const entry of readEntries(file)) {
    if (languageOf(entry.file) !== 'fortran') continue;
    const directory = real(path.resolve(path.dirname(file), entry.directory));
    const source = relativePath(root, real(path.resolve(directory, entry.file)));
    const given = joinValues((entry.arguments ?? splitWords(entry.command ?? '')).slice(1)).filter(
      ([word]) =>
        !/^-([coJ]$|J|module|M[FTQ]$|MM?D$)/.test(word) && (word.startsWith('-') || languageOf(word) !== 'fortran'),
    );
    addTo(commands, source, { words: flagsAtRoot(given.flat(), root, directory), from });
  }
  return commands;
}

function real(file: string): string {
  return existsSync(file) ? realpathSync.native(file) : file;
}

function readEntries(file: string): Entry[] {
  const source = readTextIfPresent(file);
  if (source === undefined) throw new UserError(`${file}: no such file`);
  let entries: unknown;
  try {
    entries = JSON.parse(source);
  } catch (error) {
    throw new UserError(`${file}: ${errorMessage(error)}`, 'generate it again, or delete it');
  }
  if (Array.isArray(entries) && entries.every(isEntry)) return entries;
  throw new UserError(`${file}: expected a list of entries with "directory", "file", and "command" or "arguments"`);
}

function isEntry(entry: Partial<Entry> | null): entry is Entry {
  if (typeof entry?.directory !== 'string' || typeof entry.file !== 'string') return false;
  return entry.arguments === undefined
    ? typeof entry.command === 'string'
    : Array.isArray(entry.arguments) && entry.arguments.every((word) => typeof word === 'string');
}
