import type { BuildFlags } from '@fortlift/syntax';
import { classifyFlag, type FileChange, joinValues, type ProjectFile } from '@fortlift/engine';

/** How a file is read and typed, as gfortran and flang spell it. Include folders and D lines are left to the caller. */
export function gnuFlags(flags: BuildFlags): string[] {
  const { fixedLineLength: length, form, preprocess, promotions = {} } = flags;
  const realBytes = promotions['real:4'] ? 4 : flags.realBytes;
  const words = [
    length !== 72 && `-ffixed-line-length-${Number.isFinite(length) ? length : 'none'}`,
    form !== undefined && `-f${form}-form`,
    preprocess !== undefined && (preprocess ? '-cpp' : '-nocpp'),
    flags.unpadded === true && '-fno-pad-source',
    flags.backslash && '-fbackslash',
    realBytes > 4 && `-fdefault-real-${realBytes}`,
    realBytes > 4 && flags.doubleBytes === 8 && '-fdefault-double-8',
    flags.integerBytes === 8 && !promotions['integer:4'] && '-fdefault-integer-8',
    ...Object.entries(promotions).map(([type, bytes]) => `-f${type.replace(':', '-')}-${type.split(':')[0]}-${bytes}`),
    flags.staticLocals && '-fno-automatic',
  ];
  return [...words.filter((word) => word !== false), ...macroFlags(flags)];
}

export function macroFlags({ builtMacros, defines, undefines }: BuildFlags): string[] {
  return [
    ...Object.entries({ ...builtMacros, ...defines }).map(([name, value]) => `-D${name}=${value}`),
    ...undefines.map((name) => `-U${name}`),
  ];
}

/** Options of Intel and NVIDIA that gfortran has under another name. */
const translations: [RegExp, string][] = [
  [/^-convert[=:](big|little)_endian$/, '-fconvert=$1-endian'],
  [/^-M?byteswapio$/, '-fconvert=swap'],
  [/^-(Q?zero|Q?init[=:](.*,)?zero(,.*)?)$/, '-finit-local-zero'],
  [/^-([qQ]|fi)?openmp$|^-mp$/, '-fopenmp'],
  [/^-acc$/, '-fopenacc'],
  [/^-(Q?auto(matic)?|M?recursive)$/, '-frecursive'],
  [/^-(assume[=:](.*,)?nounderscore(,.*)?|nus)$/, '-fno-underscoring'],
  [/^-(assume[=:](.*,)?2underscores(,.*)?|Msecond_underscore)$/, '-fsecond-underscore'],
  [/^-(align[=:]nocommons|Mnodalign)$/, '-fno-align-commons'],
];
/** What `gnuFlags` and the include path say already, and what only steers the build. */
const spelledElsewhere =
  /^-([IDUJ]|Wp,|module|[co]$|x$|M[FTQ]$|MM?D$|f(fixed|free)-form|ffixed-line|fd-lines|fdefault-|freal-|finteger-|(no)?cpp$|f(no-)?(pad-source|backslash|automatic)$)/;
/** GNU drivers misread some foreign flags without complaint: -openmp as `-o penmp`. */
const gnuShaped =
  /^-(f(?!ast$|pe[\d:-]|p[-:p]|pconstant|imf-|ma$|tz$|trapuv|ltcons|no-alias|ixed|ree$)|O[\dsgf]|O$|[gWL]|l(?!ist$|ogo$)|m(?!p1?$|kl)|std=|pedantic|static$|pthread$|w$|-param|-coverage)/;

/**
 * A file's whole flags but for those that `gnuFlags` gives, in the spelling of gfortran and flang. `foreign` has
 * those of other compilers for which there is none.
 */
export function otherFlags(commandLine: string[]): { gnu: string[]; foreign: string[] } {
  const result = { gnu: [] as string[], foreign: [] as string[] };
  for (const option of joinValues(commandLine)) {
    const word = option.join('=').replace(/^\/(?=[\w-]+([:=].*)?$)/, '-');
    const [spelling, replacement = ''] = translations.find(([each]) => each.test(word)) ?? [];
    if (spelling) result.gnu.push(word.replace(spelling, replacement));
    else if (spelledElsewhere.test(option[0])) continue;
    else if (gnuShaped.test(word) || /^[^-].*\.(a|o|so|dylib)$/.test(word))
      result.gnu.push(option.join(word.startsWith('--') ? '=' : ''));
    else if (classifyFlag(option) !== 'modelled') result.foreign.push(option.join(' '));
  }
  return result;
}

/** For each file once a plan is applied, the file of today whose flags it is built with. */
export function ancestorsOf(files: ProjectFile[], changes: FileChange[]): Map<string, ProjectFile> {
  const ancestors = new Map(files.map((file) => [file.path, file]));
  const usual = files.find((file) => file.language === 'fortran');
  for (const { before, after, companion } of [...changes].sort((a, b) => Number(!a.before) - Number(!b.before))) {
    const ancestor = ancestors.get(before?.path ?? companion ?? '') ?? usual;
    if (ancestor && after) ancestors.set(after.path, ancestor);
  }
  return ancestors;
}

/** The flags of each file once a plan is applied. A renamed or new file has the form that its suffix implies. */
export function flagsAfter(files: ProjectFile[], changes: FileChange[]): Map<string, BuildFlags> {
  const flagsOf = (path: string, { flags }: ProjectFile): BuildFlags => ({
    ...flags,
    form: undefined,
    fixedLineLength: /\.f\d\d$/i.test(path) ? 72 : flags.fixedLineLength,
  });
  return new Map(
    [...ancestorsOf(files, changes)].map(([path, file]) => [
      path,
      file.path === path ? file.flags : flagsOf(path, file),
    ]),
  );
}
