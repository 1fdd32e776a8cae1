import { FORM_FEATURES } from '../generate/features';
import { isPiece } from '../generate/model';
import type { Part, Piece, Program } from '../generate/model';
import { NO_OMISSIONS, printProgram } from '../print/files';
import type { Files, Omissions } from '../print/files';
import type { Failure, Trial } from './trial';

export interface Case {
  files: Files;
  trial: Trial;
}

/** Failures count as the same when they differ only in names, numbers and values. */
export function signature({ kind, summary }: Failure): string {
  return kind === 'output' ? kind : `${kind}: ${summary.replace(/'[^']*'|"[^"]*"|\S*\d\S*/g, '_')}`;
}

/** Offers the items for removal in ever smaller groups, and returns those that had to stay. */
async function removeInGroups<T>(items: readonly T[], tryWithout: (group: T[]) => Promise<boolean>): Promise<T[]> {
  if (!items.length || (await tryWithout([...items]))) return [];
  if (items.length === 1) return [...items];
  const half = Math.ceil(items.length / 2);
  return [
    ...(await removeInGroups(items.slice(0, half), tryWithout)),
    ...(await removeInGroups(items.slice(half), tryWithout)),
  ];
}

/** A smaller case that still fails: plainer layout, fewer statements, fewer codemods. */
export async function shrink(
  program: Program,
  start: Trial,
  stillFails: (candidate: Case) => Promise<boolean>,
): Promise<Case> {
  let omissions = NO_OMISSIONS;
  let best: Case = { files: printProgram(program), trial: start };
  const text = ({ files, trial }: Case): string => JSON.stringify([[...files], trial]);
  const attempt = async (change: Partial<Omissions>, trial = best.trial): Promise<boolean> => {
    const candidate = { files: printProgram(program, { ...omissions, ...change }), trial };
    if (text(candidate) !== text(best) && !(await stillFails(candidate))) return false;
    omissions = { ...omissions, ...change };
    best = candidate;
    return true;
  };
  const removePieces = async (parts: Part[]): Promise<void> => {
    const pieces = parts.filter(isPiece).filter((piece) => !omissions.pieces.has(piece));
    const without = (group: Piece[]): Promise<boolean> => attempt({ pieces: new Set([...omissions.pieces, ...group]) });
    const needed = await removeInGroups(pieces, without);
    if (needed.length) await removePieces(needed.flatMap((piece) => piece.parts));
  };

  await removeInGroups(FORM_FEATURES, (group) => attempt({ features: new Set([...omissions.features, ...group]) }));
  // Main first, since a call that goes takes whole units along; twice, since each removal can free others.
  const units = program.units.toSorted((a, b) => a.names.length - b.names.length);
  for (const unit of [...units, ...units]) await removePieces(unit.parts);
  await removeInGroups(start.codemods, async (group) => {
    const codemods = best.trial.codemods.filter((id) => !group.includes(id));
    return codemods.length > 0 && attempt({}, { ...best.trial, codemods });
  });
  return best;
}
