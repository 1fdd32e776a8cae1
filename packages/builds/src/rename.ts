import { posix } from 'node:path';
import { textOf, type BuildFile, type Span } from './build-file';
import { isGlob, isObject, stemOf, suffixOf, withoutSuffix } from './file-index';
import type { Moves } from './moves';

/** A file name, perhaps with variables and wildcards in it. */
const namePattern = /(?:\$[({][\w@<^*]+[)}]|\$[@<*^]|\$\w|[^\s"'`=,;:()|&<>$[\]{}\\])+/g;

/** `code` is the file's text with its comments blanked. */
export function namesIn(file: BuildFile, code: string, start = 0, end = code.length): Span[] {
  const matches = [...code.slice(start, end).matchAll(namePattern)];
  return matches.map(({ index, 0: text }) => ({ file, start: start + index, end: start + index + text.length }));
}

/** Spells the file `to` the way that `text` spells the file `from`: with the same prefix, as a source, object or stem. */
export function respell(text: string, from: string, to: string, flat = false): string {
  const prefix = text.slice(0, text.lastIndexOf('/') + 1);
  const detour = flat ? '' : posix.relative(posix.dirname(from), posix.dirname(to));
  const folder =
    detour && !prefix.includes('$')
      ? `${posix.join(prefix, detour)}/`.replace(/^\.\//, '')
      : prefix + (detour && `${detour}/`);
  const suffix = suffixOf(text);
  return folder + stemOf(to) + (suffix === suffixOf(from) ? suffixOf(to) : suffix);
}

export interface RenameContext {
  moves: Moves;
  /** The old sources that this build file deals with. */
  scope: string[];
  /** The old sources that evaluation found this name to stand for. */
  sourcesAt(name: Span): string[];
  remove(name: Span): void;
}

/** Removes a word with its quotes and the blanks before it, and its line if that leaves it empty. */
export function removeWord({ file, start, end }: Span): void {
  const quoted = Number(/["']/.test(file.text[end] ?? '') && file.text[start - 1] === file.text[end]);
  const before = file.text.slice(file.text.lastIndexOf('\n', start) + 1, start - quoted);
  const rest = /^[ \t]*\\?\r?\n/.exec(file.text.slice(end + quoted))?.[0];
  // The last line of a continued list must stay, or the line before would swallow the next.
  const endsContinuation =
    /\\\r?\n$/.test(file.text.slice(0, start - quoted - before.length).slice(-3)) && !rest?.includes('\\');
  const from = start - quoted - (before.length - before.trimEnd().length);
  const wholeLine = before.trim() === '' && rest !== undefined && !endsContinuation;
  const keepsIndent = before.trim() === '' && !wholeLine;
  file.replace({ start: keepsIndent ? start - quoted : from, end: end + quoted + (wholeLine ? rest.length : 0) }, '');
}

/** Removes a quoted item of a list, with one comma. */
export function removeItem({ file, start, end }: Span): void {
  const comma = /^\s*,[ \t]*/.exec(file.text.slice(end + 1))?.[0];
  const earlier = /,\s*$/.exec(file.text.slice(Math.max(0, start - 80), start - 1))?.[0] ?? '';
  file.replace({ start: start - 1 - (comma ? 0 : earlier.length), end: end + 1 + (comma?.length ?? 0) }, '');
}

function renameLiteral(name: Span, { moves, sourcesAt, remove }: RenameContext): void {
  const text = textOf(name);
  const [evaluated] = sourcesAt(name);
  const old = evaluated ?? (text.includes('.') ? moves.filesBefore.find(name.file.folder, text) : undefined);
  if (old === undefined || !moves.moved.has(old)) return;
  const fate = moves.fateOf(old);
  if (fate === undefined) remove(name);
  else if (!isObject(text) || withoutSuffix(old) !== withoutSuffix(fate))
    name.file.replace(name, respell(text, old, fate));
}

function renameGlob(name: Span, context: RenameContext): void {
  const { moves } = context;
  const { file } = name;
  const text = textOf(name);
  const evaluated = context.sourcesAt(name);
  const matched = evaluated.length > 0 ? evaluated : context.scope;
  const suffixes = moves.suffixesFor(suffixOf(text), matched, true);
  const others = new Set(namesIn(file, file.code).map(textOf));
  const globs = suffixes
    .map((suffix) => withoutSuffix(text) + suffix)
    .filter((glob) => glob === text || !others.has(glob));
  if (globs.length === 0 || (globs.length === 1 && globs[0] === text)) return;

  const quote = /["']/.exec(file.text[name.start - 1])?.[0] ?? '';
  const inFind = /-i?name +["'\\]?$/.test(file.text.slice(Math.max(0, name.start - 12), name.start));
  file.replace(name, globs.join(inFind ? `${quote} -o -name ${quote}` : `${quote} ${quote}`));
  const folders = new Set(matched.map(posix.dirname));
  const caught = globs
    .filter((glob) => glob !== text)
    .flatMap((glob) => [...folders].flatMap((folder) => moves.filesBefore.glob(folder, posix.basename(glob))));
  if (caught.length === 0) return;
  const why = `finds it by ${text}, and a pattern for the new name would also match ${caught[0]}`;
  file.keepsForm(matched, why);
}

/** A name such as `$@.f` or `${name}.f` can follow its files only if they all get the same suffix. */
function renameComputed(name: Span, { moves, scope, sourcesAt }: RenameContext): void {
  const text = textOf(name);
  const evaluated = sourcesAt(name);
  const files = (evaluated.length > 0 ? evaluated : scope).filter((path) => suffixOf(path) === suffixOf(text));
  const suffixes = moves.suffixesFor(suffixOf(text), files, false);
  if (suffixes.length === 1) name.file.replace(name, withoutSuffix(text) + suffixes[0]);
  else name.file.limit({ cannot: 'rename', files }, `names it as ${text}, along with files that keep that suffix`);
}

function removeIfGone(name: Span, { moves, sourcesAt, remove }: RenameContext): void {
  const files = isGlob(textOf(name)) ? [] : sourcesAt(name);
  if (files.length > 0 && files.every((path) => !moves.fateOf(path))) remove(name);
}

/** Makes one name in a build file follow the files that it stands for. */
export function renameName(name: Span, context: RenameContext): void {
  const last = posix.basename(textOf(name));
  const isComputed = /[$%]/.test(last) || last === suffixOf(last);
  if (!isComputed && !isGlob(last)) renameLiteral(name, context);
  else if (!/^\.f/i.test(suffixOf(last))) removeIfGone(name, context);
  else if (isGlob(last)) renameGlob(name, context);
  else renameComputed(name, context);
}
