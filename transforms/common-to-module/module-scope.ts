import { addTo } from '@fortlift/semantics';
import { always } from '@fortlift/syntax';
import type { Import, Origin } from './decision';
import type { Guarded } from './guards';
import { render, type Constant, type Snippet } from './snippets';
import type { User } from './users';

const MAX_NAME_LENGTH = 63;

interface Known {
  constant: Constant;
  /** Its name in this module. */
  local: string;
  /** Where others can import it from, if they can. */
  origin: Origin | undefined;
}

export interface Sources {
  /** Where this module can import a unit's constant from, if it can. */
  importable: (user: User, name: string) => Origin | undefined;
  /** Makes a name unique in the project, if the module's users see all of its names. */
  unique: ((name: string) => string) | undefined;
}

/** The names in a module that holds blocks, and the constants that it takes over from their users. */
export class ModuleScope {
  /** What is still to be written. */
  imports: Import[] = [];
  definitions: Guarded[] = [];
  /** The variables of implied DO loops in DATA. */
  counters: Guarded[] = [];
  /** The names among those that others may import. */
  exported: string[] = [];
  /** The comments that have moved with the definitions. */
  readonly moved: [User, string][] = [];
  /** For the block that is being written. */
  sources: Sources = { importable: () => undefined, unique: undefined };
  private readonly taken: Set<string>;
  private readonly constants = new Map<string, Known[]>();

  constructor(
    readonly name: string,
    resident: User | undefined,
  ) {
    const { constants = {}, module } = resident?.facts ?? {};
    this.taken = new Set([name, ...(module?.names ?? [])]);
    for (const [key, constant] of Object.entries(constants)) {
      const origin = constant.origin ?? (module?.privates.includes(key) ? undefined : { module: name, name: key });
      if (constant.signature !== 'counter') addTo(this.constants, key, { constant, local: constant.spelling, origin });
    }
  }

  reserve(name: string): void {
    this.taken.add(name.toLowerCase());
  }

  /** A new name: `wanted`, or else that with the name of the unit that has it, or with a number. */
  claim(wanted: string, owner = ''): string {
    const candidates = [wanted, ...(owner ? [`${wanted}_${owner}`] : [])].filter(
      ({ length }) => length <= MAX_NAME_LENGTH,
    );
    let name =
      this.sources.unique?.(`${wanted}_${this.name}`.toLowerCase()) ??
      candidates.find((one) => !this.taken.has(one.toLowerCase()));
    for (let suffix = 2; !name || this.taken.has(name.toLowerCase()); suffix++)
      name = `${wanted.slice(0, MAX_NAME_LENGTH - 5)}_${suffix}`;
    this.reserve(name);
    return name;
  }

  /** A user's code, as it reads here. */
  text(user: User, snippet: Snippet): string {
    return render(snippet, (name) => this.require(user, name).local);
  }

  /** The module's version of a user's constant, if it has the very same definition. */
  originOf(user: User, name: string): Origin | undefined {
    const { signature } = user.facts.constants[name];
    return this.constants.get(name)?.find(({ constant }) => constant.signature === signature)?.origin;
  }

  hasComment(name: string, text: string): boolean {
    return (
      this.constants.get(name)?.some(({ constant }) => constant.isMovable && constant.comments[0] === text) ?? false
    );
  }

  require(user: User, name: string): Known {
    const constant = user.facts.constants[name];
    const isSame = ({ constant: { signature, value } }: Known): boolean =>
      value === undefined ? signature === constant.signature : value === constant.value;
    const found = this.constants.get(name)?.find(isSame);
    if (found) return found;
    const local = this.claim(constant.spelling, user.ref.unit.name);
    const imported = this.sources.importable(user, name);
    const known = { constant, local, origin: imported ?? { module: this.name, name: local } };
    addTo(this.constants, name, known);
    if (imported) this.imports.push({ ...imported, local, guard: always });
    else this.define(user, known);
    return known;
  }

  private define(user: User, { constant, local }: Known): void {
    const { definitions, value, comments, include, isMovable, signature, origin } = constant;
    if (signature !== 'counter') this.exported.push(local);
    const copied = origin ? `module ${origin.module}` : isMovable ? undefined : include;
    const comment = copied ? `! As in ${copied}: keep the two equal.` : isMovable ? comments.at(0) : undefined;
    if (comment && !copied) this.moved.push([user, comment]);
    if (origin)
      this.definitions.push({ guard: always, item: { text: `integer, parameter :: ${local} = ${value}`, comment } });
    for (const { guard, code } of definitions) {
      const text = this.text(user, code);
      (signature === 'counter' ? this.counters : this.definitions).push({
        guard: value === undefined ? guard : always,
        item: { text, comment },
      });
    }
  }
}
