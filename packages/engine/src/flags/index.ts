export { languageOf } from '../project/languages';
export { withSettingsMoved } from '../project/follow';
export { digestOfBuildFile } from '../record/stale';
export { expandResponseFiles, joinValues, splitWords, withFolders, withoutFixedForm } from './command-line';
export { classifyFlag } from './compiler-flags';
export * from './reading';
export type { LinkSet } from '@fortlift/semantics';
