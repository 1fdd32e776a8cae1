import type { Item, Statement } from '@fortlift/syntax';
import type { Condition } from './conditions';

/** A place that is jumped to. All but its number is filled in by `survey`. */
export class Label {
  /** The jumps to it, in order. */
  jumps: Jump[] = [];
  /** Whether a statement that is not rewritten names it, as END= does. Then it keeps its number and its mark. */
  pinned = false;
  /** The positions of its mark, and of the first and last statement that names it. */
  at = -1;
  first = Infinity;
  last = -Infinity;
  within: Construct | undefined = undefined;
  /** How many nodes above its mark a rule may search. */
  reach = 0;
  /** The CONTINUE that has it in the source. */
  carrier: Statement | undefined = undefined;
  /** The label that has taken its place. */
  successor: Label | undefined = undefined;

  /** `number` is 0 for a label that the source does not have. */
  constructor(
    public number = 0,
    /** Whether code that is not in the tree may name it. */
    readonly isExposed = false,
  ) {}
}

interface Placed {
  /** Its first and last position, in a count of the statements and marks of the unit. */
  at: number;
  end: number;
}

/** What control passes without effect: comments, FORMAT, code that is never compiled. */
export interface Note extends Placed {
  kind: 'note';
  item: Item | { lines: string[] };
  /** Whether it stood above a labelled statement. */
  isHeading: boolean;
}

export interface Mark extends Placed {
  kind: 'mark';
  label: Label;
}

/** A statement that stays whole. */
export interface Plain extends Placed {
  kind: 'plain';
  origin: Item | undefined;
  /** The statement that it is a copy or a part of. */
  source: Item | undefined;
  /** Undefined where it is the origin's. */
  text: string | undefined;
  /** `action` may follow a logical IF; so may `return` and `stop`, past which control does not go. */
  role: 'action' | 'return' | 'stop' | 'other';
  targets: Label[];
  /** Whether it may be neither moved nor put into a construct. */
  fixed: boolean;
}

export interface Jump extends Placed {
  kind: 'jump';
  label: Label;
  /** The statement that it may be written over. */
  origin: Statement | undefined;
  /** The statement that it came from. */
  source: Statement | undefined;
  within: Construct | undefined;
  /** What the next survey puts in its place. */
  replacement: Node[] | undefined;
}

export interface Leave extends Placed {
  kind: 'leave';
  verb: 'exit' | 'cycle';
  construct: Construct;
  origin: Statement | undefined;
}

export interface Arm {
  /** The IF, ELSE, CASE, DO or preprocessor line that opens it. */
  head: Item | undefined;
  /** Of an IF or a new DO WHILE. */
  condition?: Condition;
  /** Of a CASE. */
  values?: string[];
  /** The cases that were merged into a CASE DEFAULT. */
  covers?: string[];
  body: Node[];
}

export interface Construct extends Placed {
  /**
   * The last arm of an `if` or a `select` is its ELSE or CASE DEFAULT, even where the source has none. A `region` is a
   * preprocessor conditional, an include, or a construct that is of no use for structuring.
   */
  kind: 'if' | 'select' | 'loop' | 'block' | 'region';
  arms: Arm[];
  /**
   * Of a `select`: the statement that opens it, its expression, the comments before its first case, and the place of a
   * CASE DEFAULT that the source does not have last.
   */
  selection?: { head: Statement | undefined; selector: Condition; notes: Node[]; defaultAt?: number };
  /** Of a new region: its first and last statement. */
  brackets?: [string, string];
  closer: Item | undefined;
  name: string | undefined;
  /** The label that a new block stands for. */
  number: number;
  /** Whether the source has it as a construct, and whether its arms have changed since. */
  isWritten: boolean;
  isChanged: boolean;
  isAnchored: boolean;
  /** Whether an EXIT that is not in the tree may leave it. */
  hidesExit: boolean;
  /** The rest is filled in by `survey`. This: whether it is anchored, holds what is, or is jumped into. */
  fixed: boolean;
  isEntered: boolean;
  isExited: boolean;
  parent: Construct | undefined;
  depth: number;
  /** How deeply constructs, and blocks alone, are nested in it, itself included. */
  height: number;
  blocks: number;
}

export type Node = Note | Mark | Plain | Jump | Leave | Construct;

/** Rules make no construct that would stand deeper than this. */
export const MAX_DEPTH = 12;

export function note(item: Note['item']): Note {
  return { kind: 'note', at: 0, end: 0, item, isHeading: false };
}

export function mark(label: Label): Mark {
  return { kind: 'mark', at: 0, end: 0, label };
}

export function plain(text: string | undefined, role: Plain['role'], origin?: Item, targets: Label[] = []): Plain {
  return { kind: 'plain', at: 0, end: 0, origin, source: undefined, text, role, targets, fixed: false };
}

export function jump(label: Label, source?: Statement, origin?: Statement): Jump {
  return { kind: 'jump', at: 0, end: 0, label, origin, source, within: undefined, replacement: undefined };
}

export function leave(verb: Leave['verb'], construct: Construct, origin: Statement | undefined): Leave {
  return { kind: 'leave', at: 0, end: 0, verb, construct, origin };
}

export function construct(kind: Construct['kind'], arms: Arm[]): Construct {
  return {
    kind,
    at: 0,
    end: 0,
    arms,
    closer: undefined,
    name: undefined,
    number: 0,
    isWritten: false,
    isChanged: false,
    isAnchored: false,
    hidesExit: false,
    fixed: false,
    isEntered: false,
    isExited: false,
    parent: undefined,
    depth: 0,
    height: 1,
    blocks: 0,
  };
}

export const emptyArm = (): Arm => ({ head: undefined, body: [] });

/** An IF without an ELSE. */
export function when(condition: Condition, body: Node[], head?: Statement): Construct {
  return construct('if', [{ head, condition, body }, emptyArm()]);
}

export const isConstruct = (node: Node): node is Construct => 'arms' in node;
export const isChoice = (node: Node): node is Construct => node.kind === 'if' || node.kind === 'select';
export const isCode = (node: Node): boolean => node.kind !== 'note';
export const isFixed = (node: Node): boolean => 'fixed' in node && node.fixed;
export const lastOf = (body: readonly Node[]): Node | undefined => body.findLast(isCode);
export const otherwiseOf = ({ arms }: Construct): Arm => arms[arms.length - 1];

/** The index of the first node from `index` on that is not a note, or the length of the body. */
export function nextCode(body: readonly Node[], index: number): number {
  while (index < body.length && body[index].kind === 'note') index++;
  return index;
}

/** The one node of a body that is not a note. */
export function soleOf(body: readonly Node[]): Node | undefined {
  const index = nextCode(body, 0);
  return nextCode(body, index + 1) >= body.length ? body.at(index) : undefined;
}

/** The number of statements and marks in a body, as of the last survey. */
export function sizeOf(body: readonly Node[]): number {
  let size = 0;
  for (const node of body) if (node.kind !== 'note') size += node.end - node.at + 1;
  return size;
}

export function isEndless({ kind, arms: [{ head, condition }] }: Construct): boolean {
  if (kind !== 'loop' || condition) return false;
  const node = head?.kind === 'statement' ? head.node : undefined;
  return node?.kind !== 'do' || !(node.control ?? node.condition ?? node.concurrent);
}

/** Whether control may go on to what follows a node. Undefined is an empty body. */
export function falls(node: Node | undefined): boolean {
  if (!node) return true;
  if (node.kind === 'jump' || node.kind === 'leave') return false;
  if (node.kind === 'plain') return node.role !== 'return' && node.role !== 'stop';
  if (!isConstruct(node) || node.isExited || node.kind === 'region') return true;
  if (node.kind === 'loop') return !isEndless(node);
  return node.arms.findLast(({ body }) => falls(lastOf(body))) !== undefined;
}

/** The one statement of an IF that has no other, and no ELSE. */
export function guarded(node: Node): Node | undefined {
  const isSingle = node.kind === 'if' && node.arms.length === 2 && node.arms[1].body.length === 0;
  return isSingle ? soleOf(node.arms[0].body) : undefined;
}

/** Visits every node below a body, parents first. */
export function visit(body: readonly Node[], see: (node: Node) => void): void {
  for (const node of body) {
    see(node);
    if (isConstruct(node)) for (const arm of node.arms) visit(arm.body, see);
  }
}

/** Appends without spreading, which has a limit. */
export function append(body: Node[], nodes: readonly Node[]): void {
  for (const node of nodes) body.push(node);
}

/** What is left of a statement that goes: its comment. */
export function remainsOf(origin: Item | undefined): Node[] {
  return origin?.kind === 'statement' && origin.comment ? [note({ lines: [origin.comment] })] : [];
}

/** Whether an OpenMP or OpenACC region may start or end among these nodes, so that no code may move past them. */
export function hasDirectives(nodes: readonly Node[]): boolean {
  return nodes.some(
    (node) =>
      node.kind === 'plain' && node.origin?.kind === 'statement' && node.origin.node.kind === 'parallelDirective',
  );
}
