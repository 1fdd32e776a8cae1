import { foreignHeaderOf } from '@fortlift/syntax';
import type { Unit } from './unit';

function mentions(unit: Unit, name: string): boolean {
  return (
    unit.statements.some((one) => !foreignHeaderOf(one) && one.syntax.names.some((other) => other.name === name)) ||
    unit.children.some((child) => mentions(child, name))
  );
}

/** Why a unit may mean something else with another version of a header that its build chooses. */
export function doubtAbout(unit: Unit): string | undefined {
  for (const item of unit.items) {
    if (item.kind === 'comments' || !item.included?.foreign) continue;
    const { path, foreign } = item.included;
    if (foreign.doubts === 'all') return `the versions of ${path} differ in more than their values`;
    const name = foreign.doubts.find((one) => mentions(unit, one));
    if (name !== undefined) return `the versions of ${path} do not declare ${name} alike`;
  }
  return undefined;
}
