import type { LinkContext } from '@fortlift/engine';
import { addTo, type FileSummary } from '@fortlift/semantics';
import { reenteredUnits } from '../shared/analysis';
import { Partition } from '../shared/partition';
import type { Facts, Handle } from './facts';

export type Id = 'status' | 'select' | 'stays' | 'noSource';

export interface Decision {
  /** The procedures, defined or called in a file, that get a status argument. */
  changing: Handle[];
  /** From `reenteredUnits`. */
  reentered: string[];
}

const WRAPPED = { by: 'configuration', reason: '--external-wrappers says that code outside the project may call it' };

type Context = LinkContext<Facts, Id>;

/** Procedures that one dummy may stand for, and the entries of one subroutine, change together or not at all. */
class Families {
  readonly sets = new Partition<string>();
  readonly obstacles: [string, string][] = [];
  /** The procedures that are actual arguments somewhere. */
  readonly passed: string[] = [];

  constructor(private readonly context: Context) {}

  /** What a handle may mean, as names that are unique in the project. */
  targets(handle: Handle, path: string): string[] {
    const { link } = this.context;
    if (handle.startsWith('.')) return [path + handle];
    const [module, name] = handle.split('%') as [string, string?];
    if (name) return link.resolveModule(module, path).map((file) => `${file.path}.${module}/${name}:${name}`);
    return link.resolve(handle, path).map(({ file, unit }) => `${file.path}.${unit.key}:${handle}`);
  }

  whyLocked(file: FileSummary | undefined, key: string): string | undefined {
    const unit = file?.units.find((one) => one.key === key);
    return file && unit && this.context.whyLocked({ file, unit });
  }

  block(members: readonly string[], reason: string | undefined): void {
    if (reason) for (const member of members) this.obstacles.push([member, reason]);
  }

  joinAll(members: readonly string[]): void {
    for (const member of members) this.sets.join(members[0], member);
  }

  add(path: string, facts: Facts): void {
    const file = this.context.link.files.get(path);
    for (const { unit, name, isContained, obstacle } of facts.definitions) {
      const self = `${path}.${unit}:${name}`;
      this.sets.join(`${path}.${unit}`, self);
      const isWrapped = this.context.settings.externalWrappers;
      const pinned = this.context.whyPinned('procedure', name) ?? (isWrapped ? WRAPPED : undefined);
      // A module procedure that has a wrapper stays as that is.
      const isInternal = isContained && facts.definitions.every((other) => other.isContained || other.name !== name);
      this.block(
        [self],
        obstacle ?? this.whyLocked(file, unit) ?? (isInternal && pinned?.by !== 'error' ? undefined : pinned?.reason),
      );
    }
    for (const { unit, callee, obstacle } of facts.jumping) {
      const targets = this.targets(callee, path);
      this.joinAll(targets);
      this.block(targets, obstacle ?? this.whyLocked(file, unit));
    }
    for (const handle of facts.bound)
      this.block(this.targets(handle, path), `a generic interface, a binding or a pointer in ${path} names it`);
    for (const [first, second] of facts.aliases) this.sets.join(path + first, path + second);
    for (const { passed, callee, position } of facts.passes) {
      const sources = this.targets(passed, path);
      const slots =
        callee.includes('#') || !callee ? [] : this.targets(callee, path).map((target) => `${target}#${position}`);
      this.joinAll([...sources, ...slots]);
      if (slots.length === 0) this.block(sources, `${path} passes it to a procedure whose source we cannot see`);
      if (sources.length === 0) this.block(slots, `${path} passes ${passed} in its place, which has no source`);
      else this.passed.push(...sources.filter((source) => !source.includes('#')));
    }
  }
}

export function decide(context: Context): Map<string, Decision> {
  const decisions = new Map<string, Handle[]>();
  const all = [...context.facts];
  if (all.every(([, { definitions, jumping }]) => definitions.length + jumping.length === 0)) return new Map();
  const families = new Families(context);
  for (const [path, facts] of all) families.add(path, facts);

  const arities = new Map<string, number>();
  for (const [path, { definitions }] of all)
    for (const { unit, name, arity } of definitions) arities.set(`${path}.${unit}:${name}`, arity);
  const { sets } = families;
  const wanted = new Map<string, string[]>();
  for (const member of arities.keys()) addTo(wanted, sets.find(member), member);
  for (const member of families.passed)
    if (!arities.has(member))
      families.block(
        [member],
        `${member.slice(member.lastIndexOf(':') + 1)}, which has no alternate returns, is passed for the same dummy`,
      );
  const calls: [string, Handle, string][] = [];
  for (const [path, facts] of all) {
    for (const [callee, counts] of facts.arities) {
      const targets = families.targets(callee, path);
      const changing = targets.filter((target) => wanted.has(sets.find(target)));
      if (changing.length === 0) continue;
      calls.push([path, callee, changing[0]]);
      families.joinAll(changing);
      // The status follows the other arguments, so their number has to be right.
      const expected = (target: string): (number | undefined)[] =>
        (target.includes('#') ? (wanted.get(sets.find(target)) ?? []) : [target]).map((member) => arities.get(member));
      if (targets.flatMap(expected).some((arity) => counts.some((count) => count !== arity)))
        families.block(changing, `a call in ${path} does not agree with it on the number of arguments`);
      if (!context.isEditable(path) || context.isProtected(path))
        families.block(changing, `${path}, which calls it, may not be edited`);
    }
  }

  const known = new Set(calls.map(([path, callee]) => `${path} ${callee}`));
  const reasons = new Map(families.obstacles.toReversed().map(([member, reason]) => [sets.find(member), reason]));
  for (const [path, { definitions, jumping }] of all) {
    for (const { unit, name, position } of definitions) {
      const reason = reasons.get(sets.find(`${path}.${unit}:${name}`));
      if (reason) context.withhold('stays', position, { name, reason });
      else addTo(decisions, path, `.${unit}:${name}`);
    }
    for (const { callee, position } of jumping)
      if (!known.has(`${path} ${callee}`)) context.withhold('noSource', position);
  }
  for (const [path, callee, target] of calls) if (!reasons.has(sets.find(target))) addTo(decisions, path, callee);
  const reentered = reenteredUnits(context);
  return new Map([...decisions].map(([path, changing]) => [path, { changing, reentered: reentered.get(path) ?? [] }]));
}
