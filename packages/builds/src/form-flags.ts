import type { Project } from '@fortlift/engine';
import type { BuildFile, BuildFiles } from './build-file';
import type { Moves } from './moves';
import { removeWord } from './rename';

const fixedFormFlag = /(?<=[\s="'])(-ffixed-form|-fixed|-FI|-Mfixed|-qfixed(=\d+)?|-x +f77(-cpp-input)?)(?![^\s"'])/g;
const tooOld = /(?<=[\s=]|^)(g77|fort77|f2c)(?!\S)/gm;
/** NumPy has one setting for each source form. */
const numpySetting =
  /(extra_f77_compile_args\s*=\s*(?:\[[^\]]*\]|[\w.]+(?=\s*[,)])))|--f77(?:flags|exec)=(?:"[^"]*"|'[^']*'|[^\s"']+)|extra_f77_compile_args/g;

/** Keeps the flags of a build file fit for the sources of `scope` that are now in free form. */
export function updateFormFlags(file: BuildFile, scope: string[], moves: Moves): void {
  const { code } = file;
  const fixed = scope.filter((path) => !/\d\d$/.test(path) || /77$/.test(path));
  if (!fixed.some((path) => moves.moved.has(path))) return;
  for (const { index, 0: flag } of code.matchAll(fixedFormFlag)) {
    const isItem = /["']/.test(code[index - 1]) && /["']/.test(code[index + flag.length]);
    if (!isItem && fixed.every((path) => moves.moved.has(path)))
      removeWord({ file, start: index, end: index + flag.length });
    else file.keepsForm(fixed, `passes ${flag} to it`);
  }
  for (const { index, 0: flag } of code.matchAll(/-std=f(95|2003)\b/g))
    file.replace({ start: index, end: index + flag.length }, '-std=f2008');
  for (const { index, 0: setting, 1: keyword } of code.matchAll(numpySetting)) {
    // Outside a call it is a variable of that name, which counts where it is passed on.
    const before = code.slice(0, index);
    if (keyword && before.split('(').length === before.split(')').length) continue;
    const twin = setting.replace('f77', 'f90');
    if (code.includes(twin) && twin.includes('=')) continue;
    if (!twin.includes('=') || code.includes(twin.split(/\s*=/)[0]))
      file.keepsForm(fixed, 'compiles free form with other flags than fixed form');
    else file.insert(index + setting.length, keyword ? `,${gapBefore(code, index)}${twin}` : ` ${twin}`);
  }
  for (const { index, 0: word } of code.includes('gfortran') ? [] : code.matchAll(tooOld))
    file.report(index, 'old-compiler', `${word} does not take Fortran 2008`, 'use a current compiler and standard');
}

/**
 * A script that sets flags for a Makefile names no source, so no other update sees it. A flag there that forces fixed
 * form says nothing that the suffixes do not, and goes. Where it does say more, the files stay as they are.
 */
export function updateLooseFormFlags(project: Project, files: BuildFiles, moves: Moves): void {
  const sources = moves.before.sources.map(({ path }) => path);
  const forced = project.files.filter(({ flags, language }) => language === 'fortran' && flags.form === 'fixed');
  // With no record, a flag that could not be traced may be for any source in fixed form.
  const scope = project.record ? forced.map(({ path }) => path) : sources.filter((path) => !/\.f[09]\d$/i.test(path));
  if (!scope.some((path) => moves.moved.has(path))) return;
  const isRedundant = (project.record ? scope : sources).every((path) => /\.(f|for|fpp|ftn)$/i.test(path));
  for (const file of files.named(/^(make|config|build|compile)|\.(mk|t?csh|sh)$/i)) {
    if (file.sources.size > 0 || file.change()) continue;
    for (const { index, 0: flag } of file.code.matchAll(fixedFormFlag)) {
      if (!isRedundant || !files.mayEdit(file)) file.keepsForm(scope, `passes ${flag} to it`);
      else file.replace({ start: index, end: index + flag.length }, flag.endsWith('cpp-input') ? '-cpp' : '');
    }
    file.commit();
  }
}

/** A line break where the word at `at` begins its line, and else a blank. */
const gapBefore = (text: string, at: number): string => /\n[ \t]*$/.exec(text.slice(0, at))?.[0] ?? ' ';
