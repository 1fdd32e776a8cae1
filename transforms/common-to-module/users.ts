import { addTo, type Link, type Setting, type UnitRef } from '@fortlift/semantics';
import type { Usage } from '../shared/storage/usage';
import type { Block } from './blocks';
import type { Facts, UnitFacts } from './facts';
import type { Programs } from './programs';

/** A unit that refers to a member, or lists it in a USE statement. */
export interface Holder {
  ref: UnitRef;
  local: string;
  usage: Usage | undefined;
  setting?: Setting;
  /** Whether it gets the member from a module that declares the block. */
  isBorrower: boolean;
}

/** A unit that declares a block. */
export interface User {
  ref: UnitRef;
  facts: UnitFacts;
  block: Block;
  /** By member. */
  holders: Map<string, Holder[]>;
}

/** A block, with all the units that share it. */
export interface Group {
  name: string;
  users: User[];
  paths: string[];
  /** Whether other programs have a block of the same name. */
  hasNamesakes: boolean;
}

export const pathOf = ({ ref }: { ref: UnitRef }): string => ref.file.path;

export const titleOf = ({ ref: { unit } }: { ref: UnitRef }): string =>
  unit.name || (unit.kind === 'blockData' ? 'the BLOCK DATA' : 'the main program');

function usersIn(link: Link, facts: ReadonlyMap<string, Facts>): User[] {
  const users: User[] = [];
  const borrowers = new Map<string, Holder[]>();
  for (const [path, { units }] of facts) {
    const file = link.files.get(path);
    const summaries = new Map(units.length > 0 ? file?.units.map((unit) => [unit.key, unit]) : []);
    for (const unitFacts of units) {
      const unit = summaries.get(unitFacts.key);
      if (!file || !unit) continue;
      const ref = { file, unit };
      const holders = new Map<string, Holder[]>();
      for (const { local, owner, usage, setting } of unitFacts.uses) {
        if (!owner) addTo(holders, local, { ref, local, usage, setting, isBorrower: false });
        for (const home of owner ? link.resolveModule(owner.module, path) : [])
          addTo(borrowers, `${home.path} ${owner?.module} ${owner?.name}`, { ref, local, usage, isBorrower: true });
      }
      for (const block of unitFacts.blocks) users.push({ ref, facts: unitFacts, block, holders });
    }
  }
  for (const user of users.filter(({ ref }) => ref.unit.kind === 'module')) {
    for (const { name } of user.block.members)
      for (const holder of borrowers.get(`${pathOf(user)} ${user.ref.unit.name} ${name}`) ?? [])
        addTo(user.holders, name, holder);
  }
  return users;
}

/** Those that span the most files come first. */
export function groupsOf(link: Link, facts: ReadonlyMap<string, Facts>, programs: Programs): Group[] {
  const byName = new Map<string, Map<string, User[]>>();
  for (const user of usersIn(link, facts)) {
    const byPath = byName.get(user.block.name) ?? new Map<string, User[]>();
    addTo(byPath, pathOf(user), user);
    byName.set(user.block.name, byPath);
  }
  const groups = [...byName].flatMap(([name, byPath]) =>
    programs.divide([...byPath.keys()]).map((paths, _, all) => ({
      name,
      paths,
      users: paths.flatMap((path) => byPath.get(path) ?? []),
      hasNamesakes: all.length > 1,
    })),
  );
  return groups.sort((a, b) => b.paths.length - a.paths.length);
}
