import { remove, splice, type Edit, type NewItem } from '@fortlift/engine';
import { dataTargets, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { flatten, type Item, type Statement } from '@fortlift/syntax';
import { dropEntities } from '../shared/declarations';
import { dropItems } from '../shared/lists';
import { splicedText, wholeOf } from '../shared/splices';
import type { Plan } from './plan';

export type Role = 'first' | 'entry' | 'worker' | 'module';

/** A statement as edits would leave it: itself if there are none. */
export function edited(statement: Statement, edits: readonly Edit[]): NewItem[] {
  if (edits.length === 0) return [statement];
  if (edits.some(({ kind }) => kind === 'remove')) return [];
  const { label, sentinel, comment } = statement;
  return [{ text: splicedText(statement, wholeOf(statement), edits), label, sentinel, comment }];
}

/** The share of a unit's declarations that one new procedure, or the module, gets. */
export class Declarations {
  /** With the shared variables that it needs. */
  needed: Set<FortranSymbol>;
  private readonly unit: Unit;

  constructor(
    private readonly plan: Plan,
    private readonly role: Role,
    roots: readonly FortranSymbol[],
  ) {
    this.unit = plan.flow.unit;
    this.needed = this.closure(roots);
    for (let size = -1; size < this.needed.size;) {
      size = this.needed.size;
      for (const item of this.unit.items) this.takeInclude(item);
    }
  }

  declares(symbol: FortranSymbol | undefined): boolean {
    return symbol !== undefined && this.needed.has(symbol) && (this.role === 'module' || !this.plan.state.has(symbol));
  }

  /** What becomes of a statement that is not executable. */
  share(statement: Statement): NewItem[] {
    return edited(statement, this.editsTo(statement));
  }

  private closure(roots: Iterable<FortranSymbol>): Set<FortranSymbol> {
    return this.plan.dependencies.closure(roots, true, this.role === 'module' ? undefined : this.plan.state);
  }

  /** An include line brings in all its names, so those that do no harm are kept, and with them the line. */
  private takeInclude(line: Item): void {
    if (line.kind === 'comments' || !line.included) return;
    const { plan, role } = this;
    const statements = flatten(line.included.items).filter((item): item is Statement => item.kind === 'statement');
    const symbols = statements.flatMap((statement) => plan.dependencies.namedIn(statement));
    const isWanted =
      role === 'first' ||
      line.kind === 'directive' ||
      statements.some(({ node }) => node.kind === 'implicit' || node.kind === 'use');
    if (!isWanted && !symbols.some((symbol) => this.declares(symbol))) return;
    const isHarmless = (symbol: FortranSymbol): boolean =>
      role === 'module'
        ? symbol.category === 'parameter' || symbol.category === 'intrinsic'
        : !symbol.isDummy &&
          !symbol.isResult &&
          !plan.state.has(symbol) &&
          (!symbol.initialised || plan.common.has(symbol));
    const added = this.closure(symbols.filter((symbol) => !this.needed.has(symbol)));
    if ([...added].every((symbol) => this.needed.has(symbol) || isHarmless(symbol)))
      for (const symbol of added) this.needed.add(symbol);
  }

  private editsTo(statement: Statement): Edit[] {
    const { node } = statement;
    const { symbols, commons } = this.unit.scope;
    const { role } = this;
    const has = (name: string | undefined): boolean => this.declares(symbols.get(name ?? ''));
    const hasBlock = (name: string): boolean => this.declares(commons.get(name)?.members[0]);
    const keptIf = (isKept: boolean): Edit[] => (isKept ? [] : [remove(statement)]);
    switch (node.kind) {
      case 'declaration': {
        // A worker must not lose what its caller has put in a dummy.
        const outs =
          role === 'worker' ? node.attributes.filter(({ name, detail }) => name === 'intent' && detail === 'out') : [];
        return [
          ...dropEntities(statement, ({ name }) => !has(name.name)),
          ...outs.map((out) => splice(statement, out, 'intent(inout)')),
        ];
      }
      case 'common':
        return dropEntities(statement, ({ name }) => !has(name.name));
      case 'attributeStatement': {
        const { name, detail } = node.attribute;
        const items = [...node.entities, ...node.blocks].sort((a, b) => a.start - b.start);
        if (items.length === 0 || (name === 'save' && role === 'module')) return keptIf(role !== 'module');
        const inout =
          role === 'worker' && name === 'intent' && detail === 'out'
            ? [splice(statement, node.attribute, 'intent(inout)')]
            : [];
        return [
          ...dropItems(
            statement,
            items,
            (item) => !(item.kind === 'entity' ? has(item.name.name) : hasBlock(item.name)),
          ),
          ...inout,
        ];
      }
      case 'equivalence':
        return dropItems(statement, node.sets, ({ items }) => !has(dataTargets(items).at(0)?.name));
      case 'data':
        return dropItems(statement, node.sets, ({ objects }) => {
          const target = symbols.get(dataTargets(objects).at(0)?.name ?? '');
          return target && this.plan.common.has(target) ? role !== 'first' : !this.declares(target);
        });
      case 'namelist':
        return keptIf(has(node.groups[0].name?.name));
      case 'assignment':
        return keptIf(has(statement.syntax.names[0].name));
      case 'parallelDirective':
        return keptIf(
          role !== 'module' && node.clauses.every(({ blocks }) => blocks.every(({ name }) => hasBlock(name))),
        );
      default:
        return [];
    }
  }
}
