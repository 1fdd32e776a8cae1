/**
 * What `fortlift init` saw the project's build do. Paths are from the project's root, with forward slashes, and are
 * absolute only for what lies outside it, such as a system header. Symbols are spelled as in C: `dgemm_`.
 */
export interface BuildRecord {
  configurations: Configuration[];
}

/** One run of one build command. */
export interface Configuration {
  /** A shell command, run at the root. It tells the configurations apart. */
  command: string;
  /** In the order in which they began. A source that is built in two ways is here twice. */
  compiles: Compile[];
  /** In the order in which they began. */
  targets: Target[];
  /** The sources and headers that were read by a compiler, and that the build itself had made. */
  generated: GeneratedFile[];
  /** The headers from outside the project that Fortran sources include, such as mpif.h. */
  outsideHeaders: string[];
  /** A digest of each build file, to tell when the record is out of date. */
  buildFiles: Record<string, string>;
}

export interface Compile {
  /** The project's own file, also where the compiler was given a copy of it. Else a generated or outside file. */
  source: string;
  /** The copy, link or preprocessed text that the compiler was given in place of the source. */
  through?: string;
  language: 'fortran' | 'c';
  /** As the build calls it, without its folder: `gfortran`, `mpif90`. */
  compiler: string;
  /**
   * All but the input, the output and where modules go, with response files read, with what a wrapper adds, and
   * with the macros of a separate preprocessing step. Folders are joined to their option: `-Isrc/include`.
   */
  flags: string[];
  /** Unique in its configuration: a name that the build uses again gets `#2`, `#3`. */
  object: string;
  /** For C and C++, the symbols that the object defines and those that it needs, where they could be read. */
  defines?: string[];
  needs?: string[];
}

export interface Target {
  kind: 'archive' | 'shared' | 'program';
  /** Unique in the same way as an object. */
  output: string;
  /** The objects of compiles and the outputs of other targets, in the order given. */
  inputs: string[];
  /** What else was linked, and not built here: `-lblas`, or a path. */
  libraries: string[];
  /** The Fortran symbols that its objects need and that nothing among its inputs defines. */
  imports: string[];
}

export interface GeneratedFile {
  path: string;
  how: 'link' | 'copy' | 'preprocessed' | 'generated';
  /** The project's file that it comes from, where that is known. */
  from?: string;
  /** Of a short header that the build writes, so that a clean tree can be analysed. One character for each byte. */
  text?: string;
}
