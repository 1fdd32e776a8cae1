import type { Feature } from './features';

export interface Statement {
  /** Upper case outside constants. Hollerith text stands between the marks that `hollerith` adds. */
  text: string;
  label?: number;
  /** Set on a statement that exists only for these names: it is printed while one of them is in use. */
  serves?: string[];
  /** It holds a macro, which a change of case, a blank or a shifted card number would spoil. */
  verbatim?: boolean;
}

/** A label for whichever statement comes next. */
export interface Target {
  target: number;
}

/** Statements that can be left out together, after which the program is still valid and well defined. */
export interface Piece {
  parts: Part[];
}

export type Part = string | Statement | Target | Piece;

export interface Unit {
  /** The names by which other units reach it; none for the main program and BLOCK DATA. */
  names: string[];
  parts: Part[];
}

export interface Program {
  seed: number;
  features: ReadonlySet<Feature>;
  /** The flags that it is built with. */
  flags: string[];
  /** Each may be defined or not. */
  macros: string[];
  units: Unit[];
  includes: Map<string, Part[]>;
}

export const HOLLERITH_OPEN = '«';
export const HOLLERITH_CLOSE = '»';

export function hollerith(text: string): string {
  return `${HOLLERITH_OPEN}${text.length}H${text}${HOLLERITH_CLOSE}`;
}

export function piece(...parts: Part[]): Piece {
  return { parts };
}

export function at(label: number, text: string): Statement {
  return { label, text };
}

export function verbatim(text: string): Statement {
  return { text, verbatim: true };
}

export function isPiece(part: Part): part is Piece {
  return typeof part === 'object' && 'parts' in part;
}
