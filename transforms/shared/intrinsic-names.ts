import type { FortranSymbol, SourceModel, Unit } from '@fortlift/semantics';

/** A type declaration alone does not hide an intrinsic. */
export function isMerelyTyped(symbol: FortranSymbol): boolean {
  const { category, used, isDummy, isResult, rank, attributes, declarations, initialised, unit } = symbol;
  const isAlone = unit.children.length === 0 && unit.kind !== 'module' && declarations.length === 1 && symbol.typed;
  return (
    isAlone &&
    category === 'variable' &&
    !used &&
    !isDummy &&
    !isResult &&
    !initialised &&
    rank + attributes.length === 0
  );
}

/** Tells whether a name that a rewrite brings in will mean the intrinsic procedure. */
export class IntrinsicNames {
  private procedures: Set<string> | undefined;

  constructor(private readonly model: SourceModel) {}

  isFree(name: string, unit: Unit): boolean {
    if (this.procedureNames().has(name)) return false;
    const symbol = unit.lookup(name);
    if (!symbol) return !unit.scope.opaque && (!unit.isTaken(name) || this.isIntrinsicBelow(name, unit));
    return symbol.category === 'intrinsic' || (symbol.unit === unit && isMerelyTyped(symbol));
  }

  private isIntrinsicBelow(name: string, unit: Unit): boolean {
    return unit.children.some((child) => child.scope.symbols.has(name));
  }

  /** Once the file is a module, a procedure that it defines or imports anywhere may be visible in all of it. */
  private procedureNames(): Set<string> {
    if (this.procedures) return this.procedures;
    this.procedures = new Set();
    for (const unit of this.model.allUnits) {
      if (!unit.host || unit.host.kind === 'module') this.procedures.add(unit.name);
      for (const { node } of unit.entries) if (node.kind === 'entry') this.procedures.add(node.name.name);
      for (const { name, category, isDummy, imported } of unit.scope.symbols.values())
        if ((category === 'external' && !isDummy) || (category === 'procedure' && imported)) this.procedures.add(name);
    }
    return this.procedures;
  }
}
