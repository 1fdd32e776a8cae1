import type { FortranSymbol, Unit } from '@fortlift/semantics';

/** The dummy procedures, among those of `units`, that a procedure is passed for by its own unit. */
export function receiversOf(symbol: FortranSymbol, units: readonly Unit[]): FortranSymbol[] {
  return symbol.unit.scope.execution.flatMap(({ syntax }) =>
    syntax.applications.flatMap(({ target, args }) => {
      const position = args.findIndex((arg) => arg.kind === 'name' && arg.name === symbol.name);
      const callee =
        position >= 0 && target.kind === 'name' ? units.find(({ name }) => name === target.name) : undefined;
      const dummy = callee?.signature?.dummies.at(position);
      const received = dummy?.kind === 'name' ? callee?.lookup(dummy.name) : undefined;
      return received?.isProcedure ? [received] : [];
    }),
  );
}
