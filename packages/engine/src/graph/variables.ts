import { addTo, programsBySource, type Link } from '@fortlift/semantics';
import type { Graph } from '../plan';
import type { Shared, SharedData } from './accesses';

type Variable = Graph['variables'][number];

/** A block or module, with the sources that share it. */
interface Owner {
  programs: Set<string>;
  declarations: Shared[][];
  variables: Map<Shared, Variable>;
}

function isSameStorage(first: Shared, second: Shared): boolean {
  const [from, to] = [first.offset ?? NaN, (first.offset ?? NaN) + (first.bytes ?? NaN)];
  const [otherFrom, otherTo] = [second.offset ?? NaN, (second.offset ?? NaN) + (second.bytes ?? NaN)];
  return Number.isNaN(to + otherTo) ? first.name === second.name : from < otherTo && otherFrom < to;
}

/** The shared variables of a project. Members of a block are paired by offset, and named as most units name them. */
export class SharedVariables {
  private readonly owners = new Map<string, Owner[]>();
  private readonly programs: Map<string, string[]>;
  /** The members of blocks that modules declare, by `module name`. */
  private readonly exported = new Map<string, Shared>();

  constructor(link: Link, data: ReadonlyMap<string, SharedData>) {
    this.programs = programsBySource(link);
    for (const [path, { declarations }] of data) {
      for (const { module, variables } of declarations) {
        this.join(variables[0].owner, path).declarations.push(variables);
        for (const variable of module ? variables : []) this.exported.set(`${module} ${variable.name}`, variable);
      }
    }
    for (const owner of [...this.owners.values()].flat()) {
      const alike = new Map<string, Shared[][]>();
      for (const variables of owner.declarations) addTo(alike, variables.map(({ name }) => name).join(), variables);
      const [[usual]] = [...alike.values()].sort((a, b) => b.length - a.length || b[0].length - a[0].length);
      for (const variable of usual) this.add(owner, variable);
    }
  }

  get all(): Variable[] {
    const owners = [...this.owners].sort(([a], [b]) => (a < b ? -1 : 1)).flatMap(([, list]) => list);
    return owners.flatMap(({ variables }) => [...variables.values()]);
  }

  /** The variables that a source reaches under a name. */
  under(named: Shared, path: string): Variable[] {
    const shared = this.exported.get(`${named.owner} ${named.name}`) ?? named;
    const owner = this.sharing(shared.owner, path).at(0) ?? this.owners.get(shared.owner)?.at(0);
    if (!owner) return [];
    const found = [...owner.variables].flatMap(([other, variable]) => (isSameStorage(shared, other) ? [variable] : []));
    return found.length > 0 ? found : [this.add(owner, shared)];
  }

  private add({ variables }: Owner, shared: Shared): Variable {
    const variable = { owner: shared.owner, name: shared.name, readers: [], writers: [] };
    variables.set(shared, variable);
    return variable;
  }

  private sharing(name: string, path: string): Owner[] {
    const own = this.programs.get(path) ?? [];
    return this.owners.get(name)?.filter(({ programs }) => own.some((program) => programs.has(program))) ?? [];
  }

  /** Unrelated programs have blocks of their own, until a source that both link declares it. */
  private join(name: string, path: string): Owner {
    const fresh: Owner = { programs: new Set(), declarations: [], variables: new Map() };
    const [owner = fresh, ...others] = this.sharing(name, path);
    for (const program of [...(this.programs.get(path) ?? []), ...others.flatMap(({ programs }) => [...programs])])
      owner.programs.add(program);
    for (const other of others) owner.declarations = owner.declarations.concat(other.declarations);
    const left = this.owners.get(name)?.filter((one) => !others.includes(one)) ?? [];
    this.owners.set(name, left.includes(owner) ? left : [...left, owner]);
    return owner;
  }
}
