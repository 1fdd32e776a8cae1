export type * from './plan';
export type * from './project';
export { nearness, SourceGraph } from './builds/source-graph';
