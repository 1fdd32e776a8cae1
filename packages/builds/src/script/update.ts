import { posix } from 'node:path';
import type { Plan, Project } from '@fortlift/engine';
import { BuildFile, keyOf, textOf, type BuildFiles, type Span } from '../build-file';
import { isGlob, isObject, suffixOf, withoutSuffix, type FileIndex } from '../file-index';
import { updateFormFlags } from '../form-flags';
import { Placer, sourcesByOrigin } from '../listings';
import { Moves } from '../moves';
import { guardSources } from '../removals';
import { renameName } from '../rename';
import type { SourceGraph } from '../source-graph';
import { QuotedLists } from './lists';
import type { Script } from './model';
import { addCommands, sortSteps, spellOutWildcards } from './order';
import { ShellScript } from './shell';

type Reader = new (file: BuildFile, files: FileIndex, graph: SourceGraph) => Script;

const listNames = /^(setup\.py|SConstruct|SConscript|wscript(_build)?|BUILD(\.bazel)?|fpm\.toml)$|\.(vfproj|cbp)$/;
const shellNames = /\.(sh|bash|t?csh|ksh|zsh|bat|cmd)$|^Dockerfile$/i;
/** Their compiles are trials of files that they write themselves. */
const autotools = /^(configure|config\.\w+|libtool|ltmain\.sh|compile|depcomp|missing|install-sh|test-driver)$/;

function rename(file: BuildFile, script: Script, moves: Moves): void {
  const members = script.steps.flatMap((step) => step.members);
  const sourcesAt = sourcesByOrigin(
    members.flatMap((member) => [member, ...member.via.map((origin) => ({ ...member, origin }))]),
  );
  const context = { moves, scope: [...file.sources], sourcesAt, remove: (word: Span) => script.remove(word) };
  for (const name of script.names) {
    const parts = script.joined.get(posix.basename(textOf(name)))?.map(({ source }) => source);
    if (parts) {
      const suffixes = new Set(parts.flatMap((path) => moves.suffixesFor(suffixOf(path), [path], true)));
      if (suffixes.size > 1) file.keepsForm(parts, `joins it with files of another form into ${textOf(name)}`);
      else if (parts.some((path) => moves.moved.has(path)))
        file.replace(name, withoutSuffix(textOf(name)) + [...suffixes][0]);
      continue;
    }
    const isPattern = /[*?$%]|^\.\w+$/.test(posix.basename(textOf(name)));
    if (isGlob(textOf(name)) && script.pinned.has(keyOf(name)))
      if (moves.suffixesFor(posix.extname(textOf(name)), sourcesAt(name), true).length > 1) {
        file.limit({ cannot: 'rename', files: sourcesAt(name) }, 'finds it by a pattern that has room for one suffix');
        continue;
      }
    if (!isPattern || members.length > 0) renameName(name, context);
  }
}

/** Finds what the edits have not mended, by reading the script as it now is. */
function audit(file: BuildFile, script: Script, moves: Moves): void {
  const compiled = new Set(script.steps.flatMap(({ compiles }) => compiles.map(({ source }) => source)));
  const lost = [...file.sources].filter((path) => moves.fateOf(path) && !compiled.has(moves.fateOf(path)!));
  file.limit({ cannot: 'rename', files: lost }, 'would not find it under another name');
  if (file.path.endsWith('fpm.toml')) return;
  const done = new Set<string>();
  for (const { compiles, members, place } of script.steps) {
    const own = compiles.map(({ source }) => source);
    for (const { source, origin } of compiles) {
      // Python does not sort what a pattern finds.
      const isSorted = !isGlob(textOf(origin)) || !script.pinned.has(keyOf(origin));
      const isReady = (provider: string): boolean =>
        own.includes(provider)
          ? isSorted && own.indexOf(provider) < own.indexOf(source)
          : done.has(`${place} ${provider}`) || (!compiled.has(provider) && posix.dirname(provider) === place);
      for (const provider of moves.newProviders(source)) {
        if (script.ordersModules || isReady(provider)) continue;
        if (moves.added.has(provider) || moves.added.has(source)) file.cannotAdd(own);
        else file.cannotUse(source, provider, moves);
      }
      done.add(`${place} ${source}`);
    }
    const wanted = members.flatMap(({ source }) => [...moves.besides(source), ...moves.newNeeds(source)]);
    if (wanted.some((path) => !compiled.has(path) && posix.dirname(path) === place)) file.cannotAdd([...compiled]);
  }
}

function updateScript(file: BuildFile, Read: Reader, moves: Moves): void {
  const original = new Read(file, moves.filesBefore, moves.before);
  for (const { source } of original.steps.flatMap((step) => step.compiles)) file.sources.add(source);
  file.isOpaque = original.isOpaque;
  file.limit({ cannot: 'edit', files: original.copied }, 'copies it under another name');
  rename(file, original, moves);
  guardSources(file, original.removed, moves);
  let script = original;
  const reread = (): Script =>
    (script = file.commit() || script === original ? new Read(file, moves.filesAfter, moves.after) : script);
  reread();
  updateFormFlags(file, [...file.sources], moves);
  if (!file.path.endsWith('fpm.toml')) {
    addCommands(reread(), moves);
    const { steps, pinned } = reread();
    const isLinkedByPattern = ({ text }: { text: string }): boolean => isObject(text) && isGlob(text);
    const listings = steps.filter(({ isOwnLine, members }) => !isOwnLine && !members.some(isLinkedByPattern));
    const insertAfter = (word: Span, names: string[]): void => file.insert(word.end, script.joinAfter(word, names));
    new Placer(listings, moves, { pinned, insertAfter, besideVariables: false }).placeAll();
  }
  if (!script.ordersModules) {
    spellOutWildcards(reread(), moves.after);
    sortSteps(reread(), moves.after);
  }
  audit(file, reread(), moves);
}

/** Updates shell scripts, setup.py, and the other builds that are plain lists of files. */
export function updateScripts(files: BuildFiles, moves: Moves): void {
  const mentionsFortran = (file: BuildFile): boolean => /\.(f|for|ftn|fpp|f\d\d)\b/i.test(file.text);
  const scripts = [...files.named(shellNames), ...files.startingWith(/^#!.*\b(ba|t?c|k|z|da)?sh\b/)];
  for (const file of new Set(scripts.filter(mentionsFortran)))
    if (!autotools.test(posix.basename(file.path))) updateScript(file, ShellScript, moves);
  for (const file of files.named(listNames).filter(mentionsFortran)) updateScript(file, QuotedLists, moves);
}

/** A command that builds the project from its root may name sources itself. It is updated as a script of one line. */
export function updateCommand(command: string, moves: Moves): BuildFile {
  const file = new BuildFile('the command that builds the project', Buffer.from(command));
  updateScript(file, ShellScript, moves);
  return file;
}

/** A shell command, run at the root, as it must read once the plan is applied. */
export function commandAfter(project: Project, plan: Plan, command: string): string {
  return updateCommand(command, new Moves(project, plan)).text;
}
