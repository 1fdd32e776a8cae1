export { buildAndRun, type BuildAndRunOptions } from './build-and-run';
export type { Tree } from './trials/builder';
export { firstDifference, type Difference } from './compare/compare';
export { findCompiler, type Compiler } from './trials/compiler';
export type { Observation } from './trials/observe';
export { copyTree, withScratch, writeChanges } from '@fortlift/builds';
export { migratePlan, type Migration } from './migrate';
export { renderAdvice, renderResults, renderVerdict, tally } from './render';
export { verifyPlan, type Verification, type VerifyOptions } from './verify';
