import type { CallGraph } from '../calls/graph';
import type { Routine } from '../calls/routine';
import { addTo } from '../collections';
import type { Position, UnitSummary } from '../link/summary';
import { exactly, GUESS, hedged, isSeen, keyOf, samplesOf, type Outside, type Sample } from '../ranges/corners';
import { isRelation, operandsOf } from '../ranges/terms';
import type { CallReach, Place, UnitReach, VariableReach } from './summary';

/** A unit, with what was summarised of it. */
export interface Body {
  path: string;
  unit: UnitSummary;
  reach: UnitReach;
  variables: Map<string, VariableReach>;
  /** Itself, and its entries. */
  routines: Routine[];
  children: Body[];
}

/** The values of some of a unit's dummies in one call. */
export type Arguments = ReadonlyMap<string, Sample>;

/** More distinct calls than this are not told apart. */
const MOST_CONTEXTS = 48;
const MOST_DEPTH = 12;

export const positionOf = ({ path }: Body, { file = path, line, column }: Place): Position => ({ file, line, column });

/** The name of the dummy that an argument goes to. */
export const dummyAt = ({ dummies }: Routine, { args }: CallReach, position: number): string | undefined =>
  args[position].keyword ?? dummies.at(position)?.name;

/** The dummies that some terms depend on. */
export function dummiesIn({ reach: { terms } }: Body, wanted: readonly number[]): string[] {
  const reached = new Set(wanted);
  for (const index of reached) for (const operand of operandsOf(terms[index])) reached.add(operand);
  return [...reached].flatMap((index) => (terms[index][0] === 'dummy' ? [String(terms[index][1])] : []));
}

/** The lowest and the highest, and a guess if there is one. */
function extremes(samples: readonly Sample[]): Sample[] {
  const seen = samples.filter(isSeen).map(({ value }) => value);
  const ends = seen.length > 0 ? [seen.reduce((a, b) => Math.max(a, b)), seen.reduce((a, b) => Math.min(a, b))] : [];
  const guesses = seen.length < samples.length ? [GUESS] : [];
  return [...[...new Set(ends)].map((value) => hedged(exactly(value))), ...guesses];
}

/** Follows integers between the units of a project: down from callers, back from callees, and through COMMON. */
export class ProjectRanges {
  private readonly bodies = new Map<UnitSummary, Body>();
  private readonly byKey = new Map<string, Body>();
  private readonly givers = new Map<string, [Body, number][]>();
  private readonly shared = new Map<string, readonly Sample[]>();
  private readonly results = new Map<string, readonly (Sample | undefined)[]>();
  private readonly functions = new Map<string, readonly Sample[]>();
  private readonly contexts = new Map<string, readonly Arguments[]>();
  private depth = 0;

  constructor(graph: CallGraph, reaches: ReadonlyMap<string, readonly UnitReach[]>) {
    for (const [path, units] of reaches) {
      const summaries = new Map(graph.link.files.get(path)?.units.map((unit) => [unit.key, unit]));
      for (const reach of units) {
        const unit = summaries.get(reach.key);
        if (!unit) continue;
        const body = { path, unit, reach, variables: new Map(reach.variables), routines: [], children: [] };
        this.bodies.set(unit, body);
        this.byKey.set(`${path} ${unit.key}`, body);
        if (unit.host !== undefined) this.bodyAt(path, unit.host)?.children.push(body);
        for (const [keys, term] of reach.shared)
          for (const key of keys.split(' ')) addTo(this.givers, key, [body, term]);
      }
    }
    for (const routine of graph.routines) this.bodies.get(routine.unit)?.routines.push(routine);
  }

  get all(): Iterable<Body> {
    return this.bodies.values();
  }

  bodyAt(path: string, key: string): Body | undefined {
    return this.byKey.get(`${path} ${key}`);
  }

  /** What a name may call, callbacks included, as far as its source is in the project. */
  targetsOf({ routines }: Body, callee: string): [Routine, Body][] {
    const site = routines.at(0)?.sites.find(({ binding }) => binding.reference.name === callee);
    return (site?.targets ?? []).flatMap((target): [Routine, Body][] => {
      const body = this.bodies.get(target.unit);
      return body ? [[target, body]] : [];
    });
  }

  samplesOf(body: Body, wanted: readonly number[], given: Arguments): Sample[][] {
    const outside: Outside = {
      dummy: (name) => given.get(name) ?? GUESS,
      shared: (keys) => this.sharedValues(keys),
      passed: (callee, position) => this.resultsOf(body, callee, position),
      result: (callee, args) => this.valuesOfFunction(body, callee, args),
    };
    return samplesOf(body.reach.terms, wanted, outside);
  }

  /** What a call may give to some dummies of its target. */
  argumentsOf(
    caller: Body,
    call: CallReach,
    target: Routine,
    names: readonly string[],
    also: readonly number[],
    given: Arguments,
  ): [Arguments, Sample[]][] {
    const passed = this.termsFor(call, target, names);
    return this.samplesOf(caller, [...passed.values(), ...also], given).map((row) => [
      new Map([...passed.keys()].map((name, index) => [name, row[index]])),
      row.slice(passed.size),
    ]);
  }

  /** The terms of the arguments that go to some dummies, by dummy. */
  termsFor(call: CallReach, target: Routine, names: readonly string[]): Map<string, number> {
    const terms = new Map<string, number>();
    call.args.forEach(({ value }, position) => {
      const name = dummyAt(target, call, position);
      if (name !== undefined && value !== undefined && names.includes(name)) terms.set(name, value);
    });
    return terms;
  }

  /** The values that some dummies have together, in all the calls of a unit. */
  contextsOf(body: Body, names: readonly string[]): readonly Arguments[] {
    const blind = [new Map<string, Sample>()];
    if (names.length === 0) return blind;
    return this.once(this.contexts, `${body.path} ${body.unit.key} ${names.toSorted().join()}`, blind, () => {
      const found = new Map<string, Arguments>();
      for (const routine of body.routines) {
        const sites = new Map(
          routine.callers.map((site) => [
            `${site.caller.file.path} ${site.caller.unit.key} ${site.binding.reference.name}`,
            site,
          ]),
        );
        for (const { caller, binding } of sites.values()) {
          const outer = this.bodies.get(caller.unit);
          for (const call of outer?.reach.calls.filter(({ callee }) => callee === binding.reference.name) ?? []) {
            const needed = dummiesIn(outer as Body, [...this.termsFor(call, routine, names).values()]);
            for (const given of this.contextsOf(outer as Body, needed))
              for (const [values] of this.argumentsOf(outer as Body, call, routine, names, [], given))
                found.set(keyOf(names.map((name) => values.get(name) ?? GUESS)), values);
          }
        }
      }
      if (found.size < 2) return found.size === 0 ? blind : [...found.values()];
      const sizeOf = (values: Arguments): number =>
        [...values.values()].filter(isSeen).reduce((total, { value }) => total + value, 0);
      const largest = [...found.values()].sort((a, b) => sizeOf(b) - sizeOf(a)).slice(0, MOST_CONTEXTS);
      const all = largest.map((values) => new Map([...values].map(([name, sample]) => [name, hedged(sample)])));
      return found.size > MOST_CONTEXTS ? [...all, ...blind] : all;
    });
  }

  /** A counter's first value says nothing of how far it goes, so one guess among the values leaves only that. */
  private sharedValues(keys: string): readonly Sample[] {
    return this.once(this.shared, keys, [GUESS], () => {
      const givers = keys.split(' ').map((key) => this.givers.get(key) ?? []);
      const valuesFrom = (list: readonly [Body, number][]): Sample[] => {
        const found: Sample[] = [];
        for (const [body, term] of list) {
          if (!found.every(isSeen)) break;
          for (const given of this.contextsOf(body, dummiesIn(body, [term])))
            found.push(...this.samplesOf(body, [term], given).flat());
        }
        return found;
      };
      const named = valuesFrom(givers[0]);
      const samples = named.length > 0 ? named : valuesFrom(givers.at(1) ?? []);
      return samples.length > 0 && samples.every(isSeen) ? extremes(samples) : [GUESS];
    });
  }

  private valuesOfFunction(caller: Body, callee: string, args: readonly Sample[]): readonly Sample[] {
    return this.once(this.functions, `${caller.path} ${caller.unit.key} ${callee} ${keyOf(args)}`, [GUESS], () => {
      const samples = this.targetsOf(caller, callee).flatMap(([{ dummies }, body]) => {
        const result = body.reach.results.find(([name]) => name === '');
        const given = new Map(dummies.map(({ name }, index) => [name, args.at(index) ?? GUESS]));
        return result ? this.samplesOf(body, [result[1]], given).flat() : [GUESS];
      });
      return samples.length === 1 ? samples : samples.length === 0 ? [GUESS] : extremes(samples);
    });
  }

  private resultsOf(caller: Body, callee: string, position: number): readonly (Sample | undefined)[] {
    return this.once(this.results, `${caller.path} ${caller.unit.key} ${callee} ${position}`, [undefined], () => {
      const targets = this.targetsOf(caller, callee);
      if (targets.length === 0) return [undefined, GUESS];
      const found = targets.map(([{ dummies }, body]) => {
        const name = dummies.at(position)?.name;
        const result = body.reach.results.find(([one]) => one === name);
        return result ? this.leftBy(body, result[1], result[0]) : [undefined];
      });
      const changed = found.flat().filter((sample) => sample !== undefined);
      return [...(changed.length === 0 || found.flat().includes(undefined) ? [undefined] : []), ...extremes(changed)];
    });
  }

  /** The values that a term leaves in a dummy, whatever came in; undefined where that is just what came in. */
  private leftBy(body: Body, term: number, dummy: string): (Sample | undefined)[] {
    const found: (Sample | undefined)[] = [];
    const reached = new Set([term]);
    for (const index of reached) {
      const [operator, tag, ...operands] = body.reach.terms[index];
      if (operator === 'dummy' && tag === dummy) found.push(undefined);
      else if (operator === 'either' || operator === 'again') for (const operand of operands) reached.add(operand);
      else if (isRelation(operator)) reached.add(operands[0]);
      else if (operator !== 'passed') found.push(...this.samplesOf(body, [index], new Map()).flat());
      else {
        const [callee, position] = String(tag).split(' ');
        for (const sample of this.resultsOf(body, callee, Number(position)))
          if (sample) found.push(sample);
          else reached.add(operands[0]);
      }
    }
    return found;
  }

  /** `meanwhile` is the answer while it is being worked out, and where the questions go too deep. */
  private once<T>(answers: Map<string, T>, key: string, meanwhile: T, work: () => T): T {
    const known = answers.get(key);
    if (known !== undefined || this.depth >= MOST_DEPTH) return known ?? meanwhile;
    answers.set(key, meanwhile);
    this.depth++;
    const answer = work();
    this.depth--;
    answers.set(key, answer);
    return answer;
  }
}
