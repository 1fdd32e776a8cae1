export * from './text';
export { type GraphFormat, renderGraph } from './graph';
export { renderHtml } from './html/page';
export { renderJson } from './json';
export { renderSarif } from './sarif';
