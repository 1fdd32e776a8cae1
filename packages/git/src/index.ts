export { commitSeries, type SeriesStep } from './series';
export { installHook } from './hook';
export { readStaged } from './staged';
