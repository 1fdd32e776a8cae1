import type { Edit, MessageData } from '@fortlift/engine';
import type { Unit } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';

export type Id = 'respell' | 'pause' | 'length' | 'vendor' | 'prompt' | 'lengths';

/** A rewrite, or without edits, the report of an extension that stays. */
export interface Fix {
  messageId: Id;
  at: Statement;
  edits?: Edit[];
  data?: MessageData;
}

export interface Surroundings {
  unit: Unit;
  /** The program units of its file. */
  units: readonly Unit[];
  /** Whether a name would mean the intrinsic procedure. */
  isFree: (name: string) => boolean;
}

export const respell = (at: Statement, what: string, edits: Edit[]): Fix[] =>
  edits.length > 0 ? [{ messageId: 'respell', at, edits, data: { what } }] : [];

export const stays = (at: Statement, what: string, hint: string): Fix => ({
  messageId: 'vendor',
  at,
  data: { what, hint },
});
