import { addTo } from '@fortlift/semantics';
import { keyOf, textOf, type BuildFile, type BuildFiles } from '../build-file';
import { isObject, stemOf } from '../file-index';
import { joinAfter, Placer, type Listing, type Member } from '../listings';
import type { Moves } from '../moves';
import { guardSources } from '../removals';
import { respell } from '../rename';
import { writeDependencies } from './dependencies';
import { limitHandledFiles, removedBy } from './handled';
import { MakeModel, type Command, type MakeListing } from './model';
import { hoistModules, sortSourceLists } from './order';
import { rulesForConverted } from './other-flags';
import { limitFlagsOfR } from './r-package';
import { readMakefiles } from './read';
import { renameInMakefile } from './rename';
import { declareSuffixes, rulesForNewObjects, standardRules } from './rules';
import { wrapped } from './text';

function removedSources(model: MakeModel): { source: string; command: Command; key: string }[] {
  return model.commands
    .filter((command) => model.removes(command))
    .flatMap((command) =>
      model
        .members(command.values)
        .filter(({ text }) => !isObject(text))
        .map(({ source, origin }) => ({ source, command, key: keyOf(origin) })),
    );
}

/** The words of a template's variables that a script replaces with sed, so that nothing put beside them would last. */
function overwrittenWords(models: MakeModel[], files: BuildFiles): string[] {
  return models.flatMap(({ root, statements, mentions }) => {
    const name = root.path.replace(/.*\//, '');
    const scripts = name.includes('.') ? files.named(/^(make|config|build|setup)|\.t?c?sh$/i) : [];
    const edits = scripts.flatMap(({ text }) => (text.includes(name) ? [...text.matchAll(/["']s\W\^(\w+)/g)] : []));
    const replaced = statements.filter(
      (each) => each.kind === 'assignment' && edits.some((edit) => edit[1] === each.name),
    );
    return mentions
      .flatMap(({ origin, via }) => [origin, ...via])
      .filter((word) =>
        replaced.some(({ file, start, end }) => word.file === file && start <= word.start && word.end <= end),
      )
      .map(keyOf);
  });
}

function placeNewFiles(models: MakeModel[], moves: Moves, files: BuildFiles): void {
  const listings = models.flatMap((model) => model.listings);
  const libraries = listings.filter((listing) => listing.isLibrary);
  for (const listing of listings.filter(({ isLibrary }) => !isLibrary)) {
    listing.links = libraries.filter(({ name }) => listing.libraries.includes(stemOf(name).replace(/^lib/, '')));
  }
  // A name put beside these would become the target of someone else's recipe, or be deleted.
  const pinned = new Set(models.flatMap((model) => removedSources(model).map(({ key }) => key)));
  for (const key of overwrittenWords(models, files)) pinned.add(key);
  for (const { implied, mentions } of models)
    for (const word of mentions.flatMap(({ origin, via }) => [origin, ...via]))
      if (word.file === implied) pinned.add(keyOf(word));
  for (const model of models) {
    for (const rule of new Set([...model.rules.keys()].flatMap((target) => model.recipeRule(target) ?? []))) {
      if (!/\$[<*]/.test(textOf(rule)))
        for (const { origin } of model.expander.expand(rule.targets)) pinned.add(keyOf(origin));
    }
  }
  const ownSources = new Map<MakeListing, string[]>();
  // Targets that share a recipe each get a variable of their own.
  const addApart = (listing: Listing, path: string, { origin, via, text, source }: Member): boolean => {
    const { command } = listing as MakeListing;
    const word = via.at(-1) ?? origin;
    if (!command || isObject(text) || !/\$[@*]/.test(textOf(word))) return false;
    word.file.insert(word.start, textOf(command.span).includes('$($@_SOURCES)') ? '' : '$($@_SOURCES) ');
    addTo(ownSources, listing as MakeListing, respell(text, source, path));
    return true;
  };
  const placer = new Placer(listings, moves, {
    pinned,
    addApart,
    besideVariables: true,
    insertAfter: (word, names) => word.file.insert(word.end, joinAfter(word, names, ' \\\n')),
  });
  placer.placeAll();
  placer.limitToBuilt();
  for (const model of models) {
    const own = [...ownSources].filter(([listing]) => model.listings.includes(listing));
    const lines = own.map(([{ name }, sources]) => wrapped(`${name}_SOURCES +=`, sources));
    model.root.append(lines.length > 0 ? [lines.join('\n')] : []);
  }
}

/** Module files are build products too, unless the project has files of its own with that suffix. */
function cleanModules(model: MakeModel, moves: Moves): void {
  const removals = model.commands.filter((command) => model.removes(command));
  const texts = ({ values }: Command): string[] => values.map((value) => value.text);
  const modules = new Set(moves.after.sources.flatMap((source) => source.defines));
  if (model.implied || !model.mentions.some(({ source }) => moves.after.get(source)!.defines.length > 0)) return;
  if (moves.filesAfter.glob(model.folder, '*.mod').some((path) => !modules.has(stemOf(path)))) return;
  if (removals.some((command) => texts(command).some((text) => text.endsWith('.mod')))) return;
  const isForced = (command: Command): boolean => /\s-r?f|RM/.test(textOf(command.span));
  const clean = removals.find((command) => /clean/.test(command.target) && isForced(command));
  const code = clean && model.codeOf(clean.span.file).slice(clean.span.start, clean.span.end);
  if (clean && code && !code.includes('>')) clean.span.file.insert(clean.span.start + code.trimEnd().length, ' *.mod');
}

/** Updates every Makefile, in passes that each read what the one before wrote. */
export function updateMakefiles(files: BuildFiles, moves: Moves): void {
  const originals = readMakefiles(files, moves);
  const removable = originals.map((model) => new Set(removedSources(model).map(({ source }) => moves.fateOf(source))));
  for (const model of originals) {
    for (const file of model.parsed.keys()) for (const { source } of model.mentions) file.sources.add(source);
    model.root.isOpaque = isOpaque(model);
    limitHandledFiles(model, moves);
    limitFlagsOfR(model);
    guardSources(model.root, removedBy(model), moves);
  }
  const readers = new Map<BuildFile, MakeModel[]>();
  for (const model of originals)
    for (const file of model.parsed.keys()) if (file !== model.implied) addTo(readers, file, model);
  const remaining = [...readers].map(([file, models]) => renameInMakefile(file, models, moves));
  files.commit();
  for (const finish of remaining) finish();

  const isAffected = ({ source }: { source: string }): boolean =>
    moves.moved.has(source) || moves.gainsProviders(source) || moves.besides(source).length > 0;
  let current: MakeModel[] = [];
  const reread = (): MakeModel[] => {
    const changed = files.commit();
    const isFresh = (model?: MakeModel): boolean => !!model && !changed.some((file) => model.parsed.has(file));
    current = originals.map(({ root, implied }, n) =>
      isFresh(current[n]) ? current[n] : new MakeModel(root, files, moves.filesAfter, moves.after, implied),
    );
    return current;
  };
  const affected = (models: MakeModel[]): MakeModel[] =>
    models.filter(
      (model, n) =>
        originals[n].mentions.some(isAffected) ||
        [...model.parsed.keys()].some((file) => file.change()) ||
        originals[n].mentions.length === 0,
    );

  placeNewFiles(reread(), moves, files);
  for (const model of affected(reread())) {
    sortSourceLists(model, moves.after);
    model.root.append([...rulesForNewObjects(model, moves), ...rulesForConverted(model, moves)]);
  }
  for (const model of affected(reread()))
    model.root.append([...hoistModules(model, moves.after), ...standardRules(model, moves)]);
  const models = reread();
  for (const model of affected(models)) {
    order(model, models, files, moves);
    cleanModules(model, moves);
  }
  reread().forEach((model, n) => audit(originals[n], removable[n], model, moves));
}

/** Brings the included files of dependencies up to date, where there is nothing to convert. */
export function renewDependencies(files: BuildFiles, moves: Moves): void {
  if (files.named(/^modules(-.*)?\.mk$/).length === 0) return;
  const models = readMakefiles(files, moves);
  for (const model of models) if (model.dependencies) order(model, models, files, moves);
  files.commit();
}

function order(model: MakeModel, all: MakeModel[], files: BuildFiles, moves: Moves): void {
  // make takes a .mod file for Modula-2 source, and prefers it to a suffix that was declared later.
  writeDependencies(model, all, files, moves, declareSuffixes(model) ? ['%.o: %.mod'] : []);
}

/** Whether it links objects, or compiles sources, of which none could be worked out. */
function isOpaque({ mentions, parsed, root }: MakeModel): boolean {
  return mentions.length === 0 && /\$[({](shell|eval|call)\s.*\.f/i.test(parsed.get(root)!.code);
}

/** Finds what the edits have not mended, by reading the Makefile as it now is. */
function audit(before: MakeModel, removedBefore: Set<string | undefined>, after: MakeModel, moves: Moves): void {
  const { root } = after;
  const found = new Set(after.mentions.map(({ source }) => source));
  const lost = before.mentions.flatMap(({ source }) => moves.fateOf(source) ?? []).filter((path) => !found.has(path));
  root.cannotFollow(lost, moves, 'would not find it under another name');
  // No edit of ours may lead `make clean` to delete a source that it used to leave alone.
  const victims = removedSources(after).filter(({ source }) => !removedBefore.has(source));
  root.cannotFollow(
    victims.map(({ source }) => source),
    moves,
    `would remove the result in \`make ${victims.at(0)?.command.target}\``,
  );
}
