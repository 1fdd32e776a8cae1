import path from 'node:path';
import { type BuildFlags, defaultFlags } from '@fortlift/syntax';
import { splitWords } from '../flags/command-line';
import { type CompileCommand, findCompileCommands, readCompileCommands } from './compile-commands';
import { defineMacro, lineLength, undefineMacro, withCompilerFlags } from './compiler-flags';
import type { Config } from './config';
import { hasFreeFormSuffix } from './languages';
import type { ProjectOptions, SourceOptions } from './options';
import { contains, relativePath } from './paths';
import { matcher } from './patterns';

const stem = (file: string): string => file.replace(/\.[^./]*$/, '');

/**
 * Gives the flags of each file. Later sources win: compile_commands.json, the configuration, its overrides, the
 * command line. Files with equal flags get the same object.
 */
export function flagsByFile(
  root: string,
  config: Config,
  options: ProjectOptions,
  cwd: string,
): (file: string) => BuildFlags {
  const database =
    (options.compileCommands && path.resolve(cwd, options.compileCommands)) ||
    (config.compileCommands && path.resolve(config.folder, config.compileCommands)) ||
    findCompileCommands(root);
  const commands = database ? readCompileCommands(database, root) : new Map<string, CompileCommand>();
  // A file that was converted since the database was written keeps the flags of its old name.
  const byStem = new Map([...commands].map(([file, command]) => [stem(file), command]));
  const overrides = config.overrides.map((entry) => ({ entry, matches: matcher(entry.files, root, config.folder) }));
  const byOrigin = new Map<string, BuildFlags>();
  const byValue = new Map<string, BuildFlags>();

  const folderFrom = (base: string) => (folder: string) => {
    const absolute = path.resolve(base, folder);
    return contains(root, absolute) ? relativePath(root, absolute) || '.' : absolute;
  };

  return (file) => {
    const exact = commands.get(file);
    const command = exact ?? (hasFreeFormSuffix(file) ? byStem.get(stem(file)) : undefined);
    const matched = overrides.map(({ matches }) => matches(file));
    const free = hasFreeFormSuffix(file);
    const origin = `${free} ${!exact} ${matched.join()} ${command ? JSON.stringify(command) : ''}`;
    let flags = byOrigin.get(origin);
    if (flags) return flags;

    flags = defaultFlags;
    if (command) flags = withCompilerFlags(flags, command.words, folderFrom(command.directory));
    if (command && !exact) delete flags.form;
    const layers = [config, ...overrides.filter((_, index) => matched[index]).map(({ entry }) => entry)];
    for (const layer of layers) flags = withOptions(flags, layer, free, folderFrom(config.folder));
    flags = withOptions(flags, options, free, folderFrom(cwd));
    flags.includeDirs = [...new Set(flags.includeDirs)];

    const value = JSON.stringify(flags);
    flags = byValue.get(value) ?? flags;
    byValue.set(value, flags);
    byOrigin.set(origin, flags);
    return flags;
  };
}

function withOptions(
  base: BuildFlags,
  options: SourceOptions,
  freeSuffix: boolean,
  resolveFolder: (folder: string) => string,
): BuildFlags {
  const flags = withCompilerFlags(base, splitWords(options.fflags ?? ''), resolveFolder);
  // A project-wide -ffixed-form describes the old files, and must not turn our own output back into fixed form.
  if (freeSuffix && flags.form === 'fixed' && base.form !== 'fixed') delete flags.form;
  if (options.form) flags.form = options.form;
  if (options.fixedLineLength !== undefined) flags.fixedLineLength = lineLength(options.fixedLineLength);
  flags.includeDirs.push(...(options.includeDirs ?? []).map(resolveFolder));
  for (const definition of options.define ?? []) defineMacro(flags, definition);
  for (const name of options.undefine ?? []) undefineMacro(flags, name);
  return flags;
}
