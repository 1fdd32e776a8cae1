import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { execute, gnuFlags, macroFlags } from '@fortlift/builds';
import { type ProjectFile, UserError } from '@fortlift/engine';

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
  /** Those that belong to another compiler. */
  dropped: string[];
}

/** Flags that `spellFlags` and the include path stand for, or that would send output elsewhere. */
const replaced = /^(-[IDUJ]|-module|-c$|-(f(fixed|free)-form|fixed|free)$|-fd-lines|-ffixed-line-length)/;
const takesValue = /^(-[IDUJLl]|-module(-dir)?)$/;
/** GNU drivers misread some foreign flags without complaint (-openmp as `-o penmp`), so only these shapes are tried. */
const gnuShaped = /^-([fOmgW]|std=|(no)?cpp$|pedantic|static|pthread$|w$)/;

/** Sorts the flags that the code is built with today into those that this compiler takes, and the rest. */
export async function sortUserFlags(words: string[], compiler: Compiler, root: string): Promise<UserFlags> {
  const flags: UserFlags = { compile: [], link: [], dropped: [] };
  const gnuLike = compiler.family === 'gnu' || compiler.family === 'flang';
  const accepts = async (word: string): Promise<boolean> => {
    const args = [...compiler.args, word, '-fsyntax-only', '-x', 'f95', '-'];
    const probe = await execute(compiler.command, args, { cwd: tmpdir(), stdin: Buffer.from('      end\n') });
    return probe.status === 0;
  };
  for (let i = 0; i < words.length; i++) {
    const word = takesValue.test(words[i]) ? words[i] + (words[++i] ?? '') : words[i];
    if (replaced.test(word)) continue;
    if (word.startsWith('-L')) flags.link.push(`-L${resolve(root, word.slice(2))}`);
    else if (/^-(l|Wl,)/.test(word)) flags.link.push(word);
    else if (/^[^-].*\.(a|o|so|dylib)$/.test(word)) flags.link.push(resolve(root, word));
    else if (!gnuLike) flags.compile.push(word);
    else if (/^-(q?openmp|fiopenmp|mp)$/.test(word)) flags.compile.push('-fopenmp');
    else if (gnuShaped.test(word) && (await accepts(word))) flags.compile.push(word);
    else flags.dropped.push(word);
  }
  return flags;
}
