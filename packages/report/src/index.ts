export * from './text';
export { evidenceText } from './evidence';
export { type GraphFormat, renderGraph } from './graph';
export { renderHtml } from './html/page';
export { renderJson } from './json';
export { renderSarif } from './sarif';
