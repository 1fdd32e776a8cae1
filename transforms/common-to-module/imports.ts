import { insertText, remove, type Edit } from '@fortlift/engine';
import { addTo, constantOf, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { always, type Statement } from '@fortlift/syntax';
import { dropFromList } from '../shared/lists';
import { placeOfUses } from '../shared/places';
import { nameOfAtom, valueOfAtom } from '../shared/storage/formula';
import { membersOf } from '../shared/storage/usage';
import { useStatement } from '../shared/uses';
import type { Import, Origin, UnitChange } from './decision';
import { withGuards } from './guards';
import { importText } from './writer';

const isSame = (first: Origin | undefined, second: Origin): boolean =>
  first?.module === second.module && first.name.toLowerCase() === second.name.toLowerCase();

/** The names that one unit takes from modules. */
export class Imports {
  private readonly wanted = new Map<string, Import>();
  /** The names that were asked for, and so are needed whatever the unit's old statements say. */
  readonly asked = new Set<string>();

  constructor(
    private readonly unit: Unit,
    private readonly change: UnitChange,
    /** The unit's own symbols whose declarations go. */
    private readonly leaving: ReadonlySet<FortranSymbol>,
  ) {}

  add(wanted: Import): void {
    this.wanted.set(wanted.local.toLowerCase(), wanted);
  }

  /** The name under which the unit knows, or will import, a module's name. */
  nameFor(origin: Origin): string {
    const { unit, change } = this;
    const key = origin.name.toLowerCase();
    if ([unit, unit.host].some((one) => one?.kind === 'module' && one.name === origin.module)) return origin.name;
    const isVisible = (name: string): boolean =>
      membersOf(unit).every((inner) => inner === unit || !inner.scope.symbols.has(name));
    const planned = [...this.wanted.values(), ...change.imports, ...change.constants].find(
      (one) => isSame(one, origin) && isVisible(one.local.toLowerCase()),
    );
    const symbol = unit.lookup(key);
    if (!planned && isSame(symbol?.imported, origin) && isVisible(key) && !change.withdrawn.includes(key))
      return origin.name;
    const isReused = [...change.imports, ...change.constants, ...change.aliases].some(
      ({ local }) => local.toLowerCase() === key,
    );
    const isFree =
      !this.wanted.has(key) && (symbol && this.leaving.has(symbol) ? !isReused && isVisible(key) : !unit.isTaken(key));
    const local = planned?.local ?? (isFree ? origin.name : unit.freshName(key, new Set([key, ...this.wanted.keys()])));
    this.add(planned ?? { ...origin, local, guard: always });
    return local;
  }

  readonly spell = (atom: string): string => {
    const symbol = this.unit.lookup(nameOfAtom(atom));
    if (symbol?.category === 'parameter' && constantOf(symbol) === valueOfAtom(atom)) {
      this.asked.add(symbol.name);
      return symbol.spelling;
    }
    return Object.hasOwn(this.change.atoms, atom) ? this.nameFor(this.change.atoms[atom]) : String(valueOfAtom(atom));
  };

  /** Takes withdrawn names out of the USE statements, and puts the new ones in. */
  edits(): Edit[] {
    const { unit } = this;
    const lists = new Map<string, Import[]>();
    for (const one of this.wanted.values()) addTo(lists, `${one.module}\0${one.guard}`, one);
    const edits: Edit[] = [];
    for (const statement of unit.scope.specification) {
      const { node } = statement;
      if (node.kind !== 'use' || node.items.length === 0) continue;
      const isWithdrawn = ({ local }: (typeof node.items)[number]): boolean =>
        this.change.withdrawn.includes(local.name);
      if (node.items.every(isWithdrawn)) {
        edits.push(
          node.only
            ? remove(statement)
            : { kind: 'splice', statement, start: node.module.end, end: node.end, text: '' },
        );
        continue;
      }
      edits.push(...dropFromList(statement, node.items, isWithdrawn));
      const more = node.only && this.isOwn(statement) ? lists.get(`${node.module.name}\0`) : undefined;
      if (more) edits.push(insertText(statement, node.end, `, ${more.map(importText).join(', ')}`));
      if (more) lists.delete(`${node.module.name}\0`);
    }
    const statements = [...lists.values()].map((list) => ({
      guard: list[0].guard,
      item: useStatement({ module: list[0].module, names: list.map(importText) }),
    }));
    return statements.length > 0 ? [...edits, placeOfUses(unit)(withGuards(statements))] : edits;
  }

  private isOwn({ guard, parent, sentinel }: Statement): boolean {
    return guard === this.unit.start.guard && parent === this.unit.start.parent && sentinel === '';
  }
}
