export { buildAndRun, type BuildAndRunOptions } from './build-and-run';
export type { Tree } from './builder';
export { firstDifference, type Difference } from './compare';
export { findCompiler, type Compiler } from './compiler';
export type { Observation } from './observe';
export { copyTree, withScratch, writeChanges } from '@fortlift/builds';
export { renderResults, renderVerdict, tally } from './render';
export { verifyPlan, type Verification, type VerifyOptions } from './verify';
