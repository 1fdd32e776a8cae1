import { calculate, isRelation, operandsOf, type Arithmetic, type Relation, type Term } from './terms';

/** One value that a term is seen to take. */
export interface Sample {
  /** For a guess, the most that it may be. */
  value: number;
  /** Whether it rests on something of which nothing is known. */
  isGuess: boolean;
  /** Whether it holds on some paths only, which may be other than those that get here. */
  isHedged: boolean;
  /** -1 if it is the highest of a run of values, 1 if the lowest, 0 if it stands alone. */
  slack: number;
}

export const exactly = (value: number): Sample => ({ value, isGuess: false, isHedged: false, slack: 0 });

export const GUESS: Sample = { value: Infinity, isGuess: true, isHedged: false, slack: -1 };

export const isSeen = ({ value, isGuess }: Sample): boolean => !isGuess && Number.isFinite(value);

export const hedged = (sample: Sample): Sample =>
  sample.isHedged ? sample : { value: sample.value, isGuess: sample.isGuess, isHedged: true, slack: sample.slack };

/** What a unit's terms need from other units. */
export interface Outside {
  dummy: (name: string) => Sample;
  shared: (keys: string) => readonly Sample[];
  /** What a callee may leave in an argument. Undefined among them stands for the value that it had. */
  passed: (callee: string, position: number) => readonly (Sample | undefined)[];
  result: (callee: string, args: readonly Sample[]) => readonly Sample[];
}

const MOST_CORNERS = 96;
const MOST_STEPS = 400;

function combined(operator: Arithmetic, left: Sample, right: Sample): Sample {
  const isHedged = left.isHedged || right.isHedged;
  if (operator === '*' && [left, right].some(({ value, isGuess }) => value === 0 && !isGuess))
    return { value: 0, isGuess: false, isHedged, slack: left.slack || right.slack };
  const value = calculate(operator, left.value, right.value);
  const [a, b] =
    operator === '*' || operator === '/'
      ? [Math.sign(right.value), Math.sign(left.value)]
      : [1, operator === '-' ? -1 : 1];
  return { value, isGuess: left.isGuess || right.isGuess, isHedged, slack: a * left.slack || b * right.slack || 0 };
}

/** The nearest value that passes a test. Undefined where there is none. */
function tested(relation: Relation, sample: Sample, bound: Sample): Sample | undefined {
  const { value, slack } = sample;
  if (bound.isGuess) {
    const isCut = relation === '==' ? slack !== 0 : slack === (relation === '<=' ? -1 : relation === '>=' ? 1 : NaN);
    return isCut ? { ...sample, isGuess: true } : sample;
  }
  const isHedged = sample.isHedged || bound.isHedged;
  if (relation === '/=') {
    const isStopped = !sample.isGuess && (value === bound.value || !Number.isFinite(value));
    return !isStopped ? sample : slack === 0 ? undefined : { ...sample, value: bound.value + slack, isHedged };
  }
  if (relation === '==' && sample.isGuess) return hedged(bound);
  const excess = Math.sign(value - bound.value);
  if (excess === 0 || excess === (relation === '<=' ? -1 : relation === '>=' ? 1 : 0)) return { ...sample, isHedged };
  return sample.isGuess || slack === -excess ? { ...sample, value: bound.value, isHedged } : undefined;
}

/** One way to make all the choices: the first or last trip of each loop, and one of the paths that meet. */
class Corner {
  private readonly made = new Map<string, number>();
  private readonly repeating = new Set<number>();
  private steps = 0;
  /** For each choice so far, how many ways it has. */
  readonly ways: number[] = [];

  constructor(
    private readonly terms: readonly Term[],
    private readonly outside: Outside,
    private readonly plan: readonly number[],
  ) {}

  /** Undefined where no run makes these choices. */
  sample(index: number): Sample | undefined {
    if (++this.steps > MOST_STEPS) return GUESS;
    const term = this.terms[index];
    const [operator, tag, first, second] = term;
    switch (operator) {
      case 'constant':
        return exactly(Number(tag));
      case 'unknown':
        return GUESS;
      case 'nothing':
        return undefined;
      case 'dummy':
        return this.outside.dummy(String(tag));
      case 'shared':
        return this.choose(`s${tag}`, this.outside.shared(String(tag)));
      case 'either': {
        const sample = this.sample(this.choose(`e${tag}`, operandsOf(term)));
        return sample && term.length > 3 ? hedged(sample) : sample;
      }
      case 'passed': {
        const [callee, position] = String(tag).split(' ');
        return this.choose(`p${index}`, this.outside.passed(callee, Number(position))) ?? this.sample(first);
      }
      case 'result': {
        const args = operandsOf(term).map((operand) => this.sample(operand));
        if (!args.every((arg) => arg !== undefined)) return undefined;
        return this.choose(`r${index}`, this.outside.result(String(tag), args));
      }
      case 'again':
        return this.again(index, Number(tag), first);
      case 'element':
        return this.element(first, operandsOf(term).slice(1));
      case 'counter':
      case 'trip':
      case 'trips':
        return this.loop(term);
      default: {
        const left = this.sample(first);
        const right = left && this.sample(second);
        if (!left || !right) return undefined;
        if (isRelation(operator)) return tested(operator, left, right);
        const isWrapped = operator === 'mod' && (left.isGuess || (left.slack !== 0 && left.value >= right.value));
        if (!isWrapped) return combined(operator, left, right);
        const most = { ...right, value: right.value - 1, isHedged: true, slack: -1 };
        return this.choose(`m${index}`, [most, { ...hedged(exactly(0)), slack: 1 }]);
      }
    }
  }

  private choose<T>(key: string, ways: readonly T[]): T {
    if (ways.length === 1) return ways[0];
    const name = `${key} ${ways.length}`;
    let way = this.made.get(name);
    if (way === undefined) {
      way = this.plan.at(this.ways.length) ?? 0;
      this.ways.push(ways.length);
      this.made.set(name, way);
    }
    return ways[way];
  }

  private again(index: number, direction: number, operand: number): Sample | undefined {
    if (this.repeating.has(index)) return direction ? { ...exactly(direction * Infinity), slack: -direction } : GUESS;
    this.repeating.add(index);
    const sample = this.sample(operand);
    this.repeating.delete(index);
    return sample;
  }

  private element(index: number, values: readonly number[]): Sample | undefined {
    const at = this.sample(index);
    if (!at) return undefined;
    if (isSeen(at) && at.slack === 0) return at.value in values ? this.sample(values[at.value]) : GUESS;
    const sample = this.sample(this.choose(`t${index}`, values));
    return sample && hedged(sample);
  }

  private loop(term: Term): Sample | undefined {
    const [operator, tag] = term;
    const [from, to, step] = operandsOf(term).map((operand) => this.sample(operand));
    if (!from || !to || !step) return undefined;
    const span = combined('/', combined('+', combined('-', to, from), step), step);
    const trips = isSeen(span) ? span : span.isGuess ? GUESS : { ...span, value: Infinity };
    if (operator === 'trips') return { ...trips, value: Math.max(0, trips.value) };
    if (trips.value < 1) return undefined;
    const isLast = trips.value > 1 && this.choose(`l${tag}`, [true, false]);
    const slack = trips.value === 1 ? 0 : isLast ? -1 : 1;
    const done = isLast ? { ...trips, value: trips.value - 1 } : exactly(0);
    if (operator === 'trip') return { ...done, slack };
    const counter = isLast && trips.isGuess ? hedged(to) : combined('+', from, combined('*', done, step));
    return { ...counter, slack: slack * Math.sign(step.value) || counter.slack };
  }
}

/**
 * The values that some terms take together, at the corners: a subscript is at its extremes where each loop is at one
 * of its ends. Where there are too many corners, the last row is all guesses.
 */
export function samplesOf(terms: readonly Term[], wanted: readonly number[], outside: Outside): Sample[][] {
  const rows = new Map<string, Sample[]>();
  let plan: number[] = [];
  for (let count = 0; count < MOST_CORNERS; count++) {
    const corner = new Corner(terms, outside, plan);
    const row = wanted.map((index) => corner.sample(index));
    if (row.every((sample) => sample !== undefined)) rows.set(keyOf(row), row);
    const made = corner.ways.map((_, index) => plan.at(index) ?? 0);
    const last = made.findLastIndex((way, index) => way + 1 < corner.ways[index]);
    if (last < 0) return [...rows.values()];
    plan = [...made.slice(0, last), made[last] + 1];
  }
  return [...rows.values(), wanted.map(() => GUESS)];
}

export const keyOf = (row: readonly Sample[]): string =>
  row.map(({ value, isGuess, isHedged, slack }) => `${value}${isGuess ? '?' : isHedged ? '~' : ''} ${slack}`).join();
