/** What the compiler's flags say about how one source file is read and built. */
export interface BuildFlags {
  /** Last column of fixed-form code; `Infinity` where there is no limit. */
  fixedLineLength: number;
  /** Overrides the source form that the suffix implies. */
  form?: 'fixed' | 'free';
  /** Overrides whether the suffix asks for the C preprocessor. */
  preprocess?: boolean;
  /** Whether a line with D in column 1 is code. Otherwise it is a comment. */
  debugLines: boolean;
  /** Whether a backslash starts an escape in a string. */
  backslash: boolean;
  /** Bytes in a default REAL, a DOUBLE PRECISION, and a default INTEGER or LOGICAL. */
  realBytes: number;
  doubleBytes: number;
  integerBytes: number;
  /** Kinds that the compiler replaces even where they are written out, as in `{ 'real:4': 8 }`. */
  promotions?: Record<string, number>;
  /** Whether a constant that is continued in fixed form goes on where its line ends, and not at the margin. */
  unpadded?: boolean;
  /** Whether locals keep their values between calls (-fno-automatic, -save). */
  staticLocals: boolean;
  /** Bytes above which a local is static (-fmax-stack-var-size). Left out, the compiler's own limit holds. */
  stackLimit?: number;
  /** Whether locals of any size are on the stack (-frecursive, -auto). `staticLocals` wins over it. */
  stackLocals?: boolean;
  /** Whether OpenMP or OpenACC directives count. That puts all locals on the stack too, unless `stackLimit` is given. */
  threaded?: boolean;
  /** Whether locals start with a value that the compiler gives them (-finit-local-zero, -finit-real=…, -zero). */
  presetLocals?: boolean;
  /** How symbols are made from names, if not by adding one underscore (-fno-underscoring, -fsecond-underscore). */
  underscoring?: 'none' | 'second';
  /** Whether f2py parses the file, which knows less Fortran than a compiler and reads declarations as orders. */
  readByF2py?: boolean;
  /** Whether COMMON has no padding between its members (-fno-align-commons). */
  packedCommons?: boolean;
  /** Whether a call may disagree with a procedure in its own file (-fallow-argument-mismatch, -std=legacy). */
  lenientCalls?: boolean;
  /** Folders searched for includes, relative to the project root or absolute. */
  includeDirs: string[];
  /** Macros known to be defined, or known not to be. Every other macro may be either. */
  defines: Record<string, string>;
  undefines: string[];
  /** The values that the build gives to macros. Unlike `defines`, they settle no #if. */
  builtMacros?: Record<string, string>;
}

export const defaultFlags: BuildFlags = {
  fixedLineLength: 72,
  debugLines: false,
  backslash: false,
  realBytes: 4,
  doubleBytes: 8,
  integerBytes: 4,
  staticLocals: false,
  includeDirs: [],
  defines: {},
  undefines: [],
};
