export { type BuildSystem, withFreshBuild } from './emit/emit';
export { hasCMain, isCSource } from './emit/outline';
export { flagsAfter, gnuFlags, macroFlags } from './gnu-flags';
export { type MayLink, ownLinks } from './own-links';
export { nearness, SourceGraph } from './source-graph';
export { withBuildUpdates } from './update';
