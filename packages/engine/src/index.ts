export type * from './plan';
export type * from './project';
export * from './codemod/codemod';
export * from './codemod/edits';
export { buildGraph } from './graph/graph';
export * from './pipeline/plan-project';

export { baselineName, newSince, readBaseline, writeBaseline } from './baseline';
export { lastConstraints, rememberConstraints } from './cache/remembered';
export { Constraints, withConstraints } from './link/constraints';
export { GitIgnore } from './project/gitignore';
export { errorCode, errorMessage, UserError } from './errors';
export { diffLines, type LineDiff, type LineEdit } from './patch/line-diff';
export { isBinary } from './patch/binary';
export { patchBase, patchPieces } from './patch/patch';
export { type Config, configKeys, configName } from './project/config';
export { git, gitRecords } from './project/git';
export { withLinksMoved } from './project/links';
export { type LoadedProject, loadProject } from './project/load';
export { languageOf } from './project/languages';
export type { ListedFile, Snapshot } from './project/listing';
export { locateProject, type Location, resolveTargets } from './project/locate';
export type { LoadOptions, ProjectOptions, SourceOptions } from './project/options';
export { contains, gitTop, isUnder, lstatIfPresent, readTextIfPresent, relativePath, textOf } from './project/paths';
export { matcher } from './project/patterns';
export type * from './record/record';
export { recordAfter } from './record/follow';
export { parseRecord, recordName, recordText } from './record/stored';
export {
  describeRewrite,
  isRepairable,
  type Repair,
  repairName,
  repairOfBlock,
  repairTables,
  type Rewrite,
} from './repairs';
export { didYouMean } from './spelling';
export { applyPlan } from './write/apply';
export { lastJournal } from './write/journal';
export { withLock } from './write/lock';
export { writeOutDir } from './write/out-dir';
export { stateFolder } from './write/state';
export { findLastApplied, undoLastApply, type UndoResult } from './write/undo';
export type * from './evidence';
export * from './flags/index';
