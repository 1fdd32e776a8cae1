import type { Span } from '../build-file';
import type { Listing, Member, Value } from '../listings';

/** One command of a script, or one list of sources, with all that it is given each time that it is reached. */
export interface Step extends Listing {
  /** The sources that it compiles, in order. */
  compiles: Member[];
  /** Steps with the same value find each other's modules. */
  place: string;
  /** Whether it is a command that compiles one source, and nothing else is on its line. */
  isOwnLine: boolean;
}

/** A build that is a sequence of steps, read against one version of the project. */
export interface Script {
  steps: Step[];
  /** The words that may name files, without those of commands that remove files. */
  names: Span[];
  /** What its commands remove, each as a path from the root. */
  removed: Value[];
  /** The sources that it joins into one, by the name of that one. */
  joined: Map<string, Member[]>;
  /** The files that it copies or filters to another name. */
  copied: string[];
  /** The stretches of text within which names may change places. */
  lists: Span[];
  /** Words beside which nothing may be put, by key. */
  pinned: Set<string>;
  /** Whether it compiles something that could not be worked out. */
  isOpaque: boolean;
  /** Whether the tool that it drives finds the order of modules. */
  ordersModules: boolean;
  /** The text that makes a list of several words out of one. */
  joinAfter(word: Span, names: string[]): string;
  remove(word: Span): void;
}
