import type { Location } from './locate';

/** One file found in the work tree or the git index. */
export interface ListedFile {
  path: string;
  /** Ignored by git. It is no source, but something may include it, and its name is taken. */
  ignored?: boolean;
  /** Reached through a linked folder that lies outside the project. */
  foreign?: boolean;
  /** For a symbolic link, the path from the root of the file that it leads to in the end. */
  linkTo?: string;
  contentId?: string;
}

/** A project as something other than the work tree has it, such as the git index. */
export interface Snapshot {
  location: Location;
  files: ListedFile[];
  /** The content of the files whose copy in the work tree may differ. */
  overlay: Map<string, Uint8Array>;
  /** The files to judge. */
  focus: string[];
  /** Reads a file of settings, by its absolute path. */
  readText(file: string): Promise<string | undefined>;
}
