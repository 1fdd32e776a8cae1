export { type BuildSystem, withFreshBuild } from './emit/emit';
export { hasCMain, isCSource } from './emit/outline';
export { flagsAfter, gnuFlags, macroFlags } from './gnu-flags';
export { type MayLink, ownLinks } from './own-links';
export { nearness, SourceGraph } from './source-graph';
export { withBuildUpdates } from './update';
export { type KnownBuild, recogniseBuilds } from './observe/recognise';
export { complaint, execute, type ExecuteOptions, type Execution } from './run/execute';
export { copyFile, copyTree, isModuleFileOf, remove, withScratch, writeChanges } from './run/scratch';
