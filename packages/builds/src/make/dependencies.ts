import { posix } from 'node:path';
import { textOf, type BuildFile, type BuildFiles } from '../build-file';
import { isObject } from '../file-index';
import type { Member } from '../listings';
import type { Moves } from '../moves';
import { stemIn } from './expand';
import { linesForOtherFolders } from './folders';
import { dependenciesHeading, type MakeModel } from './model';
import { compiledBy } from './order';
import { goalForR } from './r-package';
import { objectsOf } from './rules';
import { wrapped } from './text';

/** More lines than these would bury the user's own. */
const mostInline = 30;

/** An object as the Makefile itself would write it, so that a folder given by a variable stays a variable. */
export function spelling(model: MakeModel, { text, origin, via }: Member): string {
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

/** The headers of a new source, as other rules name them. One that the build makes has to be made, and heeded, for it too. */
function headersOf(model: MakeModel, moves: Moves, source: string): string[] {
  const headers = moves.added.has(source) ? (moves.after.get(source)?.includes ?? []) : [];
  const named =
    headers.length > 0 ? (model.root.code.match(/^[^\t\n=]*:[^=\n]*$/gm) ?? []).join(' ').split(/[\s:]+/) : [];
  return headers.flatMap((header) => named.find((word) => posix.basename(word) === posix.basename(header)) ?? []);
}

function dependencyLines(model: MakeModel, moves: Moves): string[] {
  const objects = new Map([...objectsOf(model)].map(([source, member]) => [source, spelling(model, member)]));
  const needs = (source: string): string[] => [
    ...moves.after.providers(source).flatMap((other) => objects.get(other) ?? []),
    ...headersOf(model, moves, source),
  ];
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

/** Writes, or renews, the paragraph that orders a build. */
export function writeBlock(file: BuildFile, lines: string[]): void {
  const start = file.text.indexOf(dependenciesHeading);
  const block = lines.length > 0 ? `${[dependenciesHeading, ...lines].join('\n')}\n` : '';
  if (start < 0) return file.append(block ? [block.trimEnd()] : []);
  const length = /\n\r?\n|$/.exec(file.text.slice(start))!.index;
  file.replace({ start, end: Math.min(start + length + 1, file.text.length) }, block);
}

/** A file of its own for the dependencies. A template is copied elsewhere, and R asks for portable make. */
function includedFile(model: MakeModel, files: BuildFiles): BuildFile | undefined {
  const { root } = model;
  const name = posix.basename(root.path);
  const own = /^(GNUm|[Mm])akefile$/.test(name) ? 'modules.mk' : `modules-${name.replace(/\.(mk|mak|make)$/, '')}.mk`;
  const path = posix.join(root.folder, own);
  if (model.implied || /\.(in|te?m?pl\w*)$/.test(name) || files.open(path)) return undefined;
  const isRunElsewhere = model.expander.variable('VPATH').length > 0;
  writeBlock(root, [`include ${isRunElsewhere ? '$(dir $(firstword $(MAKEFILE_LIST)))' : ''}${own}`]);
  return files.create(path);
}

/** `extra` lines go with the dependencies, if there are any. */
export function writeDependencies(
  model: MakeModel,
  all: MakeModel[],
  files: BuildFiles,
  moves: Moves,
  extra: string[],
): void {
  const found = [
    ...linesForOtherFolders(model, all, moves),
    ...dependencyLines(model, moves),
    ...turnLines(model, moves),
  ];
  const lines = found.length > 0 ? [...goalForR(model), ...extra, ...found] : [];
  const isLong = lines.join('\n').split('\n').length > mostInline;
  const included = model.dependencies ?? (isLong ? includedFile(model, files) : undefined);
  if (included) writeBlock(included, ['# `fortlift apply` writes this file anew.', ...lines]);
  else writeBlock(model.root, lines);
}
