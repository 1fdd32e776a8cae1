import type { Link } from '@fortlift/semantics';
import type { Placement } from '../shared/storage/placement';
import { amountOf, type Amount } from '../shared/storage/ranges';
import type { Pass, Usage } from '../shared/storage/usage';
import type { ArrayReach, DummyReach } from './dummies';
import type { Facts } from './facts';

/** The procedure in which a variable is used. */
export interface Site {
  path: string;
  procedure: string;
}

/** The bytes of a block that code reaches through one variable. */
export interface Walk {
  from: number;
  to: number;
  /** Whether it may well go further than `to`, if it goes past the variable at all. */
  isOpen: boolean;
  /** The calls that get more than the variable, by `callKey`. */
  calls: Set<string>;
}

type Callee = Pick<Pass, 'callee' | 'module' | 'position'>;
type Values = (source: string) => number | undefined;

/** How far a call goes into an argument. */
interface Reach {
  /** In bytes. */
  known: number;
  /** Whether it has subscripts of which nothing is known. */
  isOpen: boolean;
  /** Whether it depends on a count of which too little is known. */
  isUnsure: boolean;
  isArray: boolean;
}

/** A routine that copies or clears has few arguments. In a longer list, an array's count stands beside it. */
function likelyCounts({ counts, position }: Pass): Pass['counts'] {
  return counts.length <= 7 ? counts : [counts[position - 1], counts[position + 1]];
}

/** How many calls deep an array is followed. */
const MOST_CALLS = 6;

/**
 * Finds code that runs past the end of a member, and so relies on the order of a block. It goes by evidence: bounds of
 * loops and dummies, constants that are passed or assigned, and sizes of 1. Where there is none, an array is taken to
 * be as long as it is declared.
 */
export class Walks {
  private readonly sharedValues = new Map<string, number>();
  private readonly constantArguments = new Map<string, number>();
  private readonly reaches = new Map<string, Map<string, DummyReach[]>>();

  constructor(
    private readonly link: Link,
    private readonly facts: ReadonlyMap<string, Facts>,
  ) {
    const note = (map: Map<string, number>, key: string, value: number): void => {
      if (value > (map.get(key) ?? 0)) map.set(key, value);
    };
    for (const { sharedValues, constantArguments } of facts.values()) {
      for (const [source, { largest, varies }] of sharedValues)
        note(this.sharedValues, source, varies ? Infinity : largest);
      for (const [name, values] of constantArguments)
        values.forEach((value, position) => note(this.constantArguments, `${name}#${position}`, value));
    }
    // A counter's first value says nothing of how far it goes.
    for (const [source, value] of this.sharedValues) if (value === Infinity) this.sharedValues.delete(source);
  }

  /** Whether a call is known to take one element, and not an array that starts there. */
  takesScalar(pass: Pass, { path }: Site): boolean {
    const dummies = this.dummiesOf(pass, path);
    return dummies.length > 0 && dummies.every(([, dummy]) => typeof dummy === 'number');
  }

  /** Whether a call is known to take an array of more than one element. */
  takesArray(pass: Pass, { path }: Site): boolean {
    const isSingle = ({ highest, isOpen }: ArrayReach): boolean =>
      !isOpen && highest.every(({ plus, times }) => plus <= 0 && !times);
    return this.dummiesOf(pass, path).some(([, dummy]) => typeof dummy !== 'number' && !isSingle(dummy));
  }

  /** `end` is the size of the block. */
  of({ offset, bytes, element, shape }: Placement, isNominal: boolean, usage: Usage, site: Site, end: number): Walk {
    const values: Values = (source) =>
      source.startsWith('#') ? this.constantArguments.get(site.procedure + source) : this.sharedValues.get(source);
    const ends = usage.highest.map((high) => offset + ((amountOf(high, values) ?? 0) + 1) * element);
    if (usage.isAddressed || (isNominal && usage.isOpen)) ends.push(end);
    const calls = new Set<string>();
    let mayGoOn = usage.isOpen;
    for (const pass of usage.passes) {
      const start = offset + pass.first * element;
      const { known, isOpen, isUnsure, isArray } = this.reachOf(pass, element, site, values);
      let to = start + known;
      if ((isOpen || isUnsure) && isArray && (isNominal || shape.length === 0)) to = end;
      // A count in the call that is too large for the member, but fits the block.
      for (const count of isOpen && (pass.callee ?? shape.length > 0) ? likelyCounts(pass) : []) {
        const value = count === undefined || count === true ? 0 : (amountOf(count, values) ?? 0);
        if (start + value * (isArray ? element : 1) <= end) to = Math.max(to, start + value * element);
      }
      if (Math.min(to, end) > offset + bytes) calls.add(pass.key);
      mayGoOn ||= isOpen || isUnsure;
      ends.push(to);
    }
    const from = usage.isAddressed ? offset % element : Math.max(offset % element, offset + usage.lowest * element);
    const furthest = ends.reduce((a, b) => Math.max(a, b), offset + bytes);
    // Constant bounds may pass the end of the block too. There they would now hit another variable, so the block grows.
    const fixed = usage.highest.map(({ plus, times }) => (times === 0 ? offset + (plus + 1) * element : 0));
    const limit = offset + bytes === end ? Math.max(end, ...fixed.filter((to) => to <= 2 * end)) : end;
    return { from, to: Math.min(limit, furthest), isOpen: mayGoOn, calls };
  }

  private reachOf(pass: Pass, element: number, { path }: Site, outer: Values): Reach {
    const dummies = this.dummiesOf(pass, path);
    const result = { known: 0, isOpen: dummies.length === 0, isUnsure: false, isArray: false };
    const values: Values = (source) => {
      if (!source.startsWith('#')) return this.sharedValues.get(source);
      const count = pass.counts.at(Number(source.slice(1)));
      // What is known of a variable is one of its values, not its limit.
      result.isUnsure ||= count === undefined || count === true || count.times !== 0;
      return count && count !== true ? amountOf(count, outer) : undefined;
    };
    const seen = new Set<ArrayReach>();
    const follow = (home: string, dummy: DummyReach, depth: number): void => {
      if (typeof dummy === 'number') return void (result.known = Math.max(result.known, depth === 0 ? dummy : 0));
      if (seen.has(dummy) || depth > MOST_CALLS) return;
      seen.add(dummy);
      result.isArray = true;
      result.isOpen ||= dummy.isOpen;
      const countOf = (high: Amount): number =>
        depth === 0 || high.times === 0 ? (amountOf(high, values) ?? -1) + 1 : 0;
      for (const high of dummy.highest)
        result.known = Math.max(result.known, countOf(high) * (dummy.element || element));
      for (const next of dummy.passedTo)
        for (const [file, inner] of this.dummiesOf(next, home)) follow(file, inner, depth + 1);
    };
    for (const [home, dummy] of dummies) follow(home, dummy, 0);
    return result;
  }

  /** The dummy in each procedure that a call may run, with its file. */
  private dummiesOf({ callee, module, position }: Callee, from: string): [string, DummyReach][] {
    if (callee === undefined) return [];
    const { link } = this;
    const files = module ? link.resolveModule(module, from) : link.resolve(callee, from).map(({ file }) => file);
    const paths = !module && this.reachesIn(from).has(callee) ? [from] : files.map(({ path }) => path);
    return paths.flatMap((path): [string, DummyReach][] => {
      const dummy = this.reachesIn(path).get(callee)?.at(position);
      return dummy === undefined ? [] : [[path, dummy]];
    });
  }

  private reachesIn(path: string): Map<string, DummyReach[]> {
    const reaches = this.reaches.get(path) ?? new Map(this.facts.get(path)?.reaches);
    this.reaches.set(path, reaches);
    return reaches;
  }
}
