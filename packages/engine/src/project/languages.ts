import type { ProjectFile } from '../project';

const fixedSuffix = /\.(f|for|ftn|f77|fpp)$/i;
const freeSuffix = /\.(f90|f95|f03|f08|f18|f23|cuf)$/i;
const cSuffix = /\.(c|h|cc|cpp|cxx|c\+\+|hh|hpp|hxx|cu)$/i;

export function languageOf(file: string): ProjectFile['language'] {
  // Hidden files are editors' locks and macOS resource forks, whatever their suffix.
  if (file[file.lastIndexOf('/') + 1] === '.') return 'other';
  if (fixedSuffix.test(file) || freeSuffix.test(file)) return 'fortran';
  return cSuffix.test(file) ? 'c' : 'other';
}

export function hasFreeFormSuffix(file: string): boolean {
  return freeSuffix.test(file);
}

export function withoutFortranSuffix(file: string): string {
  return file.replace(fixedSuffix.test(file) ? fixedSuffix : freeSuffix, '');
}
