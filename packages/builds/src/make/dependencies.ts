import { posix } from 'node:path';
import { textOf } from '../build-file';
import { isObject } from '../file-index';
import type { Member } from '../listings';
import type { Moves } from '../moves';
import { stemIn } from './expand';
import type { MakeModel } from './model';
import { compiledBy } from './order';
import { flagsVariable, objectsOf } from './rules';

const heading = '# Module dependencies: a file is compiled after the modules that it uses.';

/** `target: prerequisites`, on lines of a readable length. */
export function wrapped(head: string, words: string[]): string {
  const lines = [head];
  for (const word of words) {
    if (lines.at(-1)!.length + word.length >= 100) lines.push(' ');
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines.join(' \\\n');
}

/** An object as the Makefile itself would write it, so that a folder given by a variable stays a variable. */
function spelling(model: MakeModel, { text, origin, via }: Member): string {
  const written = textOf(origin);
  const isOwnName =
    isObject(written) && !written.includes('*') && via.every((word) => /^\$([({]\w+[)}]|[\^+?])$/.test(textOf(word)));
  if (isOwnName && !/\$[^({]/.test(written)) return written;
  for (const { rule, target } of model.implicitRules) {
    const pattern = textOf(rule.pattern ?? rule.targets).trim();
    const stem = /^\S*%\S*$/.test(pattern) ? stemIn(target, text) : undefined;
    if (stem !== undefined) return pattern.replace('%', stem);
  }
  return text;
}

function dependencyLines(model: MakeModel, moves: Moves): string[] {
  const objects = new Map([...objectsOf(model)].map(([source, member]) => [source, spelling(model, member)]));
  const needs = (source: string): string[] =>
    moves.after.providers(source).flatMap((other) => objects.get(other) ?? []);
  const lines = [...objects]
    .filter(([source]) => needs(source).length > 0)
    .map(([source, object]) => wrapped(`${object}:`, needs(source)));
  return lines.sort();
}

/** Two commands that compile a module of the same name write the same file, so they must not run at once. */
function turnLines(model: MakeModel, moves: Moves): string[] {
  const writers = new Map<string, string>();
  const jobs = [
    ...model.listings.flatMap((listing) => compiledBy(listing).map(({ source }) => [listing.name, source])),
    ...[...objectsOf(model)].map(([source, { text }]) => [text, source]),
  ];
  for (const [target, source] of jobs) {
    for (const name of moves.after.get(source)!.defines) {
      if ((writers.get(name) ?? target) !== target) return [`# Several targets write ${name}.mod.`, '.NOTPARALLEL:'];
      writers.set(name, target);
    }
  }
  return [];
}

/** For each source that is compiled here, the folder in which its module files appear: where the compiler runs. */
function moduleFolders(model: MakeModel): Map<string, string> {
  const changes = model.commands.filter(({ values }) => values[0]?.text === 'cd');
  const folders = new Map(changes.map(({ target, values }) => [target, values[1]?.text]));
  const compiled = [...model.listings.flatMap(compiledBy), ...objectsOf(model).values()];
  return new Map(compiled.map(({ source, text }) => [source, posix.join(model.folder, folders.get(text) ?? '.')]));
}

function searchLines(model: MakeModel, all: MakeModel[], moves: Moves): string[] {
  // An included file may have rules for objects that this Makefile never asks for.
  const listed = model.listings.flatMap((listing) => listing.members);
  const own = new Set(
    [...listed, ...model.mentions.filter(({ origin }) => origin.file === model.root)].map((m) => m.source),
  );
  if (model.implicitRules.some(({ target }) => !isObject(target))) {
    for (const { path, program } of moves.after.sources)
      if (program && posix.dirname(path) === model.folder) own.add(path);
  }
  const providers = new Set([...own].flatMap((source) => moves.after.providers(source)));
  const folders = new Set<string>();
  const found = new Map(all.map((each) => [each, moduleFolders(each)]));
  for (const provider of providers) {
    const folder = [model, ...all].map((each) => found.get(each)!.get(provider)).find((each) => each !== undefined);
    if (folder !== undefined && folder !== model.folder) folders.add(posix.relative(model.folder, folder));
    if (folder !== undefined && !found.get(model)!.has(provider)) {
      const message = `sources here now use modules that are built in ${folder === '.' ? 'the top folder' : folder}`;
      model.root.report(0, 'other-folder', message, 'build that folder first');
    }
  }
  return folders.size > 0
    ? [
        wrapped(
          `override ${flagsVariable(model)} +=`,
          [...folders].sort().map((folder) => `-I${folder}`),
        ),
      ]
    : [];
}

/** Writes, or renews, the block that orders the build. `extra` lines go into it too. */
export function writeDependencies(model: MakeModel, all: MakeModel[], moves: Moves, extra: string[]): void {
  const { root } = model;
  const lines = [...searchLines(model, all, moves), ...dependencyLines(model, moves), ...turnLines(model, moves)];
  const start = root.text.indexOf(heading);
  const block = lines.length > 0 ? `${[heading, ...extra, ...lines].join('\n')}\n` : '';
  if (start < 0) return appendParagraphs(model, block ? [block.trimEnd()] : []);
  const length = /\n\r?\n|$/.exec(root.text.slice(start))!.index;
  root.replace({ start, end: Math.min(start + length + 1, root.text.length) }, block);
}

export function appendParagraphs({ root }: MakeModel, paragraphs: string[]): void {
  if (paragraphs.length === 0) return;
  const gap = /\n\r?\n$/.test(root.text) ? '' : root.text.endsWith('\n') ? '\n' : '\n\n';
  root.insert(root.text.length, `${gap}${paragraphs.join('\n\n')}\n`);
}
