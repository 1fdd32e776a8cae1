import type { Repair } from './repairs';

/** What `migrate` tried, and what came of it. Plain data: the reports show it. */
export interface Evidence {
  /** The project's build command. Absent where the compiler was called directly. */
  build?: string;
  /** What that command must become, where it names sources itself. */
  buildAfter?: string;
  /** How often converted code was built, in whole or in part. */
  builds: number;
  /** Empty if only the build was checked. */
  runs: ComparedRun[];
  repairs: MadeRepair[];
  /** The checks under which the converted code also ran. */
  checks: ('address' | 'bounds')[];
  coverage?: Coverage;
  /** What else limits the evidence, or explains it. */
  notes: string[];
}

/** A command or a program that did the same before and after. */
export interface ComparedRun {
  subject: string;
  /** The exit code, or the name of a signal. */
  status: number | string;
  stdoutBytes: number;
  files: number;
  /** How often the original was run. */
  originalRuns: number;
  seconds: { before: number; after: number };
  setAside: SetAside[];
  /** Why it proves little, if so. */
  doubt?: string;
}

/** What was not compared, because it differs between runs of the original. */
export interface SetAside {
  /** `stdout`, or a file. */
  where: string;
  what: string;
  /** Of that output, from 0 to 1. */
  share: number;
  /** One line of each kind, with … for what varies. */
  samples: string[];
}

export interface MadeRepair extends Repair {
  /** `fortlift` and `unknown` may point to a fault of ours. */
  cause: 'overrun' | 'optimiser' | 'unset' | 'build' | 'fortlift' | 'unknown';
}

/** Counted in executable statements that the conversion wrote. */
export interface Coverage {
  statements: number;
  executed: number;
  /** The largest first. */
  unreached: { name: string; file: string; line: number; statements: number }[];
  /** Converted files that the build did not compile. Their statements count as not executed. */
  unbuilt: string[];
}
