import { insertAfter, type Edit } from '@fortlift/engine';
import type { BaseType, Unit } from '@fortlift/semantics';
import { placeOfDeclarations } from '../shared/places';
import { addUses } from '../shared/uses';

const REAL_KINDS = new Map([[4, 'real32'], [8, 'real64'], [16, 'real128']]);
// ISO_FORTRAN_ENV has no logical kinds before Fortran 2023; every compiler numbers them as it numbers integers.
const INTEGER_KINDS = new Map([[1, 'int8'], [2, 'int16'], [4, 'int32'], [8, 'int64']]);

/** The ISO_FORTRAN_ENV constants that a program unit, with the procedures in it, comes to need. */
export class KindNames {
  private readonly locals = new Map<string, string>();
  private readonly needed = new Set<string>();

  constructor(private readonly unit: Unit) {}

  /** What to write for a kind. One with no constant, such as x86's 10, stays a number. */
  spell(base: BaseType, kind: number): string {
    const constant = (base === 'real' || base === 'complex' ? REAL_KINDS : INTEGER_KINDS).get(kind);
    if (!constant) return String(kind);
    let local = this.locals.get(constant);
    if (!local) {
      local = this.isImported(constant) || !this.unit.isTaken(constant) ? constant : this.aliasFor(constant);
      this.locals.set(constant, local);
    }
    return local;
  }

  /** Notes the constants in text that is certain to be written. */
  keep(text: string): void {
    for (const [constant, local] of this.locals) if (text.includes(local) && !this.isImported(local)) this.needed.add(constant);
  }

  imports(): Edit[] {
    const constants = [...this.needed].sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
    const names = constants.map((constant) => (this.locals.get(constant) === constant ? constant : `${this.locals.get(constant)} => ${constant}`));
    const edits = addUses(this.unit, [{ module: 'iso_fortran_env', names, intrinsic: true }]);
    if (names.length === 0 || !this.exportsAll()) return edits;
    // A module must not pass the names on to users that may have their own.
    const hidden = [`private :: ${constants.map((constant) => this.locals.get(constant)).join(', ')}`];
    const implicit = this.unit.statements.findLast(({ node, parent, guard }) => node.kind === 'implicit' && !parent && guard === this.unit.start.guard);
    return [...edits, implicit ? insertAfter(implicit, hidden) : placeOfDeclarations(this.unit)(hidden)];
  }

  private aliasFor(constant: string): string {
    return this.isImported(`${constant}_kind`) ? `${constant}_kind` : this.unit.freshName(`${constant}_kind`);
  }

  private isImported(name: string): boolean {
    const isConstant = (unit: Unit): boolean => unit.scope.symbols.get(name)?.imported?.module === 'iso_fortran_env';
    const isHidden = (unit: Unit): boolean => (unit.scope.symbols.has(name) && !isConstant(unit)) || unit.children.some(isHidden);
    const symbol = this.unit.lookup(name);
    return symbol?.imported?.module === 'iso_fortran_env' && symbol.first.guard === this.unit.start.guard && !this.unit.children.some(isHidden);
  }

  private exportsAll(): boolean {
    const isBarePrivate = ({ node }: Unit['start']): boolean =>
      node.kind === 'attributeStatement' && node.attribute.name === 'private' && node.entities.length === 0;
    return this.unit.kind === 'module' && !this.unit.statements.some(isBarePrivate);
  }
}
