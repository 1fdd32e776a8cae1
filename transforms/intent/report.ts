import type { LinkContext, Related } from '@fortlift/engine';
import {
  DummyIs,
  has,
  positionOfSite,
  type Dummy,
  type Intents,
  type Refusal,
  type Routine,
} from '@fortlift/semantics';
import { listed } from '../shared/text';

export type Id = 'declare' | 'borrowed' | 'writtenIn' | 'readOut' | Exclude<Refusal['reason'], 'locked' | 'wrapper'>;

type Context = LinkContext<never, Id>;

function writerOf(dummy: Dummy, { writes }: Intents): Related[] {
  const site = writes.of(dummy)?.site;
  return site
    ? [{ at: positionOfSite(site), message: `${site.binding.reference.name || 'this call'} may change ${dummy.name}` }]
    : [];
}

/** Says why dummies of a procedure get no intent. */
export function reportRefusals(context: Context, routine: Routine, intents: Intents): void {
  const { position, opaque } = routine.unit;
  const byReason = new Map<Id, string[]>();
  for (const dummy of routine.facts.dummies) {
    const refusal = intents.refusals.get(dummy);
    if (!refusal || refusal.reason === 'locked' || refusal.reason === 'wrapper') continue;
    if (!('site' in refusal)) {
      byReason.set(refusal.reason, [...(byReason.get(refusal.reason) ?? []), dummy.name]);
      continue;
    }
    const { name } = refusal.site.actuals[refusal.position];
    const actual = name ? `${name}, which must not change,` : 'a constant or an expression';
    context.withhold(refusal.reason, position, { dummy: dummy.name, unit: routine.name, actual, name }, [
      { at: positionOfSite(refusal.site), message: `it is argument ${refusal.position + 1} of this call` },
      ...writerOf(dummy, intents),
    ]);
  }
  for (const [reason, names] of byReason)
    context.withhold(reason, position, { dummies: listed(names), unit: routine.name, reason: opaque ?? '' });
}

/** Reports the intents that the user wrote and the code does not keep to. */
export function reportContradictions(context: Context, routine: Routine, intents: Intents): void {
  const { position } = routine.unit;
  for (const dummy of routine.facts.dummies) {
    if (!dummy.intent) continue;
    const data = { dummy: dummy.name, unit: routine.name };
    const write = intents.writes.of(dummy);
    if (dummy.intent === 'in' && write?.isCertain)
      context.finding('writtenIn', position, data, writerOf(dummy, intents));
    if (dummy.intent === 'out' && has(dummy, DummyIs.readFirst)) context.finding('readOut', position, data);
  }
}
