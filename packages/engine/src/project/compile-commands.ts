import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { errorMessage, UserError } from '../errors';
import { splitWords } from '../flags/command-line';
import { languageOf } from './languages';
import { readTextIfPresent, relativePath } from './paths';

export interface CompileCommand {
  directory: string;
  /** Only what may be a flag or its value, so that files built alike have equal words. */
  words: string[];
}

interface Entry {
  directory: string;
  file: string;
  arguments?: string[];
  command?: string;
}

export function findCompileCommands(root: string): string | undefined {
  return ['.', 'build'].map((folder) => path.join(root, folder, 'compile_commands.json')).find(existsSync);
}

/** The command of each Fortran file, by its path from the root. Of several for one file, the first counts. */
export function readCompileCommands(file: string, root: string): Map<string, CompileCommand> {
  const commands = new Map<string, CompileCommand>();
  for (const entry of readEntries(file)) {
    if (languageOf(entry.file) !== 'fortran') continue;
    const directory = real(path.resolve(path.dirname(file), entry.directory));
    const source = relativePath(root, real(path.resolve(directory, entry.file)));
    const words = (entry.arguments ?? splitWords(entry.command ?? ''))
      .slice(1)
      .filter((word, index, all) => word !== '-o' && all[index - 1] !== '-o')
      .filter((word) => word.startsWith('-') || languageOf(word) !== 'fortran');
    if (!commands.has(source)) commands.set(source, { directory, words });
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
