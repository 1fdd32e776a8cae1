import type { BuildRecord } from '../record/record';

/** How source files are read. Folders are relative to the working folder, or to the configuration file. */
export interface SourceOptions {
  /** The flags that the code is built with, in the spelling of gfortran, Intel or flang. */
  fflags?: string;
  /** The last column of fixed-form code; 0 where there is no limit. */
  fixedLineLength?: number;
  form?: 'fixed' | 'free';
  includeDirs?: string[];
  /** `NAME` or `NAME=VALUE`. */
  define?: string[];
  undefine?: string[];
}

/** What both the command line and `fortlift.toml` can say. */
export interface ProjectOptions extends SourceOptions {
  only?: string[];
  skip?: string[];
  /** Patterns, as in .gitignore, of files that are analysed but never edited. */
  exclude?: string[];
  /** Patterns of files that are no part of the project. */
  omit?: string[];
  compileCommands?: string;
  /** False ignores the flags in Makefiles and other build files. */
  buildFlags?: boolean;
  jobs?: number;
  cache?: boolean;
  externalWrappers?: boolean;
  keepSymbols?: string[];
  /** Patterns of sources that f2py parses. */
  f2pySources?: string[];
  interfaceFiles?: string[];
  baseline?: string;
}

export interface LoadOptions extends ProjectOptions {
  /** The files and folders that may be edited. The default is the working folder. */
  paths?: string[];
  cwd?: string;
  /** A configuration file to read in place of the nearest `fortlift.toml`. */
  config?: string;
  /** Read the git index in place of the work tree. */
  staged?: boolean;
  /** A record of the build, to be read in place of the project's own. */
  record?: BuildRecord;
}
