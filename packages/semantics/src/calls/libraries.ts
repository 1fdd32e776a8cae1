import type { Dummy, Intent } from './facts';
import type { Callee } from './routine';
import shipped from './libraries.generated.json';
import { labelDummy } from './values';

const INTENTS: Partial<Record<string, Intent>> = { i: 'in', o: 'out', b: 'inout' };

/** What a BLAS or LAPACK routine does to its arguments, for projects that only link to it. Types are not recorded. */
export function describedRoutine(name: string): Callee | undefined {
  const routines: Record<string, string> = shipped.routines;
  if (!Object.hasOwn(routines, name)) return undefined;
  const dummies = Array.from(routines[name], (letter): Dummy =>
    Object.assign(labelDummy(), { form: 'data', rank: -1, intent: INTENTS[letter] ?? '' } as const),
  );
  return { name, dummies, result: undefined };
}
