import { posix } from 'node:path';
import { addTo } from '@fortlift/semantics';
import { textOf } from '../build-file';
import { isObject } from '../file-index';
import type { Moves } from '../moves';
import { dependenciesHeading, type MakeModel } from './model';
import { compiledBy } from './order';
import { flagsVariable, objectsOf } from './rules';
import { wrapped } from './text';

/** Where a source is compiled: its module files appear in the folder in which the compiler runs. */
interface CompilePlace {
  model: MakeModel;
  folder: string;
  /** The target that compiles it. */
  target: string;
}

const known = new WeakMap<MakeModel, Map<string, CompilePlace>>();

function sitesOf(model: MakeModel): Map<string, CompilePlace> {
  if (known.has(model)) return known.get(model)!;
  const changes = model.commands.filter(({ values }) => values[0]?.text === 'cd');
  const folders = new Map(changes.map(({ target, values }) => [target, values[1]?.text]));
  const compiled = [
    ...model.listings.flatMap((listing) => compiledBy(listing).map(({ source }) => [source, listing.name])),
    ...[...objectsOf(model)].map(([source, { text }]) => [source, text]),
  ];
  const sites = compiled.map(([source, target]): [string, CompilePlace] => [
    source,
    { model, target, folder: posix.join(model.folder, folders.get(target) ?? '.') },
  ]);
  return known.set(model, new Map(sites)).get(model)!;
}

/** An included file may have rules for objects that this Makefile never asks for. */
function sourcesBuilt(model: MakeModel, moves: Moves): Set<string> {
  const listed = model.listings.flatMap((listing) => listing.members);
  const own = new Set(
    [...listed, ...model.mentions.filter(({ origin }) => origin.file === model.root)].map((m) => m.source),
  );
  if (model.implicitRules.some(({ target }) => !isObject(target))) {
    for (const { path, program } of moves.after.sources)
      if (program && posix.dirname(path) === model.folder) own.add(path);
  }
  return own;
}

/** The lines that let sources find the modules of other folders, and have those made if they are not there yet. */
export function linesForOtherFolders(model: MakeModel, all: MakeModel[], moves: Moves): string[] {
  const own = sitesOf(model);
  const variable = flagsVariable(model);
  const folders = new Set<string>();
  const makers = new Set<string>();
  const waits = new Map<string, string[]>();
  for (const source of sourcesBuilt(model, moves)) {
    for (const provider of moves.after.providers(source)) {
      // An object that is only linked here is compiled by the Makefile of its own folder.
      const isHome = (each: MakeModel): boolean =>
        each.folder === posix.dirname(provider) && own.get(provider)?.target.startsWith('../') !== false;
      const site = [...all.filter(isHome), model, ...all].map((each) => sitesOf(each).get(provider)).find(Boolean);
      if (!site || site.folder === model.folder) continue;
      const isNew = moves.newProviders(source).includes(provider);
      if (!isNew && !model.dependencies && !model.root.text.includes(dependenciesHeading)) continue;
      if (isNew && !passesFlags(model, source, variable)) {
        if (moves.added.has(provider)) model.root.cannotAdd([source]);
        else model.root.cannotUse(source, provider, moves);
      }
      const folder = posix.relative(model.folder, site.folder);
      folders.add(folder);
      const target = own.get(source)?.target;
      if (
        site.model === model ||
        target === undefined ||
        !isObject(site.target) ||
        site.model.root.path.endsWith('.in')
      )
        continue;
      const module = `${folder}/${moves.after.get(provider)!.defines[0]}.mod`;
      const name = posix.basename(site.model.root.path);
      const file = /^(GNUm|[Mm])akefile$/.test(name) ? '' : ` -f ${name}`;
      makers.add(
        `${module}: ; $(MAKE) -C ${posix.relative(model.folder, site.model.folder) || '.'}${file} ${site.target}`,
      );
      addTo(waits, target, module);
    }
  }
  if (folders.size === 0) return [];
  return [
    wrapped(
      `override ${variable} +=`,
      [...folders].sort().map((folder) => `-I${folder}`),
    ),
    ...[...waits].map(([target, modules]) => wrapped(`${target}: |`, [...new Set(modules)])).sort(),
    ...[...makers].sort(),
  ];
}

/** Whether the command that compiles a source takes in a variable. make's own rules take FFLAGS. */
function passesFlags(model: MakeModel, source: string, variable: string): boolean {
  const target = sitesOf(model).get(source)?.target ?? '';
  const suffix = posix.extname(source);
  const rule = model.recipeRule(target) ?? model.implicitRules.find((each) => each.source.endsWith(suffix))?.rule;
  if (!rule) return variable === 'FFLAGS';
  const reached = new Set(rule.recipe.map(textOf));
  for (const text of reached)
    for (const [, name] of text.matchAll(/\$[({]([\w.]+)[)}]/g)) {
      if (name === variable) return true;
      for (const each of model.statements)
        if (each.kind === 'assignment' && each.name === name) reached.add(textOf(each.value));
    }
  return false;
}
