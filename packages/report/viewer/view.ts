import type { ReportData } from '../src/html/data';

/** What every view is drawn from: the report, the filters, and the address. */
export interface ViewState {
  data: ReportData;
  /** The files whose text is in the report. */
  known: Set<string>;
  /** Empty for all. */
  codemod: string;
  matchesFile(path: string | undefined): boolean;
  hideCosmetic: boolean;
  item?: string;
  line?: number;
  clearFilters: () => void;
}
