import type { Position } from '../link/summary';
import { GUESS, isSeen, keyOf, type Sample } from '../ranges/corners';
import { datatypeMadeBy, libraryUse, type Buffer } from './libraries';
import { dummiesIn, dummyAt, positionOf, type Arguments, type Body, type ProjectRanges } from './project';
import type { CallReach, Touch, VariableReach } from './summary';

/** A place that takes code some way from the start of a variable. */
export interface Mark {
  /** For the end of what is reached, or for the lowest start. */
  bytes: number;
  at: Position;
  /** The procedure that it is in, or that is called there. */
  procedure: string;
  /** As in `Touch`, and -1 for a parallel one. */
  peer?: number;
}

/** How far code goes from the start of a variable. */
export interface Reach {
  lowest?: Mark;
  highest?: Mark;
  /** As `highest`, but by values that hold on some paths only. */
  hedged: Mark[];
  /** By the bounds of a dummy. */
  declared?: Mark;
  /** By subscripts and counts of which too little is known. */
  feared?: Mark;
  /** By arguments that look like counts, in calls that cannot be followed to the end. */
  counts: Mark[];
  address?: Mark;
  /** Where it is the buffer for an MPI datatype of the program's own: one for records, or any. */
  record?: Mark;
  datatype?: Mark;
  /** Whether some procedure takes it as an array. */
  isArray: boolean;
  /** Whether it gets to a procedure of which nothing is known. */
  isUnseen: boolean;
  /** Whether the bounds of a dummy tell which arguments are its counts. */
  isBounded?: boolean;
}

const nothing = (): Reach => ({ hedged: [], counts: [], isArray: false, isUnseen: false });

const further = (known: Mark | undefined, mark: Mark | undefined, sign = 1): Mark | undefined =>
  !known ||
  (mark &&
    (sign * mark.bytes > sign * known.bytes || (mark.bytes === known.bytes && (mark.peer ?? 0) > (known.peer ?? 0))))
    ? mark
    : known;

/** Where an element lies, in elements. */
interface Offset {
  /** A subscript of which nothing is known counts as its lower bound. */
  seen: number;
  /** Undefined where all subscripts are known. */
  feared: number | undefined;
  isCertain: boolean;
  /** Whether it is the same every time. */
  isFixed: boolean;
}

function offsetOf(parts: readonly Sample[]): Offset {
  const total = (some: readonly Sample[]): number => some.reduce((sum, { value }) => sum + value, 0);
  const isCertain = parts.every((part) => isSeen(part) && !part.isHedged);
  return {
    seen: total(parts.filter(isSeen)),
    feared: parts.every(isSeen) ? undefined : Number.isFinite(total(parts)) ? total(parts) : Infinity,
    isCertain,
    isFixed: isCertain && parts.every(({ slack }) => slack === 0),
  };
}

const MOST_MARKS = 12;

/** Keeps the largest few, and the smallest few, as it is not known here which of them fit the block. */
function collect(marks: Mark[], mark: Mark): void {
  if (marks.some(({ bytes }) => bytes === mark.bytes)) return;
  marks.push(mark);
  if (marks.length > MOST_MARKS) marks.sort((a, b) => a.bytes - b.bytes).splice(MOST_MARKS / 3, 1);
}

/** Adds what is reached from an element on. */
function add(into: Reach, reach: Reach, start: Offset = offsetOf([]), element = 0): Reach {
  const moved = (mark: Mark, by: number): Mark => (by ? { ...mark, bytes: mark.bytes + by * element } : mark);
  const { lowest, highest, declared, feared } = reach;
  // Bounds and counts are often those of the whole array, though a call gets only the rest of it.
  const fixed = start.isFixed ? start.seen : 0;
  if (lowest && start.isCertain) into.lowest = further(into.lowest, moved(lowest, start.seen), -1);
  if (highest && start.isCertain) into.highest = further(into.highest, moved(highest, start.seen));
  else if (highest) collect(into.hedged, moved(highest, start.seen));
  if (declared) into.declared = further(into.declared, moved(declared, fixed));
  if (feared) into.feared = further(into.feared, moved(feared, start.feared ?? start.seen));
  for (const mark of reach.hedged) collect(into.hedged, moved(mark, start.seen));
  for (const mark of reach.counts) collect(into.counts, moved(mark, fixed));
  into.isBounded ||= reach.isBounded;
  into.address ??= reach.address;
  into.record ??= reach.record;
  into.datatype ??= reach.datatype;
  into.isArray ||= reach.isArray;
  into.isUnseen ||= reach.isUnseen;
  return into;
}

export const together = (reaches: readonly Reach[]): Reach => reaches.reduce((all, one) => add(all, one), nothing());

/** A routine that copies or clears has few arguments. In a longer list, an array's count stands beside it. */
function likelyCounts({ args }: CallReach, position: number): number[] {
  const isNear = (index: number): boolean =>
    index !== position && (args.length <= 7 || Math.abs(index - position) === 1);
  return args.flatMap(({ value }, index) => (value !== undefined && isNear(index) ? [value] : []));
}

function countsOf({ args }: CallReach, { count, step }: Buffer): number[] {
  return [count, step].flatMap((position) => (position === undefined ? [] : (args.at(position)?.value ?? [])));
}

/** How many calls deep an array is followed, and through how many different calls. */
const MOST_DEPTH = 16;
const MOST_CALLS = 2000;

/** Works out how far a variable is reached, through all the calls that it is handed down. */
export class Reaches {
  private readonly known = new Map<VariableReach, Map<string, Reach>>();
  private readonly needs = new Map<VariableReach, string[]>();
  private readonly passes = new Map<Body, Map<string, [CallReach, number][]>>();
  /** By the name of each variable that gets a new MPI datatype, whether it is only ever a slice of an array. */
  private readonly datatypes = new Map<string, boolean>();
  private depth = 0;
  private calls = 0;

  constructor(private readonly project: ProjectRanges) {
    for (const { reach } of project.all) {
      for (const made of reach.calls.map(datatypeMadeBy))
        if (made) this.datatypes.set(made.name, made.isSlice && this.datatypes.get(made.name) !== false);
    }
  }

  /** The calls in a unit that get a variable, each with its position. */
  passesOf(body: Body, name: string): readonly [CallReach, number][] {
    let passes = this.passes.get(body);
    if (!passes) {
      passes = new Map([...body.variables.keys()].map((one) => [one, []]));
      for (const call of body.reach.calls)
        for (const [position, arg] of call.args.entries()) passes.get(arg.name ?? '')?.push([call, position]);
      this.passes.set(body, passes);
    }
    return passes.get(name) ?? [];
  }

  /** The unit, and the procedures in it that use its variable. Each procedure of a module stands for itself. */
  usersOf(body: Body, name: string): Body[] {
    const inner = body.unit.kind === 'module' || body.unit.kind === 'submodule' ? [] : body.children;
    return [body, ...inner].filter(
      (one) => one.variables.has(name) && (one === body || one.variables.get(name)?.isHosted),
    );
  }

  /** By a unit's own subscripts, in all the calls of the unit. */
  bySubscripts(body: Body, name: string, element: number): Reach {
    const variable = body.variables.get(name) as VariableReach;
    const contexts = this.project.contextsOf(body, dummiesIn(body, this.termsOf(variable)));
    return together(contexts.map((given) => this.touched(body, variable, element, given)));
  }

  /** By one call that a unit makes, in all the calls of the unit. */
  byCall(body: Body, call: CallReach, position: number, element: number): Reach {
    this.calls = 0;
    const contexts = this.project.contextsOf(body, dummiesIn(body, this.termsOfPass(body, call, position)));
    const reach = together(contexts.map((given) => this.passed(body, call, position, element, given)));
    if (reach.feared?.bytes !== Infinity || reach.isBounded || libraryUse(call, position)) return reach;
    const counts = likelyCounts(call, position);
    for (const given of this.project.contextsOf(body, dummiesIn(body, counts)))
      add(reach, this.counted(body, call, position, element, given));
    return reach;
  }

  private termsOf({ touches, substrings = [], declared }: VariableReach): number[] {
    return [...touches, ...substrings, ...(declared ? [declared] : [])].flatMap(({ index }) => index);
  }

  /** The terms on which the reach of a call depends. */
  private termsOfPass(body: Body, call: CallReach, position: number): number[] {
    const { project } = this;
    const targets = project.targetsOf(body, call.callee);
    const use = libraryUse(call, position);
    const passed = targets.flatMap(([target, callee]) => [
      ...project.termsFor(call, target, this.needsOf(callee, dummyAt(target, call, position) ?? '')).values(),
    ]);
    const counts =
      typeof use === 'object' ? countsOf(call, use) : targets.length > 0 ? [] : likelyCounts(call, position);
    return [...(call.args[position].index ?? []), ...passed, ...counts];
  }

  /** The dummies on which the reach of a dummy depends. */
  private needsOf(body: Body, name: string): string[] {
    const variable = body.variables.get(name);
    if (!variable) return [];
    let needs = this.needs.get(variable);
    if (!needs) {
      // A recursive call finds the needs of the unit's own subscripts.
      this.needs.set(variable, dummiesIn(body, this.termsOf(variable)));
      const passed = this.passesOf(body, name).flatMap(([call, position]) => this.termsOfPass(body, call, position));
      needs = dummiesIn(body, [...this.termsOf(variable), ...passed]);
      this.needs.set(variable, needs);
    }
    return needs;
  }

  private touched(body: Body, variable: VariableReach, element: number, given: Arguments): Reach {
    const reach = nothing();
    const note = (touch: Touch, size: number): void => {
      const place = {
        at: positionOf(body, touch),
        procedure: body.unit.name,
        peer: touch.isParallel ? -1 : touch.peer,
      };
      for (const { seen, feared, isCertain, isFixed } of this.project
        .samplesOf(body, touch.index, given)
        .map(offsetOf)) {
        // A test of the data often keeps the first trip of a loop from looking at the element before.
        const isBefore = isCertain && seen < (touch.isGuarded && !isFixed ? -1 : 0);
        if (isBefore) reach.lowest = further(reach.lowest, { ...place, bytes: seen * size }, -1);
        if (isCertain) reach.highest = further(reach.highest, { ...place, bytes: (seen + 1) * size });
        else collect(reach.hedged, { ...place, bytes: (seen + 1) * size });
        if (feared !== undefined && size === element)
          reach.feared = further(reach.feared, { ...place, bytes: (feared + 1) * size });
      }
    };
    for (const touch of variable.touches) note(touch, element);
    for (const touch of variable.substrings ?? []) note(touch, 1);
    if (variable.address)
      reach.address = { bytes: 0, at: positionOf(body, variable.address), procedure: body.unit.name };
    return reach;
  }

  private passed(body: Body, call: CallReach, position: number, element: number, given: Arguments): Reach {
    const { project } = this;
    const { index = [] } = call.args[position];
    const use = libraryUse(call, position);
    // A stand-in for MPI or a tuned BLAS in the project says less than what is known of the routine.
    const targets = use && call.callee.includes('mpi_') ? [] : project.targetsOf(body, call.callee);
    const reach = nothing();
    for (const [target, callee] of targets) {
      const name = dummyAt(target, call, position) ?? '';
      for (const [values, start] of project.argumentsOf(body, call, target, this.needsOf(callee, name), index, given))
        add(reach, this.ofDummy(callee, name, element, values), offsetOf(start), element);
    }
    if (targets.length > 0 || use === 'single') return reach;
    const place = { bytes: 0, at: positionOf(body, call), procedure: call.callee };
    if (use === 'address') return { ...reach, address: place };
    if (!use) return { ...this.counted(body, call, position, element, given), isUnseen: true };
    const { bytes = element, datatype } = use;
    for (const row of project.samplesOf(body, [...index, ...countsOf(call, use)], given)) {
      const [count = GUESS, step] = row.slice(index.length) as (Sample | undefined)[];
      const end = ((count.value - 1) * Math.abs(step?.value ?? 1) + 1) * bytes;
      const mark = { ...place, bytes: step?.value === 0 ? bytes : Number.isFinite(end) ? end : Infinity };
      const isKnown = (isSeen(count) && (!step || isSeen(step))) || step?.value === 0;
      const taken = !isKnown ? { feared: mark } : count.isHedged ? { hedged: [mark] } : { highest: mark };
      add(
        reach,
        { ...nothing(), ...taken, isArray: mark.bytes > element },
        offsetOf(row.slice(0, index.length)),
        element,
      );
    }
    if (datatype !== undefined && this.datatypes.size > 0) reach.datatype = place;
    if (datatype !== undefined && this.datatypes.get(datatype) === false) reach.record = place;
    return reach;
  }

  private counted(body: Body, call: CallReach, position: number, element: number, given: Arguments): Reach {
    const { index = [] } = call.args[position];
    const place = { at: positionOf(body, call), procedure: call.callee };
    const reach = nothing();
    for (const term of likelyCounts(call, position)) {
      for (const [count, ...start] of this.project.samplesOf(body, [term, ...index], given)) {
        const counts = isSeen(count) && count.value > 1 ? [{ ...place, bytes: count.value * element }] : [];
        add(reach, { ...nothing(), counts }, offsetOf(start), element);
      }
    }
    return reach;
  }

  /** `outer` is the size of an element of the actual argument. */
  private ofDummy(body: Body, name: string, outer: number, given: Arguments): Reach {
    const variable = body.variables.get(name);
    if (!variable) return nothing();
    const known = this.known.get(variable) ?? new Map<string, Reach>();
    this.known.set(variable, known);
    const key = `${variable.element || outer} ${keyOf(this.needsOf(body, name).map((one) => given.get(one) ?? GUESS))}`;
    let reach = known.get(key);
    if (reach) return reach;
    const place = { at: body.unit.position, procedure: body.unit.name };
    const { isArray } = variable;
    const lost = { ...nothing(), isArray, feared: isArray ? { ...place, bytes: Infinity } : undefined };
    if (this.depth >= MOST_DEPTH || this.calls++ >= MOST_CALLS) return lost;
    // A recursion may move on with each call.
    known.set(key, lost);
    this.depth++;
    const element = variable.element || outer;
    reach = together(
      this.usersOf(body, name).flatMap((user) => {
        const values = user === body ? given : new Map<string, Sample>();
        return [
          this.touched(user, user.variables.get(name) as VariableReach, element, values),
          ...this.passesOf(user, name).map(([call, position]) => this.passed(user, call, position, element, values)),
        ];
      }),
    );
    this.depth--;
    [reach.isArray, reach.isBounded] = [reach.isArray || isArray, false];
    if (!isArray) reach.declared = further(reach.declared, { ...place, bytes: variable.element });
    if (variable.declared) this.bound(reach, body, variable, variable.declared, element, given);
    known.set(key, reach);
    return reach;
  }

  /** Bounds that are known, and are no stand-in for `*`, leave no room for fear. */
  private bound(
    reach: Reach,
    body: Body,
    { isNominal }: VariableReach,
    last: Touch,
    element: number,
    given: Arguments,
  ): void {
    const place = { at: positionOf(body, last), procedure: body.unit.name };
    const ends = this.project.samplesOf(body, last.index, given).map(offsetOf);
    for (const { seen, feared } of ends) {
      if (feared === undefined) reach.declared = further(reach.declared, { ...place, bytes: (seen + 1) * element });
      else reach.feared = further(reach.feared, { ...place, bytes: (feared + 1) * element });
    }
    reach.isBounded = !isNominal;
    if (!isNominal && ends.every(({ feared }) => feared === undefined)) reach.feared = undefined;
  }
}
