import { insertAfter, type Edit } from '@fortlift/engine';
import type { BaseType, Unit } from '@fortlift/semantics';
import { placeOfDeclarations } from '../shared/places';
import { addUses, type Import } from '../shared/uses';
import type { Precision } from './precision';

const REAL_KINDS = new Map([
  [4, 'real32'],
  [8, 'real64'],
  [16, 'real128'],
]);
// ISO_FORTRAN_ENV has no logical kinds before Fortran 2023; every compiler numbers them as it numbers integers.
const INTEGER_KINDS = new Map([
  [1, 'int8'],
  [2, 'int16'],
  [4, 'int32'],
  [8, 'int64'],
]);

const STANDARD = 'iso_fortran_env';

function hasOwn(unit: Unit, name: string, home: string): boolean {
  const symbol = unit.scope.symbols.get(name);
  return symbol !== undefined && symbol.imported?.module !== home && unit.name !== home;
}

const CONSTANTS = [...REAL_KINDS.values(), ...INTEGER_KINDS.values()];

export function declaresKindName(unit: Unit, precision: Precision | undefined): boolean {
  if (precision && hasOwn(unit, precision.name, precision.module)) return true;
  return CONSTANTS.some((constant) => hasOwn(unit, constant, STANDARD));
}

/** The ISO_FORTRAN_ENV constants that a program unit, with the procedures in it, comes to need. */
export class KindNames {
  private readonly locals = new Map<string, string>();
  private readonly needed = new Set<string>();

  /**
   * `mayClash` says that some unit of the project has a name of its own like one of the constants. `isNumeric` is for
   * a unit that f2py may read: it takes a real of a kind whose name it does not know for one of four bytes.
   */
  constructor(
    private readonly unit: Unit,
    private readonly mayClash: boolean,
    readonly isNumeric: boolean,
    private readonly precision: Precision | undefined,
  ) {}

  /** What to write for a kind. One with no constant, such as x86's 10, stays a number. */
  spell(base: BaseType, kind: number): string {
    const standard = (base === 'real' || base === 'complex' ? REAL_KINDS : INTEGER_KINDS).get(kind);
    const constant = standard === 'real64' ? (this.precision?.name ?? standard) : standard;
    if (!constant || this.isNumeric || this.unit.isTaken('iso_fortran_env')) return String(kind);
    let local = this.locals.get(constant);
    if (!local) {
      local = this.isImported(constant, constant) || this.isFree(constant) ? constant : this.aliasFor(constant);
      this.locals.set(constant, local);
    }
    return local;
  }

  /** Notes the constants in text that is certain to be written. */
  keep(text: string): void {
    for (const [constant, local] of this.locals)
      if (text.includes(local) && !this.isImported(local, constant)) this.needed.add(constant);
  }

  imports(): Edit[] {
    const constants = [...this.needed].sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
    const importFrom = (module: string): Import => ({
      module,
      intrinsic: module === STANDARD,
      names: constants.flatMap((constant) => {
        const local = this.locals.get(constant);
        return this.homeOf(constant) !== module ? [] : local === constant ? constant : `${local} => ${constant}`;
      }),
    });
    const edits = addUses(this.unit, [...new Set(constants.map((constant) => this.homeOf(constant)))].map(importFrom));
    if (constants.length === 0 || !this.mayClash || !this.exportsAll()) return edits;
    // A module must not pass the names on to users that may have their own.
    const hidden = [`private :: ${constants.map((constant) => this.locals.get(constant)).join(', ')}`];
    const implicit = this.unit.statements.findLast(
      ({ node, parent, guard }) => node.kind === 'implicit' && !parent && guard === this.unit.start.guard,
    );
    return [...edits, implicit ? insertAfter(implicit, hidden) : placeOfDeclarations(this.unit)(hidden)];
  }

  private homeOf(constant: string): string {
    return constant === this.precision?.name ? this.precision.module : STANDARD;
  }

  /** A name that a used module passes on from its home is the same constant, and no clash. */
  private isFree(constant: string): boolean {
    const home = this.homeOf(constant);
    const isForeign = (unit: Unit): boolean =>
      unit.name === constant ||
      hasOwn(unit, constant, home) ||
      unit.scope.wholeModules.some(
        ({ module }) => Object.hasOwn(module.exports, constant) && module.exports[constant].module !== home,
      ) ||
      unit.children.some(isForeign);
    return !isForeign(this.unit) && !this.unit.start.macros?.has(constant);
  }

  private aliasFor(constant: string): string {
    return this.isImported(`${constant}_kind`, constant) ? `${constant}_kind` : this.unit.freshName(`${constant}_kind`);
  }

  private isImported(name: string, constant: string): boolean {
    const { unit } = this;
    const home = this.homeOf(constant);
    const isUnconditional = ({ guard, sentinel }: Unit['start']): boolean =>
      guard === unit.start.guard && sentinel === '';
    const symbol = unit.lookup(name);
    const isVisible = symbol
      ? symbol.imported?.module === home && isUnconditional(symbol.first)
      : unit.scope.wholeModules.some(
          ({ module, hidden, statement }) =>
            module.name === home &&
            !hidden.has(name) &&
            Object.hasOwn(module.exports, name) &&
            isUnconditional(statement),
        );
    const hides = (child: Unit): boolean => hasOwn(child, name, home) || child.children.some(hides);
    return isVisible && !unit.children.some(hides);
  }

  private exportsAll(): boolean {
    const isBarePrivate = ({ node }: Unit['start']): boolean =>
      node.kind === 'attributeStatement' && node.attribute.name === 'private' && node.entities.length === 0;
    return this.unit.kind === 'module' && !this.unit.statements.some(isBarePrivate);
  }
}
