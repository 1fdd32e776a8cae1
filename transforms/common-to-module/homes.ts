import { folderOf, type Link } from '@fortlift/semantics';
import type { Programs } from './programs';
import { pathOf, type Group, type User } from './users';

/** Where a block's variables go. */
export type Home =
  /** A module that declares the block already. */
  | { kind: 'resident'; path: string; user: User }
  /** A new module in a file that exists: at its top, or before the unit with this key. */
  | { kind: 'inFile'; path: string; before: string | undefined }
  /** A new module in a new file, which is built like the source `beside`. */
  | { kind: 'newFile'; path: string; beside: string };

/** Which files need which others compiled first, as modules are added. */
export class Dependencies {
  private readonly added = new Map<string, Set<string>>();

  constructor(private readonly link: Link) {}

  add(from: string, to: string): void {
    if (from !== to) this.added.set(from, (this.added.get(from) ?? new Set()).add(to));
  }

  /** Whether a file needs any of `paths`, at any depth. It does not count as needing itself. */
  needsAny(from: string, paths: readonly string[]): boolean {
    const reached = new Set([from]);
    for (const path of reached) {
      for (const name of this.link.files.get(path)?.uses ?? [])
        for (const file of this.link.resolveModule(name, path)) reached.add(file.path);
      for (const next of this.added.get(path) ?? []) reached.add(next);
    }
    return paths.some((path) => path !== from && reached.has(path));
  }
}

const placeInFile = ({ ref }: User): number => ref.file.units.indexOf(ref.unit);

/** A module among a block's users that all the others can use. */
export function residentFor(
  { users, paths }: Group,
  programs: Programs,
  dependencies: Dependencies,
  mayProvide: (path: string) => boolean,
): User | undefined {
  return users.find((user) => {
    const { module, isInTheOpen } = user.facts;
    if (!module || module.isShadowed) return false;
    const others = users.filter((other) => other !== user);
    if (others.length === 0) return true;
    const path = pathOf(user);
    const members = new Set(user.block.members.map(({ name }) => name));
    const guests = others.filter(({ ref }) => ref.unit.kind !== 'blockData');
    // A module of several blocks is named for none of them. One whose PARAMETERs give the sizes has to stay the home.
    if (guests.length > 0 && user.facts.blocks.length > 1 && user.block.needs.length === 0 && !user.block.anchor)
      return false;
    const namelistNames = guests.flatMap(({ block, holders }) =>
      block.members.filter(({ name }) => holders.get(name)?.some(({ usage }) => usage?.isInNamelist)),
    );
    return (
      isInTheOpen &&
      mayProvide(path) &&
      (guests.length === 0 || !module.hasProcedures) &&
      guests.every((other) =>
        pathOf(other) === path ? placeInFile(other) > placeInFile(user) : !programs.isMain(path),
      ) &&
      (guests.length === 0 || !module.privates.some((name) => members.has(name))) &&
      namelistNames.every(({ name }) => members.has(name) || !module.names.includes(name)) &&
      !dependencies.needsAny(path, paths)
    );
  });
}

/** The program unit that a user is, or is part of. */
function outermost({ ref: { file, unit } }: User): string {
  let top = unit;
  while (top.host !== undefined) top = file.units.find(({ key }) => key === top.host) ?? { ...top, host: undefined };
  return top.key;
}

/** The file of all its users, or one that holds nothing but BLOCK DATA for it; else a new one where it is most needed. */
export function newHomeFor(
  { users, paths }: Group,
  module: string,
  programs: Programs,
  freshStem: (stem: string) => string,
  mayProvide: (path: string) => boolean,
): Home {
  const [first] = users;
  const { file } = first.ref;
  if (paths.length === 1 && (first.facts.isInTheOpen || !file.preprocessed)) {
    const isPlain = !file.preprocessed && file.modules.length === 0;
    if (isPlain || first.facts.isInTheOpen)
      return { kind: 'inFile', path: file.path, before: isPlain ? undefined : outermost(first) };
  }
  const vacated = users.find(
    ({ ref, facts }) =>
      facts.isInTheOpen && ref.file.units.every(({ kind }) => kind === 'blockData') && mayProvide(ref.file.path),
  );
  if (vacated)
    return {
      kind: 'inFile',
      path: pathOf(vacated),
      before: vacated.ref.file.preprocessed ? vacated.facts.key : undefined,
    };
  const demand = (path: string): number => programs.programsOf(path).length - (programs.isMain(path) ? 0.5 : 0);
  const beside = paths.reduce((best, path) => (demand(path) > demand(best) ? path : best));
  const folder = folderOf(beside);
  return { kind: 'newFile', path: freshStem(folder ? `${folder}/${module}` : module), beside };
}
