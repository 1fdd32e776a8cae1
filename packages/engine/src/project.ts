import type { LinkSet } from '@fortlift/semantics';
import type { BuildFlags } from '@fortlift/syntax';
import type { BuildRecord } from './record/record';
import type { Repair } from './repairs';
import type { Style } from './style';

/** All the code that the analysis must see. Plain data, so that it can be sent to a thread. */
export interface Project {
  /** Absolute. Every other path is relative to it, with forward slashes. */
  root: string;
  /** Sorted by path. */
  files: ProjectFile[];
  /** Content that replaces what is on disk, such as the staged version of a file. */
  overlay: Map<string, Uint8Array>;
  settings: Settings;
  constraints?: Constraint[];
  /** What `fortlift init` saw the build do. */
  record?: BuildRecord;
  /** The sources that are linked together, by the record or by the build files. */
  linkSets?: LinkSet[];
}

export interface ProjectFile {
  path: string;
  /** `other` files are read only when something includes them; `c` covers C and C++ sources and headers. */
  language: 'fortran' | 'c' | 'other';
  /** False outside the paths that the user named, and for excluded files. */
  editable: boolean;
  /** Why it is no source, whatever its suffix: git ignores it, or the user omits it. */
  leftOut?: 'ignored' | 'omitted';
  /** Files with equal flags share one object. */
  flags: BuildFlags;
  /** The other ways in which it is built, where they change what it means. */
  variants?: BuildFlags[];
  /** Its whole flags, from the build and from the user, as they would be given at the root. */
  commandLine?: string[];
  /** Changes whenever the content does (a git blob id), so that the cache can answer without a read. */
  contentId?: string;
}

export interface Settings {
  /** Codemod ids; empty means all. */
  only: string[];
  skip: string[];
  jobs: number;
  cache: boolean;
  /** Keep the linker name of every procedure that moves into a module. */
  externalWrappers: boolean;
  /** Procedures and COMMON blocks (as `/name/`) that code outside the project knows by linker name. */
  keepSymbols: string[];
  /** Sources that f2py parses, besides those that directives and build files show. */
  f2pySources?: string[];
  /** Fortran files of INTERFACE blocks that describe routines with no source. */
  interfaceFiles: string[];
  /** Module variables, as `module name`, that an earlier conversion made. Where there is a choice, they keep their names. */
  keptNames?: string[];
  /** Rewrites that are not to be made. */
  repairs?: Repair[];
  style: Style;
}

/** Something that the project's build could not follow, so that a plan must not do it. */
export interface Constraint {
  /**
   * - `read`: taking a file for a source at all.
   * - `edit`: any change to a file.
   * - `rename`: giving a file another name, or deleting it.
   * - `split`: moving a source's units to a new file.
   * - `use`: a new USE, in the source `user`, of a module in this source.
   * - `module`: making the module of this name, for which the build has no place.
   */
  forbids: 'read' | 'edit' | 'rename' | 'split' | 'use' | 'module';
  subject: string;
  user?: string;
  /** Reads well after "because". */
  reason: string;
}
