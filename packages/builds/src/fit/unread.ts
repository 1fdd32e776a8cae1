import { existsSync, readFileSync } from 'node:fs';
import type { Configuration, Project } from '@fortlift/engine';
import { BuildFile, textOf } from '../build-file';
import { isFortranSuffix, isGlob, isObject, suffixOf, withoutSuffix } from '../file-index';
import type { Moves } from '../moves';
import { namesIn } from '../rename';
import { type Limit, unchangeable } from './limit';

/** A build one folder up is common when only `src` is converted. It lies outside the project, so it cannot be edited. */
export function limitsFromAbove({ root }: Project, moves: Moves): Limit[] {
  const paths = ['Makefile', 'makefile', 'CMakeLists.txt', 'meson.build'].map((name) => `../${name}`);
  const present = paths.filter((path) => existsSync(`${root}/${path}`) && !existsSync(`${root}/.git`));
  const folder = root.slice(root.lastIndexOf('/') + 1);
  const sources = moves.before.sources.map(({ path }) => path);
  return present.flatMap((path) => {
    const file = new BuildFile(path, readFileSync(`${root}/${path}`));
    const names = namesIn(file, file.code).map(textOf);
    if (!names.some((name) => name.split('/').includes(folder))) return [];
    const stems = new Set(names.filter(isObject).map((name) => withoutSuffix(name).replace(/.*\//, '')));
    const named = names.filter((name) => isFortranSuffix(suffixOf(name)));
    const files = named.some(isGlob)
      ? sources
      : [
          ...named.flatMap((name) => moves.filesBefore.find('.', name) ?? []),
          ...sources.filter((source) => stems.has(withoutSuffix(source).replace(/.*\//, ''))),
        ];
    for (const inability of unchangeable(files)) file.limit(inability, 'builds it from outside the folders given');
    return file.limits;
  });
}

/** The sources that go into each program or library, by themselves or through a library. */
function membersOf({ compiles, targets }: Configuration): string[][] {
  const contents = new Map(compiles.map(({ object, source }) => [object, [source]]));
  for (const { output, inputs } of targets)
    contents.set(
      output,
      inputs.flatMap((input) => contents.get(input) ?? []),
    );
  return targets.map(({ output }) => contents.get(output)!);
}

/** What `init` saw being compiled, and no build file accounts for, is built in a way that we cannot change. */
export function limitsFromRecord({ record }: Project, moves: Moves, built: ReadonlySet<string>): Limit[] {
  return (record?.configurations ?? []).flatMap((configuration): Limit[] => {
    const order = configuration.compiles.map(({ source }) => source).filter((path) => moves.before.get(path));
    const unread = new Set(order.filter((path) => !built.has(path)));
    const reason = `\`${configuration.command}\` builds it in a way that cannot be updated`;
    const isParallel = /\s(-j|--parallel|--jobs)(?!\s*=?1\b)/.test(configuration.command);
    const apart = membersOf(configuration).map((files) => files.filter((path) => unread.has(path)));
    return [
      ...unchangeable([...unread], isParallel ? [] : order).map((inability) => ({ ...inability, reason })),
      ...apart.map((files): Limit => ({ cannot: 'add', files, reason })),
    ];
  });
}
