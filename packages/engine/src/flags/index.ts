export { digestOfBuildFile } from '../record/stale';
export { languageOf } from '../project/languages';
export { expandResponseFiles, joinValues, withFolders } from './command-line';
