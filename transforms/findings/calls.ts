import { defineCodemod, type LinkContext } from '@fortlift/engine';
import {
  ActualIs,
  callGraphOf,
  describeValue,
  dummyFor,
  DummyIs,
  has,
  matchCall,
  positionOfSite,
  writesOf,
} from '@fortlift/semantics';
import type { Actual, Mismatch, Routine, LinkedCall, Writes } from '@fortlift/semantics';

const id = 'argument-mismatch';
const messages = {
  count: { id, text: '{callee} takes {wanted} arguments, and is given {given}' },
  type: { id, text: 'argument {position} of {callee} is {given}, but {dummy} is {wanted}' },
  short: { id, text: 'argument {position} of {callee} is shorter than {dummy}' },
  constant: { id, text: 'argument {position} of {callee} cannot be changed, but {callee} may change {dummy}' },
  result: { id: 'result-mismatch', text: '{callee} is used as {given} here, but is {wanted}' },
  needsInterface: {
    id: 'missing-interface',
    text: '{callee} can only be called through an explicit interface, and there is none here',
    hint: 'put {callee} in a module, and use that',
  },
  aliased: {
    id: 'aliased-arguments',
    text: '{name} is passed to {callee} as both {dummy} and {other}, and {callee} changes {dummy}',
    hint: 'an optimiser may assume that the two are apart; pass a copy, unless {callee} is meant to see its own changes',
  },
};

type Context = LinkContext<never, keyof typeof messages>;

const definedAt = (callee: Routine): { at: Routine['unit']['position']; message: string }[] => [
  { at: callee.unit.position, message: `${callee.name} is defined here` },
];

function reportMismatch(context: Context, site: LinkedCall, callee: Routine, { kind, position }: Mismatch): void {
  const report = (messageId: keyof typeof messages, data = {}): void =>
    context.finding(messageId, positionOfSite(site), { callee: callee.name, ...data }, definedAt(callee));
  const actual = position < 0 ? undefined : site.actuals[position];
  const dummy = actual && dummyFor(callee, actual, position);
  if (kind === 'count') report(kind, { wanted: callee.dummies.length, given: site.actuals.length });
  else if (kind === 'needsInterface') report(kind);
  else if (kind === 'result' || kind === 'resultLength') {
    const given = site.call.isFunction ? describeValue(site.binding.reference) : 'a subroutine';
    report('result', { given, wanted: callee.result ? describeValue(callee.result) : 'a subroutine' });
  } else if (actual && dummy && kind !== 'unknown' && kind !== 'passedBy') {
    const data = {
      position: position + 1,
      dummy: dummy.name,
      given: describeValue(actual),
      wanted: describeValue(dummy),
    };
    report(
      kind === 'shortArray' || kind === 'shortString' ? 'short' : kind === 'notDefinable' ? 'constant' : 'type',
      data,
    );
  }
}

/** Parts of one array are usually apart, so only a variable that is passed whole twice counts. */
function reportAliases(context: Context, site: LinkedCall, callee: Routine, writes: Writes): void {
  const isWhole = (actual: Actual): boolean => has(actual, ActualIs.repeated) && has(actual, ActualIs.indexable);
  if (!site.actuals.some(isWhole)) return;
  const passed = site.actuals.flatMap((actual, position) => {
    const dummy = isWhole(actual) ? dummyFor(callee, actual, position) : undefined;
    return dummy ? [{ name: actual.name, dummy }] : [];
  });
  for (const { name, dummy } of passed) {
    if (!writes.of(dummy)?.isCertain) continue;
    // One variable for several results that are not wanted is harmless.
    const other = passed.find((one) => one.name === name && !writes.of(one.dummy) && has(one.dummy, DummyIs.used));
    if (!other) continue;
    const data = { name, callee: callee.name, dummy: dummy.name, other: other.dummy.name };
    return context.finding('aliased', positionOfSite(site), data, definedAt(callee));
  }
}

export const calls = defineCodemod<never, never, keyof typeof messages>({
  id,
  summary: 'Calls that disagree with the procedures that they call.',
  stage: 'features',
  reportsOnly: true,
  messages,
  decide(context) {
    const graph = callGraphOf(context.link, context.settings);
    const writes = writesOf(graph);
    for (const site of graph.sites) {
      const { definition, reference } = site.binding;
      if (!definition) continue;
      for (const mismatch of reference.kind === 'external' ? matchCall(graph, site, definition) : [])
        reportMismatch(context, site, definition, mismatch);
      reportAliases(context, site, definition, writes);
    }
    return new Map<string, never>();
  },
});
