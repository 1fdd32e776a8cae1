import type { Item } from './items';

/** A header that is not the project's to change. Its text stays where it is, and may be another tomorrow. */
export interface ForeignHeader {
  /**
   * A `library` such as MPI brings its own version. The `build` generates it, or chooses it from several. `others` keep
   * it or read it too: it is outside the project, excluded, installed, or included by code that is not converted.
   */
  owner: 'library' | 'build' | 'others';
  /** How we know, as a clause about "it". */
  reason: string;
  /** Its path, and those of the files that may take its place. */
  versions: string[];
  /** The COMMON blocks in any version. */
  commons: string[];
  /** The names in any version. Those of procedures have to stay external. */
  names: string[];
  /** The names that the versions do not declare alike. `all` if they differ in more than declarations. */
  doubts: string[] | 'all';
  /** The version that is read in its place, so that all sources of one program agree on one. */
  standIn?: string;
}

/** The foreign header that an item stands in, if it does. */
export function foreignHeaderOf(item: Item): ForeignHeader | undefined {
  return item.parent?.included?.foreign;
}
