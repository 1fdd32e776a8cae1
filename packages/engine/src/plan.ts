import type { Repair } from './repairs';

/** Everything that a run would do to a project. Making a plan writes nothing but the cache. */
export interface Plan {
  root: string;
  /** Sorted by path. */
  changes: FileChange[];
  /** Sorted by place. Places are in the files as they are before the run. */
  diagnostics: Diagnostic[];
  /** The Fortran files that are compiled (so no includes), before and after the run. */
  sources: { before: SourceOutline[]; after: SourceOutline[] };
  totals: { before: Totals; after: Totals };
  /** How many procedures and COMMON blocks lose their linker names. */
  renamedSymbols: number;
  /** What becomes of the recorded build commands that name sources. */
  newCommands?: Map<string, string>;
  /** Of settings that turned out to match nothing. */
  warnings?: string[];
}

export interface FileChange {
  /** Absent for a new file. */
  before?: FileVersion;
  /** Absent for a deleted file. */
  after?: FileVersion;
  /** The codemods that had a part in it. */
  codemods: string[];
  /** For a new file, the source that it was split from or serves, so that builds can list it beside that one. */
  companion?: string;
}

export interface FileVersion {
  path: string;
  bytes: Uint8Array;
  /** A symbolic link, whose bytes are its target. */
  link?: true;
}

export interface Place {
  file: string;
  line: number;
  column: number;
}

export interface Diagnostic {
  /** A rewrite that is made, one that is not, a likely bug in the user's code, or input that cannot be read. */
  kind: 'change' | 'withheld' | 'finding' | 'error';
  /** The codemod, the kind of finding, or the kind of error. */
  id: string;
  /** Which of that id's messages this is. */
  messageId: string;
  message: string;
  place: Place;
  /** What would unblock a withheld rewrite, or settle an error. */
  hint?: string;
  /** The other side of a mismatch. */
  related?: { place: Place; message: string }[];
  /** The source line of an error, to be shown with a caret under the column. */
  excerpt?: string;
  /** The program unit and the statement, without blanks or case: it stays the same when lines move. */
  anchor: string;
  /** The anchors of the same rewrite of other statements at this place, such as those that a codemod adds. */
  twins?: string[];
  /** Whether an earlier codemod wrote the statement, so that the anchor is not the user's own text. */
  isDerived?: true;
  /** For a change, what a repair would name to take it back. */
  within?: { file: string; procedure?: string };
}

/** What a build needs to know of one file. Names are in lower case. */
export interface SourceOutline {
  path: string;
  /** Modules that it defines and uses. A submodule counts as `parent:name`, and uses its parent. */
  defines: string[];
  uses: string[];
  /** The files that hold the external procedures, BLOCK DATA and submodules that it needs at link time. */
  links: string[];
  /** The files that it includes, at any depth. */
  includes: string[];
  /** The COMMON blocks that it declares, if any; '' is blank COMMON. */
  commons?: string[];
  /** Its main program's name; `main` where that has none. */
  program?: string;
}

/** Counts of legacy constructs. */
export interface Totals {
  fixedFormFiles: number;
  commonDeclarations: number;
  externalProcedures: number;
  implicitNames: number;
  dummiesWithoutIntent: number;
  goTos: number;
  /** Those that `common-to-module` writes count too. */
  equivalenceSets: number;
}

export interface PlanOptions {
  /** False leaves out the diagnostics of kind `change`, which only `check` and the reports list. */
  listChanges?: boolean;
  /** Rewrite and report these files only, though every editable file counts as open to edits. For the hook: the plan then holds diagnostics alone. */
  focus?: string[];
  /** Parse every new file again, and throw if one does not parse. */
  reparse?: boolean;
  /** What has been held back because the ways of a build disagree. Plans of one project that share it find that once. */
  heldBack?: Map<string, Repair>;
  onProgress?: (step: string, done: number, total: number) => void;
}

/** Calls and shared data. Nodes are referred to by their index. */
export interface Graph {
  procedures: { name: string; kind: 'program' | 'subroutine' | 'function' | 'unknown'; place?: Place }[];
  calls: { from: number; to: number; place: Place }[];
  /** `owner` is a COMMON block as `/name/`, or a module. */
  variables: { owner: string; name: string; readers: number[]; writers: number[] }[];
}
