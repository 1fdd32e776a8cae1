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
