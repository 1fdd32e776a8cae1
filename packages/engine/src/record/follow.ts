import { addTo } from '@fortlift/semantics';
import { withoutFixedForm } from '../flags/command-line';
import { hasFreeFormSuffix, withoutFortranSuffix } from '../project/languages';
import type { Plan } from '../plan';
import type { BuildRecord, Compile, Configuration } from './record';
import { digestOfBuildFile } from './stale';

const textOf = (bytes: Uint8Array): string =>
  Buffer.from(bytes)
    .toString()
    .replace(/^\uFEFF/, '');

/** The new sources that each old one needs, or that were split from it, with those that they need in turn. */
function newcomersOf({ changes, sources }: Plan): (path: string) => string[] {
  const added = new Set(changes.flatMap(({ before, after }) => (before || !after ? [] : after.path)));
  const compiled = sources.after.filter(({ path }) => added.has(path));
  const definers = new Map(compiled.flatMap(({ path, defines }) => defines.map((name) => [name, path])));
  const needs = new Map<string, string[]>();
  for (const { path, uses } of sources.after)
    for (const name of uses) if (definers.has(name)) addTo(needs, path, definers.get(name)!);
  const renamed = new Map(changes.map(({ before, after }) => [before?.path, after?.path]));
  for (const { after, companion } of changes) {
    if (companion && compiled.some(({ path }) => path === after?.path))
      addTo(needs, renamed.get(companion) ?? companion, after!.path);
  }
  return (path) => {
    const reached = new Set(needs.get(path));
    for (const each of reached) needs.get(each)?.forEach((next) => reached.add(next));
    return [...reached].reverse();
  };
}

function followed(configuration: Configuration, plan: Plan): Configuration {
  const changes = new Map(plan.changes.map((change) => [change.before?.path, change]));
  const moved = (path: string): string | undefined => (changes.has(path) ? changes.get(path)!.after?.path : path);
  const newcomers = newcomersOf(plan);
  /** What takes the place of each object in a link. */
  const successors = new Map<string, string[]>();
  const placed = new Set<string>();
  const compiles = configuration.compiles.flatMap((compile): Compile[] => {
    const source = moved(compile.source);
    const flagsFor = (path: string): string[] =>
      path !== compile.source && hasFreeFormSuffix(path) ? withoutFixedForm(compile.flags) : compile.flags;
    const added = newcomers(source ?? compile.source).map((path): Compile => {
      const { language, compiler } = compile;
      return { source: path, language, compiler, flags: flagsFor(path), object: `${withoutFortranSuffix(path)}.o` };
    });
    const own = source === undefined ? [] : [{ ...compile, source, flags: flagsFor(source) }];
    successors.set(
      compile.object,
      [...added, ...own].map(({ object }) => object),
    );
    return [...added.filter((each) => !placed.has(each.source) && placed.add(each.source)), ...own];
  });
  const buildFiles = Object.entries(configuration.buildFiles).map(([path, digest]): [string, string] => {
    const { before, after } = changes.get(path) ?? {};
    // A record that was out of date stays so.
    const follows = before && after && digestOfBuildFile(textOf(before.bytes)) === digest;
    return [path, follows ? digestOfBuildFile(textOf(after.bytes)) : digest];
  });
  return {
    ...configuration,
    command: plan.newCommands?.get(configuration.command) ?? configuration.command,
    compiles,
    targets: configuration.targets.map((target) => ({
      ...target,
      inputs: [...new Set(target.inputs.flatMap((input) => successors.get(input) ?? input))],
    })),
    generated: configuration.generated.flatMap((file) =>
      file.from === undefined ? file : moved(file.from) === undefined ? [] : { ...file, from: moved(file.from) },
    ),
    buildFiles: Object.fromEntries(buildFiles),
  };
}

/** The record as the build will be once a plan is applied. A new source is compiled and linked like its users. */
export function recordAfter({ configurations }: BuildRecord, plan: Plan): BuildRecord {
  return { configurations: configurations.map((configuration) => followed(configuration, plan)) };
}
