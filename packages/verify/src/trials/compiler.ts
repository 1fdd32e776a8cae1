import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { execute, gnuFlags, macroFlags, otherFlags } from '@fortlift/builds';
import { joinValues, type ProjectFile, UserError } from '@fortlift/engine';

type BuildFlags = ProjectFile['flags'];

export interface Compiler {
  command: string;
  /** Words that follow the command in $FC. */
  args: string[];
  family: 'gnu' | 'flang' | 'intel' | 'other';
}

const usualCompilers = ['gfortran', 'flang', 'flang-new', ...[22, 21, 20].map((n) => `flang-${n}`), 'flang-new-19'];

async function identify(commandLine: string): Promise<Compiler | undefined> {
  const [name, ...args] = commandLine.trim().split(/\s+/);
  const command = name.includes('/') ? resolve(name) : name;
  const answer = await execute(command, [...args, '--version'], { cwd: tmpdir(), timeoutSeconds: 60 });
  if (answer.cutShort) return undefined;
  const banner = answer.stdout.toString() + answer.stderr;
  if (/GNU Fortran/.test(banner)) return { command, args, family: 'gnu' };
  if (/flang/i.test(banner)) return { command, args, family: 'flang' };
  return { command, args, family: /\b(ifort|ifx)\b/i.test(banner) ? 'intel' : 'other' };
}

/** The compiler that was asked for, else $FC, else the first usual one that is installed. */
export async function findCompiler(requested: string | undefined = process.env.FC): Promise<Compiler> {
  for (const candidate of requested ? [requested] : usualCompilers) {
    const compiler = await identify(candidate);
    if (compiler) return compiler;
  }
  throw new UserError(
    requested
      ? `cannot run the Fortran compiler "${requested}"`
      : 'no Fortran compiler found: install gfortran or flang, or name one in $FC',
  );
}

/** Sets of flags to try in turn on a file that does not compile. -std=legacy is last: it also alters formatted input. */
export function leniencies(compiler: Compiler): string[][] {
  const mismatches = ['-fallow-argument-mismatch', '-fallow-invalid-boz'];
  return compiler.family === 'gnu' ? [[], mismatches, ['-std=legacy', ...mismatches]] : [[]];
}

/** How one file is read and typed, spelled for this compiler. Include folders are left to the caller. */
export function spellFlags(flags: BuildFlags, { family }: Compiler): string[] {
  if (family === 'gnu') return [...gnuFlags(flags), flags.debugLines ? '-fd-lines-as-code' : '-fd-lines-as-comments'];
  if (family === 'flang') return gnuFlags(flags);
  // Any other compiler gets the user's own flags, but for those that hold for some files only.
  const { fixedLineLength: length, form } = family === 'intel' ? flags : { fixedLineLength: 72, form: undefined };
  const margin = length > 72 ? ['-extend-source', length > 80 ? '132' : '80'] : [];
  return [...macroFlags(flags), ...margin, ...(form ? [`-${form}`] : [])];
}

export interface UserFlags {
  compile: string[];
  /** Libraries, which must follow the objects. */
  link: string[];
  /** Those that this compiler does not take, each with its value. */
  dropped: string[];
}

/** Flags that `spellFlags` and the include path stand for with any compiler, or that would send output elsewhere. */
const replaced = /^(-[IDUJ]|-module|-[co]$|-(fixed|free)$)/;

/** Sorts the flags that the code is built with today into those that this compiler takes, and the rest. */
export async function sortUserFlags(words: string[], compiler: Compiler, root: string): Promise<UserFlags> {
  const gnuLike = compiler.family === 'gnu' || compiler.family === 'flang';
  const { gnu, foreign } = gnuLike ? otherFlags(words) : { gnu: words, foreign: [] };
  const flags: UserFlags = { compile: [], link: [], dropped: foreign };
  const accepts = async (option: string[]): Promise<boolean> => {
    const args = [...compiler.args, ...option, '-fsyntax-only', '-x', 'f95', '-'];
    const probe = await execute(compiler.command, args, { cwd: tmpdir(), stdin: Buffer.from('      end\n') });
    return probe.status === 0;
  };
  for (const option of joinValues(gnu)) {
    const word = option.join('');
    if (replaced.test(option[0])) continue;
    if (word.startsWith('-L')) flags.link.push(`-L${resolve(root, word.slice(2))}`);
    else if (/^-(l|Wl,)/.test(word)) flags.link.push(word);
    else if (/^[^-].*\.(a|o|so|dylib)$/.test(word)) flags.link.push(resolve(root, word));
    else if (!gnuLike || (await accepts(option))) flags.compile.push(...option);
    else flags.dropped.push(option.join(' '));
  }
  return flags;
}
