import type { Unit } from '@fortlift/semantics';
import type { UnitState } from '../read/unit-state';
import type { Construct } from '../tree';
import { namesFor } from './roles';

const ORDINALS = 'second third fourth fifth sixth seventh eighth ninth tenth'.split(' ');
/** Fortran allows 63 characters, and an ordinal may be added. */
const LONGEST_NAME = 48;

/** The names of constructs and modules in a unit, which are not among its symbols. */
function otherNames({ statements }: Unit): string[] {
  return statements.flatMap(({ node }) => {
    if (node.kind === 'use') return node.module.name;
    return 'construct' in node && typeof node.construct === 'object' ? node.construct.name : [];
  });
}

/** Names constructs so that no name clashes. `Unit.isTaken` would read all statements again for each. */
export class Namer {
  private readonly related: Unit[] = [];
  private readonly taken: Set<string>;

  constructor(
    private readonly unitState: UnitState,
    private readonly unitSize: number,
  ) {
    for (let unit: Unit | undefined = unitState.unit; unit; unit = unit.host) this.related.push(unit);
    this.related.push(...unitState.unit.children);
    this.taken = new Set([...unitState.taken, ...this.related.flatMap(otherNames)]);
  }

  nameOf(node: Construct): string {
    const names = namesFor(node, this.unitSize).map((name) => name.slice(0, LONGEST_NAME));
    const [best] = names;
    let name = [...names, ...ORDINALS.map((ordinal) => `${ordinal}_${best}`)].find((one) => !this.isTaken(one));
    for (let count = this.taken.size; name === undefined || this.isTaken(name); count++) name = `${best}_${count}`;
    this.taken.add(name);
    return name;
  }

  private isTaken(name: string): boolean {
    const has = ({ name: own, scope }: Unit): boolean =>
      own === name ||
      scope.symbols.has(name) ||
      scope.commons.has(name) ||
      scope.wholeModules.some(({ module }) => Object.hasOwn(module.exports, name));
    const isReserved = this.taken.has(name) || this.unitState.siblings.has(name);
    return isReserved || this.related.some(has) || this.unitState.unit.start.macros?.has(name) === true;
  }
}
