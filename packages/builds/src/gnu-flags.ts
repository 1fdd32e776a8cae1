import type { BuildFlags } from '@fortlift/syntax';
import type { FileChange, ProjectFile } from '@fortlift/engine';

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

export function macroFlags({ defines, undefines }: BuildFlags): string[] {
  return [
    ...Object.entries(defines).map(([name, value]) => `-D${name}=${value}`),
    ...undefines.map((name) => `-U${name}`),
  ];
}

/** The flags of each file once a plan is applied. A renamed or new file has the form that its suffix implies. */
export function flagsAfter(files: ProjectFile[], changes: FileChange[]): Map<string, BuildFlags> {
  const flags = new Map(files.map((file) => [file.path, file.flags]));
  const usual = files.find((file) => file.language === 'fortran')?.flags;
  for (const { before, after, companion } of [...changes].sort((a, b) => Number(!a.before) - Number(!b.before))) {
    const inherited = flags.get(before?.path ?? companion ?? '') ?? usual;
    if (!inherited || !after || after.path === before?.path) continue;
    flags.set(after.path, {
      ...inherited,
      form: undefined,
      fixedLineLength: /\.f\d\d$/i.test(after.path) ? 72 : inherited.fixedLineLength,
    });
  }
  return flags;
}
