import type { LinkContext } from '@fortlift/engine';
import { addTo, type UnitRef } from '@fortlift/semantics';
import { Partition } from '../shared/partition';
import { HOLLERITH_ARGUMENT, type Dummy, type Facts } from './facts';

export interface Decision {
  /** The variables that become characters, as `unit key:name`. */
  texts: string[];
  /** The dummies of the procedures that are passed Hollerith constants, with the types that they end up with. */
  callees: [name: string, dummies: Dummy[]][];
}

type Context = LinkContext<Facts, string>;

const idOf = (path: string, key: string, name: string): string => `${path} ${key}:${name}`;

function dummiesOf(context: Context, { file }: UnitRef, name: string): Dummy[] {
  return context.facts.get(file.path)?.signatures.find(([own]) => own === name)?.[1] ?? [];
}

/** Variables that meet, in one unit or across a call, become characters together or not at all. */
function findTexts(context: Context): (id: string) => boolean {
  const { link, facts } = context;
  const sets = new Partition<string>();
  const bytes = new Map<string, number>();
  const holders: string[] = [];
  const blocked: string[] = [];
  const mentioned = new Set<string>();
  const called = new Set<string>();
  const join = (first: string, second: string): void => {
    sets.join(first, second);
    mentioned.add(first).add(second);
  };
  const dummyIds = (ref: UnitRef, name: string): string[] =>
    dummiesOf(context, ref, name).map((dummy) => idOf(ref.file.path, ref.unit.key, dummy.name));
  const described = new Set([...facts].flatMap(([path, { usages }]) => usages.map(({ key }) => `${path} ${key}`)));
  for (const file of link.files.values()) {
    for (const unit of file.units) {
      const isDescribed = described.has(`${file.path} ${unit.key}`);
      const usage = isDescribed ? facts.get(file.path)?.usages.find(({ key }) => key === unit.key) : undefined;
      const isLocked = !usage || context.whyLocked({ file, unit }) !== undefined;
      for (const name of isLocked ? unit.externals : usage.pinned)
        for (const ref of link.resolve(name, file.path))
          if (described.has(`${ref.file.path} ${ref.unit.key}`)) blocked.push(...dummyIds(ref, name));
      if (isLocked) continue;
      const own = (name: string): string => idOf(file.path, unit.key, name);
      for (const [name, size] of usage.candidates) bytes.set(own(name), size);
      holders.push(...usage.holders.map(own));
      for (const [first, second] of usage.meetings) join(own(first), own(second));
      for (const { callee, args } of usage.calls) {
        const targets = link.resolve(callee, file.path).map((ref) => dummyIds(ref, callee));
        if (targets.length !== 1 || targets[0].length !== args.length)
          blocked.push(...args.map(own), ...targets.flat());
        else {
          args.forEach((arg, position) => {
            const dummy = targets[0][position];
            called.add(dummy);
            if (arg === HOLLERITH_ARGUMENT) holders.push(dummy);
            else join(own(arg), dummy);
          });
        }
      }
    }
  }
  // Callers that we cannot see would go on passing numbers.
  for (const [path, { usages, signatures }] of facts) {
    for (const { key } of usages) {
      const name = link.files.get(path)?.units.find((unit) => unit.key === key)?.name ?? '';
      const dummies = signatures.find(([own]) => own === name)?.[1].map((dummy) => idOf(path, key, dummy.name)) ?? [];
      blocked.push(
        ...(context.settings.externalWrappers || context.whyPinned('procedure', name)
          ? dummies
          : dummies.filter((id) => !called.has(id))),
      );
    }
  }
  const sizes = new Map<string, (number | undefined)[]>();
  for (const id of new Set([...mentioned, ...holders])) addTo(sizes, sets.find(id), bytes.get(id));
  const roots = new Set(holders.map((id) => sets.find(id)));
  for (const id of blocked) roots.delete(sets.find(id));
  for (const [root, all] of sizes) if (all.some((size) => size === undefined || size !== all[0])) roots.delete(root);
  return (id) => roots.has(sets.find(id));
}

export function decide(context: Context): Map<string, Decision> {
  const decisions = new Map<string, Decision>();
  if (![...context.facts.values()].some(({ hasWork }) => hasWork)) return decisions;
  const isText = findTexts(context);
  for (const [path, { hasWork, usages }] of context.facts) {
    const texts = usages.flatMap(({ key, candidates }) =>
      candidates.flatMap(([name]) => (isText(idOf(path, key, name)) ? [`${key}:${name}`] : [])),
    );
    const names = usages.flatMap(({ calls }) =>
      calls.flatMap(({ callee, args }) => (args.includes(HOLLERITH_ARGUMENT) ? [callee] : [])),
    );
    const callees = [...new Set(names)].flatMap((name): Decision['callees'] => {
      const ref = context.link.resolve(name, path).at(0);
      if (!ref) return [];
      const final = (dummy: Dummy): Dummy =>
        isText(idOf(ref.file.path, ref.unit.key, dummy.name))
          ? { ...dummy, type: { base: 'character', kind: 1, length: dummy.type?.kind } }
          : dummy;
      return [[name, dummiesOf(context, ref, name).map(final)]];
    });
    if (hasWork || texts.length > 0) decisions.set(path, { texts, callees });
  }
  return decisions;
}
