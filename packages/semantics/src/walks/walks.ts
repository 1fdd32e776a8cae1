import type { CallGraph } from '../calls/graph';
import type { UnitRef } from '../link/link';
import type { Position } from '../link/summary';
import { positionOf, ProjectRanges } from './project';
import { Reaches, together, type Mark, type Reach } from './reach';
import type { Taken } from './sequences';
import type { UnitReach } from './summary';

/** A variable in a block, as one unit declares it. All sizes are in bytes. */
export interface Stretch {
  offset: number;
  bytes: number;
  element: number;
  isArray: boolean;
  /** Whether its size is too small to be meant, as open core is declared. */
  isNominal: boolean;
  /** Whether a PARAMETER gives its size, which is then likely to be meant. */
  isSizedByName: boolean;
  /** Whether DATA gives it values. */
  isTable: boolean;
  /** Where each of the members ends that follow it, for as long as they have its type. */
  run: readonly number[];
  /** The size of the block. */
  end: number;
}

/**
 * - `subscript`: a subscript, or the bounds of a dummy, are seen to go outside the variable.
 * - `count`: a call that cannot be followed has an argument that is too large a count for it, and fits the block.
 * - `address`, `datatype`: its address is taken, or it starts a buffer of an MPI datatype that the program makes.
 * - `open`: it is a scalar, or has a size of 1, and is used as an array of unknown length.
 * - `short`: a subscript is unknown, and the variable is a short table before others of its type.
 */
export type WalkKind = 'subscript' | 'count' | 'address' | 'datatype' | 'open' | 'short';

/** Why code is taken to leave a variable. */
export interface Evidence {
  kind: WalkKind;
  /** In the unit that has the variable. */
  at: Position;
  /** The procedure that goes outside, and where. That is another place if `at` is a call. */
  procedure: string;
  origin: Position;
}

/** The bytes of a block that code reaches through one variable. */
export interface Walk {
  from: number;
  to: number;
  /** Undefined where it stays within the variable. */
  evidence: Evidence | undefined;
  /** The calls that get more than the variable, each as the callee's name and the position. */
  calls: Set<string>;
}

/** Up to this many elements, any array is short; and up to twice as many, a table of DATA. */
const SHORT = 2;

/** Whether an unknown subscript is as likely as not to run on into the members that follow. */
function invitesWalk({ offset, bytes, element, isTable, isSizedByName, run }: Stretch, { peer = 0 }: Mark): boolean {
  const most = isTable ? 2 * SHORT : isSizedByName ? 0 : SHORT;
  // Arrays that are sized as multiples of each other often add up by chance, unless they are small.
  const addsUp = bytes <= 8 * SHORT * element && run.includes(offset + peer * element);
  return peer >= 0 && run.length > 0 && (bytes <= most * element || addsUp);
}

/** The furthest end that there is evidence for, beyond the variable's own. */
function furthest(reach: Reach, stretch: Stretch, isCall: boolean): [to: number, WalkKind, Mark] | undefined {
  const { offset, bytes, element, isArray, isNominal, run, end } = stretch;
  const { highest, hedged, declared, counts, address, record, datatype } = reach;
  // A value that leaves the whole block most likely belongs to another path.
  const fits = (mark: Mark): boolean => offset + mark.bytes <= end;
  const feared = reach.feared && reach.feared.bytes > bytes ? reach.feared : hedged.find((mark) => !fits(mark));
  const own = offset + bytes;
  const isFeared = feared !== undefined;
  const found: [to: number, WalkKind, Mark][] = [];
  const note = (kind: WalkKind, mark: Mark | undefined, to = offset + (mark?.bytes ?? 0)): void => {
    // What is seen of an open subscript is one of its values, not its limit.
    const last = isFeared || kind === 'count' ? Math.max(to, run.at(-1) ?? 0) : to;
    if (mark && Math.min(to, end) > own) found.push([Math.min(last, end), kind, mark]);
  };
  note('subscript', highest);
  for (const mark of hedged.filter(fits)) note('subscript', mark);
  note('subscript', declared);
  for (const count of counts) {
    // A routine that is not in the project may count bytes.
    const least = reach.isArray ? count.bytes : count.bytes / element;
    if (offset + least <= end) note('count', count);
  }
  note('address', address, end);
  note('datatype', record ?? (bytes <= 2 * SHORT * element ? datatype : undefined), end);
  if (isFeared && (isNominal || (!isArray && reach.isArray))) note('open', feared, end);
  else if (isFeared && isArray && invitesWalk(stretch, feared)) note('short', feared, run[0]);
  // Where a subscript is sure to pass the end of the block, it would now hit another variable, so the block grows.
  if (own === end && isArray && !isCall && highest && offset + highest.bytes <= 2 * end && highest.bytes > bytes)
    found.push([offset + highest.bytes, 'subscript', highest]);
  return found.length > 0 ? [Math.max(...found.map(([to]) => to)), found[0][1], found[0][2]] : undefined;
}

/**
 * Finds code that runs past the end of a member, and so relies on the order of a block. It goes by evidence, and where
 * there is none an array is taken to be as long as it is declared.
 */
export class Walks {
  private readonly project: ProjectRanges;
  private readonly reaches: Reaches;

  /** `summaries` are from `summariseReach`, by path. */
  constructor(graph: CallGraph, summaries: ReadonlyMap<string, readonly UnitReach[]>) {
    this.project = new ProjectRanges(graph, summaries);
    this.reaches = new Reaches(this.project);
  }

  /** What a unit, with the procedures in it, reaches through the variable that it knows as `name`. */
  of(ref: UnitRef, name: string, stretch: Stretch): Walk {
    const { offset, bytes, element } = stretch;
    const walk: Walk = { from: offset, to: offset + bytes, evidence: undefined, calls: new Set() };
    for (const { reach, call } of this.reachesOf(ref, name, element)) {
      const { lowest, address } = reach;
      const ahead = furthest(reach, stretch, call !== undefined);
      const from = Math.max(offset % element, address ? 0 : offset + (lowest?.bytes ?? 0));
      if (!ahead && from >= offset) continue;
      const [to, kind, mark] = ahead ?? [0, address ? 'address' : 'subscript', (address ?? lowest) as Mark];
      if (!walk.evidence || (walk.evidence.kind === 'short' && kind !== 'short'))
        walk.evidence = { kind, at: call?.at ?? mark.at, procedure: mark.procedure, origin: mark.at };
      [walk.from, walk.to] = [Math.min(walk.from, from), Math.max(walk.to, to)];
      if (call) walk.calls.add(call.key);
    }
    return walk;
  }

  /** What the calls of a callee that get a variable at one position are known to take it for. */
  takenAs(ref: UnitRef, name: string, element: number, key: string): Taken {
    const all = this.reachesOf(ref, name, element, key).map(({ reach }) => reach);
    const { isArray, isUnseen, address } = together(all);
    return isArray ? 'array' : isUnseen || address || all.length === 0 ? 'unknown' : 'element';
  }

  /** One for each unit's subscripts, and one for each call. With `only`, just those for the calls of that key. */
  private reachesOf(
    { file, unit }: UnitRef,
    name: string,
    element: number,
    only?: string,
  ): { reach: Reach; call?: { key: string; at: Position } }[] {
    const { project, reaches } = this;
    const holder = project.bodyAt(file.path, unit.key);
    return (holder ? reaches.usersOf(holder, name) : []).flatMap((body) => [
      ...(only === undefined ? [{ reach: reaches.bySubscripts(body, name, element) }] : []),
      ...reaches.passesOf(body, name).flatMap(([call, position]) => {
        const key = `${call.callee} ${call.args[position].keyword ? -1 : position}`;
        if (only !== undefined && key !== only) return [];
        return [{ reach: reaches.byCall(body, call, position, element), call: { key, at: positionOf(body, call) } }];
      }),
    ]);
  }
}
