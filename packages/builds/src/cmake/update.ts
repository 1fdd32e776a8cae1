import { posix } from 'node:path';
import { addTo } from '@fortlift/semantics';
import { textOf, type BuildFile, type BuildFiles, type Span } from '../build-file';
import { joinAfter, noteSources, Placer, sourcesByOrigin, type Listing } from '../listings';
import type { Moves } from '../moves';
import { namesIn, removeWord, renameName } from '../rename';
import { CMakeModel, type Target } from './model';
import { parseCMake } from './parse';

const fixedForm = /-ffixed-form|(?<=[\s"])-fixed\b|Fortran_FORMAT\s+"?FIXED/g;

function rename(file: BuildFile, models: CMakeModel[], moves: Moves): void {
  const mentions = models.flatMap((model) => model.mentions);
  const here = mentions.filter(({ origin, via }) => [origin, ...via].some((word) => word.file === file));
  const scope =
    here.length > 0 ? here.map((member) => member.source) : moves.before.sources.map((source) => source.path);
  const context = { moves, scope, sourcesAt: sourcesByOrigin(mentions), remove: removeWord };
  for (const { name, args, start, end } of parseCMake(file)) {
    // A pattern of files to delete must not come to match the user's new sources.
    if (name === 'message' || /REMOVE(?!_ITEM)|\brm\b|\bremove\b/.test(file.text.slice(start, end))) continue;
    for (const word of args.flatMap((arg) => namesIn(file, file.text, arg.start, arg.end))) renameName(word, context);
    const isConverted = (path: string): boolean => moves.moved.has(path);
    for (const match of scope.some(isConverted) ? file.text.slice(start, end).matchAll(fixedForm) : []) {
      const span = { file, start: start + match.index, end: start + match.index + match[0].length };
      if (!scope.every((path) => isConverted(path) || /\.f9/i.test(path))) {
        file.keepsForm(scope, 'forces fixed form on it, and on files that stay so');
      } else file.replace(span, match[0].startsWith('-') ? '' : match[0].replace('FIXED', 'FREE'));
    }
  }
}

function insertAfter(word: Span, names: string[]): void {
  const quoted = word.file.text[word.end] === '"';
  const spelled = names.map((name) => (quoted || /[\s()#]/.test(name) ? `"${name}"` : name));
  word.file.insert(word.end + Number(quoted), joinAfter(word, spelled, '\n'));
}

function addLine({ file, start, end }: Span, line: string): void {
  const indent = /[ \t]*$/.exec(file.text.slice(Math.max(0, start - 200), start))![0];
  const restOfLine = /^[ \t]*(#.*)?/.exec(file.text.slice(end))![0];
  if (!file.text.includes(line)) file.insert(end + restOfLine.length, `\n${indent}${line}`);
}

function placeNewFiles(model: CMakeModel, moves: Moves): void {
  const apart = new Map<Target, string[]>();
  const addApart = (listing: Listing, path: string): boolean => {
    const target = listing as Target;
    // Where its name could not be worked out, a source has taken its place.
    if (!/^[\w+-]+$/.test(target.name)) return false;
    const name = posix.relative(target.folder, path);
    addTo(apart, target, /[\s()#]/.test(name) ? `"${name}"` : name);
    return true;
  };
  const placer = new Placer([...model.targets.values()], moves, {
    insertAfter,
    addApart,
    pinned: model.pinned,
    besideVariables: false,
  });
  placer.placeAll();
  placer.limitToBuilt();
  for (const [{ site, name }, names] of apart) addLine(site, `target_sources(${name} PRIVATE ${names.join(' ')})`);
}

/** CMake orders the files of a target, but neither keeps two targets' module files apart nor shares them across folders. */
function arrangeModules(model: CMakeModel, moves: Moves): void {
  const targets = [...model.targets.values()];
  const sources = new Map(targets.map((target) => [target, new Set(target.members.map((member) => member.source))]));
  const writers = new Map<string, Target[]>();
  for (const [target, own] of sources) {
    const place = target.moduleFolder === 'shared' ? '' : target.folder;
    for (const name of new Set([...own].flatMap((source) => moves.after.get(source)!.defines)))
      addTo(writers, `${place} ${name}`, target);
  }
  const clash = (list: Target[]): boolean => new Set(list.map((target) => target.name)).size > 1;
  const apart = new Set(
    [...writers.values()]
      .filter(clash)
      .flat()
      .filter((target) => target.moduleFolder !== 'own'),
  );
  const add = (target: Target, line: (name: string) => string): void => {
    addLine(target.at, line(textOf(target.at.args[0])));
  };
  // Targets that one line of a loop or function defines all get what is added after that line.
  for (const target of targets) if ([...apart].some(({ at }) => at === target.at)) apart.add(target);
  const ownFolder = (name: string): string => `\${CMAKE_CURRENT_BINARY_DIR}/${name}_modules`;
  for (const target of apart)
    add(target, (name) => `set_target_properties(${name} PROPERTIES Fortran_MODULE_DIRECTORY ${ownFolder(name)})`);

  const refuse = (target: Target, isOutOfReach: (provider: string) => boolean): void => {
    for (const source of sources.get(target)!)
      for (const provider of moves.newProviders(source).filter(isOutOfReach)) {
        if (moves.added.has(provider)) target.at.file.cannotAdd([...sources.get(target)!]);
        else target.at.file.cannotUse(source, provider, moves);
      }
  };
  for (const [target, own] of sources) {
    const foreign = new Set(
      [...own].flatMap((source) => moves.after.providers(source)).filter((path) => !own.has(path)),
    );
    const holds =
      (path: string) =>
      (other: Listing): boolean =>
        other.isLibrary && sources.get(other as Target)!.has(path);
    const libraries = new Set(
      [...foreign].flatMap(
        (path) => (target.links.find(holds(path)) ?? targets.find(holds(path)) ?? []) as Target | [],
      ),
    );
    refuse(target, (path) => foreign.has(path) && !targets.some(holds(path)));
    for (const library of libraries) {
      if (!target.links.includes(library) && !target.linksUnknown) {
        // Static libraries need not name each other, but only a link makes CMake compile one before the other.
        if (library.isConditional || library.links.includes(target) || !/^[\w+.-]+$/.test(library.name)) {
          refuse(target, (path) => sources.get(library)!.has(path));
          continue;
        }
        add(target, (name) => `set_property(TARGET ${name} APPEND PROPERTY LINK_LIBRARIES ${library.name})`);
        for (const each of targets.filter((other) => other === target || other.links.includes(target)))
          each.links.push(library, ...library.links);
      }
      const together = library.moduleFolder ? library.moduleFolder === 'shared' : library.folder === target.folder;
      if (together && !apart.has(library) && !apart.has(target)) continue;
      const folder = (name: string): string =>
        apart.has(library) || library.moduleFolder
          ? `$<TARGET_PROPERTY:${name},Fortran_MODULE_DIRECTORY>`
          : '${CMAKE_CURRENT_BINARY_DIR}';
      add(library, (name) => `target_include_directories(${name} INTERFACE $<BUILD_INTERFACE:${folder(name)}>)`);
      if (target.members.length > 0 && textOf(target.at).includes(`TARGET_OBJECTS:${library.name}>`)) {
        add(
          target,
          (name) =>
            `target_include_directories(${name} PRIVATE $<TARGET_PROPERTY:${library.name},INTERFACE_INCLUDE_DIRECTORIES>)`,
        );
      }
    }
  }
}

/** The CMakeLists.txt files that no other adds, as they are before the plan. */
export function readCMakeProjects(files: BuildFiles, moves: Moves): CMakeModel[] {
  const lists = files.named(/^CMakeLists\.txt$/).sort((a, b) => a.path.length - b.path.length);
  const originals: CMakeModel[] = [];
  for (const file of lists) {
    if (!originals.some((model) => model.parsed.has(file)))
      originals.push(new CMakeModel(file, files, moves.filesBefore, moves.before));
  }
  return originals;
}

/** Updates every CMake project. */
export function updateCMake(files: BuildFiles, moves: Moves): void {
  const originals = readCMakeProjects(files, moves);
  for (const model of originals) noteSources(model.mentions);
  const fragments = files
    .named(/\.cmake$/)
    .filter((file) => !file.path.includes('CMakeFiles/') && originals.length > 0);
  for (const file of new Set([...originals.flatMap((model) => [...model.parsed.keys()]), ...fragments]))
    rename(file, originals, moves);
  const reread = (): CMakeModel[] => {
    files.commit();
    return originals.map(({ root }) => new CMakeModel(root, files, moves.filesAfter, moves.after));
  };
  let models = reread();
  for (const model of models) placeNewFiles(model, moves);
  if (files.commit().length > 0) models = reread();
  if (moves.added.size > 0 || moves.before.sources.some(({ path }) => moves.gainsProviders(path))) {
    for (const model of models) arrangeModules(model, moves);
  }
  files.commit();
  const found = new Set(models.flatMap((model) => model.mentions.map(({ source }) => source)));
  for (const { source, origin } of originals.flatMap((model) => model.mentions))
    if (moves.fateOf(source) && !found.has(moves.fateOf(source)!))
      origin.file.limit({ cannot: 'rename', files: [source] }, 'would not find it under another name');
}
