import type { FortranSymbol, Unit } from '@fortlift/semantics';

/**
 * A statement function that has a dummy of this name, and is given a DO variable for it. gfortran lets that dummy take
 * on the intent of the procedure's own, and then rejects the reference.
 */
export function borrowerOf({ name }: FortranSymbol, { scope }: Unit): string | undefined {
  for (const { node } of scope.specification) {
    if (node.kind !== 'assignment' || node.target.kind !== 'apply' || node.target.target.kind !== 'name') continue;
    const position = node.target.args.findIndex((arg) => arg.kind === 'name' && arg.name === name);
    if (position < 0) continue;
    const borrower = node.target.target.name;
    const counters = scope.execution.map((one) =>
      one.node.kind === 'do' ? one.node.control?.variable.name : undefined,
    );
    const isGivenCounter = scope.execution.some(({ syntax }) =>
      syntax.applications.some(({ target, args }) => {
        const given = target.kind === 'name' && target.name === borrower ? args.at(position) : undefined;
        return given?.kind === 'name' && counters.includes(given.name);
      }),
    );
    if (isGivenCounter) return borrower;
  }
  return undefined;
}
