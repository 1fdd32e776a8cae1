export { commitSeries, type SeriesStep } from './series';
