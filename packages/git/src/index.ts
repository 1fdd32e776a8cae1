export { withAttributes } from './attributes';
export { installHook } from './hook';
export { assertCanCommit, commitSeries, ignoreRevs, type SeriesStep, undoWithCommits } from './series';
export { unbuildable } from './series-builder';
export { readStaged } from './staged';
export { carryBranch } from './carry';
export type { Convert } from './converter';
export type { Conflict } from './replay';
