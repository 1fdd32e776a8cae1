import type { LinkSet } from '@fortlift/semantics';

/** One way in which a source is compiled. */
export interface Compilation {
  /** The flags, with folders as from the root. */
  words: string[];
  /** The files or the setting that they were read from, the main one first. */
  from: string[];
  /** Flags that a build file has, with no telling to which sources they apply. They may add to the source's own. */
  isStray?: boolean;
}

/** What a reader of build files may know of a project. Paths are from the root. */
export interface BuildTree {
  root: string;
  paths: string[];
  /** The Fortran among them. */
  sources: string[];
  read(path: string): string | undefined;
}

export interface BuildReading {
  /** By source, with that of the default build first. */
  compilations: Map<string, Compilation[]>;
  links: LinkSet[];
}

export type BuildReader = (tree: BuildTree) => BuildReading;

export const withoutComments = (text: string): string => text.replace(/(^|\s)(#|dnl\b|rem\b).*/gim, '$1');

const includeLine = /^[ \t]*(?:#[ \t]*include[ \t]*["<]([^">\n]+)|include[ \t]*["']([^"'\n]+))/gim;

/** The headers that a source names, in any branch. It needs no flags, and so can serve to find them. */
export const includedNames = (text: string): string[] =>
  [...text.matchAll(includeLine)].map((match) => match[1] ?? match[2]);
