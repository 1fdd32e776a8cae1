import type { Name, Statement } from '@fortlift/syntax';
import { associateNames, namesOutsideConstructs } from './bound-names';
import { declare, declareTyped, own, visible } from './declare';
import type { FortranSymbol } from './symbol';
import type { Unit } from './unit';

/** Enters the names that a unit's BLOCK and ASSOCIATE constructs declare for themselves. They share its one table. */
export class ConstructNames {
  private outside: Set<string> | undefined;

  constructor(
    private readonly unit: Unit,
    private readonly undeclared: (statement: Statement, name: Name) => FortranSymbol,
  ) {}

  /** Whether the statement declares such names. */
  declare(statement: Statement, isInBlock: boolean): boolean {
    const { unit } = this;
    const { node } = statement;
    if (node.kind === 'declaration' && isInBlock) {
      const entities = node.entities.filter(({ name }) => this.isFresh(statement, name));
      declareTyped(unit, statement, { ...node, entities });
      for (const { name } of entities) own(unit, statement, name).inConstruct = 'only';
      return true;
    }
    if (node.kind === 'use' && isInBlock) {
      const hides = ({ local }: (typeof node.items)[number]): boolean => {
        const symbol = unit.scope.symbols.get(local.name);
        if (symbol && !symbol.imported) this.hide(symbol, statement);
        return symbol !== undefined && !symbol.imported;
      };
      declare(unit, statement, { ...node, items: node.items.filter((item) => !hides(item)) });
      return true;
    }
    if (!('associations' in node) || associateNames(node).length === 0) return false;
    for (const { name, selector } of node.associations) {
      if (!name || !this.isFresh(statement, name)) continue;
      Object.assign(own(unit, statement, name), { inConstruct: 'only', selector: { statement, node: selector } });
    }
    return true;
  }

  private isFresh(statement: Statement, name: Name): boolean {
    this.outside ??= namesOutsideConstructs(this.unit.statements);
    const hidden =
      visible(this.unit, name.name) ?? (this.outside.has(name.name) ? this.undeclared(statement, name) : undefined);
    if (hidden) this.hide(hidden, statement);
    return !hidden;
  }

  private hide(symbol: FortranSymbol, statement: Statement): void {
    const isRepeat = symbol.inConstruct === 'only' && (symbol.selector ?? symbol.first.text === statement.text);
    symbol.inConstruct ??= 'also';
    symbol.isAmbiguous ||= !isRepeat;
    symbol.varies = true;
  }
}
