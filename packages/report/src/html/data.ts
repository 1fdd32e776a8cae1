// What the page carries for its script. This file has no imports, since the browser's side reads it too.

export interface Spot {
  file: string;
  line: number;
}

export interface Note extends Spot {
  kind: 'withheld' | 'finding' | 'error';
  id: string;
  /** Its key in `causes`. */
  cause: string;
  message: string;
  hint?: string;
  related?: (Spot & { message: string })[];
}

export interface FileEntry {
  /** Its path before the run; for a new file, after. */
  path: string;
  newPath?: string;
  status: 'added' | 'deleted' | 'renamed' | 'modified' | 'unchanged';
  codemods: string[];
}

export interface SourceText {
  text: string;
  form: 'fixed' | 'free' | 'plain';
  /** The last column of fixed-form code; absent where there is no limit. */
  margin?: number;
}

/** Stored apart for each file, as JSON in gzip in base64, and unpacked only when that file is opened. */
export interface FileContent {
  before?: SourceText;
  after?: SourceText;
  rewrites: { id: string; line: number; message: string }[];
}

export interface Procedure {
  label: string;
  kind: string;
  spot?: Spot;
  callees: number[];
}

export interface EvidenceSection {
  title: string;
  entries: { text: string; details: string[]; warning?: string }[];
}

export interface ReportData {
  /** Only from `migrate`, which has written the changes. */
  evidence?: EvidenceSection[];
  title: string;
  totals: { label: string; before: number; after: number }[];
  renamedSymbols: number;
  codemods: { id: string; files: number; withheld: number }[];
  files: FileEntry[];
  notes: Note[];
  /** The title of each group of notes. */
  causes: Record<string, string>;
  procedures: Procedure[];
  variables: { owner: string; name: string; readers: number[]; writers: number[] }[];
}
