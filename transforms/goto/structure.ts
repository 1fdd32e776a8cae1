import type { Tree } from './read/reader';
import { formBlocks } from './rules/blocks';
import { nestBranches } from './rules/branches';
import { moveChunks } from './rules/chunks';
import { openEntered } from './rules/entered';
import { joinGuards } from './rules/guards';
import { resolveJumps, shortenJumps } from './rules/leaves';
import { formLoops } from './rules/loops';
import { polish } from './rules/polish';
import { copyTails, type TailLimits } from './rules/tails';
import { survey, type Survey } from './survey';
import { isFixed, lastOf, remainsOf, type Node } from './tree';
import { allowsBlocks } from './write/block-names';

/** Gives the changed tree, or undefined where it does not apply. */
type Rule = (state: Survey) => Node[] | undefined;

export interface Strategy {
  /** Whether a short tail that jumps on is copied to the jumps above it, which spares a block. */
  copiesFirst?: boolean;
  /** If given, only these labels and the idioms get blocks. */
  blockLabels?: ReadonlySet<number>;
}

/** Best first: a rule is tried only when those before it have nothing left to do. */
function rulesFor(tree: Tree, returnsAtEnd: boolean, { copiesFirst, blockLabels }: Strategy): Rule[] {
  let isAllowed: boolean | undefined;
  const mayBlock = (): boolean => (isAllowed ??= allowsBlocks(tree.unitState.unit));
  const copying =
    (limits: TailLimits): Rule =>
    ({ body }) =>
      copyTails(tree, body, returnsAtEnd, limits);
  return [
    ({ body }) => formLoops(body),
    ({ body }) => nestBranches(body, returnsAtEnd, true),
    (state) => moveChunks(tree, state, 'toJump'),
    ({ body }) => nestBranches(body, returnsAtEnd, false),
    (state) => moveChunks(tree, state, 'down'),
    ({ body }) => resolveJumps(body, returnsAtEnd),
    ({ body }) => shortenJumps(body),
    ({ body }) => joinGuards(body),
    copying({ statements: 1, tokens: 10, jumps: Infinity, mayJump: false }),
    copying({ statements: 2, tokens: 10, jumps: 3, isApart: true, mayJump: false }),
    copying({ statements: 1, tokens: 10, jumps: Infinity, mayJump: true }),
    ...(copiesFirst ? [copying({ statements: 2, tokens: 24, jumps: 2, mayJump: true, isForAll: true })] : []),
    (state) => (mayBlock() ? formBlocks(state, blockLabels) : undefined),
    copying({ statements: 3, tokens: 24, jumps: Infinity, mayJump: true }),
  ];
}

function dropLastReturn(body: Node[]): void {
  for (let last = lastOf(body); last?.kind === 'plain' && last.role === 'return'; last = lastOf(body)) {
    const node = last.origin?.kind === 'statement' ? last.origin.node : undefined;
    if (last.text === undefined ? node?.kind === 'return' && node.value : last.text.toLowerCase() !== 'return') return;
    body.splice(body.lastIndexOf(last), 1, ...remainsOf(last.origin));
  }
}

/** Replaces jumps with constructs until no rule applies. */
export function structure(tree: Tree, strategy: Strategy): Survey {
  const returnsAtEnd = tree.unitState.unit.kind !== 'program';
  let state = survey(tree.body);
  if (state.body.some(isFixed)) {
    // The extended range of a DO loop is best moved into the loop.
    const moved = moveChunks(tree, state, 'extendedRange');
    if (moved) state = survey(moved);
    const opened = openEntered(state.body, tree.unitState);
    if (opened) state = survey(opened);
  }
  const rules = rulesFor(tree, returnsAtEnd, strategy);
  for (let index = 0; index < rules.length && state.jumps.length > 0; index++) {
    const changed = rules[index](state);
    if (changed) [state, index] = [survey(changed), -1];
  }
  const body = polish(state.body);
  if (returnsAtEnd) dropLastReturn(body);
  return survey(body);
}
