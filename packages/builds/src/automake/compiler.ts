import { textOf, type BuildFile } from '../build-file';
import type { Automakefile } from './model';

const macro = (name: string): RegExp => new RegExp(`^[ \\t]*${name}\\b(\\([^)]*\\))?.*`, 'm');

/**
 * Automake compiles free form with FC and FCFLAGS, and fixed form with F77 and FFLAGS. The converted files must get
 * what they got before, whichever of these the user sets. Gives whether configure.ac could be made to do so.
 */
export function shareCompiler(configure: BuildFile, hadFixedForm: boolean): boolean {
  const { code } = configure;
  const [fixed, free, output] = ['AC_PROG_F77', 'AC_PROG_FC', 'AC_OUTPUT'].map((name) => macro(name).exec(code));
  if ((!fixed && !(free && hadFixedForm)) || code.includes('FC=$F77')) return free !== null;
  if (!output) return false;
  const isEverywhere = free !== null && !/^[ \t]/.test(free[0]);
  if (fixed && !isEverywhere) configure.insert(fixed.index + fixed[0].length, '\n: ${FC=$F77}\nAC_PROG_FC');
  // Flags that were meant for free form alone stay, behind those that the converted files need.
  const settings = ['FC=$F77', free ? 'FCFLAGS="$FFLAGS $FCFLAGS"' : 'FCFLAGS=$FFLAGS'];
  const lines = [
    '# The sources in free form were written for the compiler and flags of fixed form.',
    // Without AC_PROG_F77, another macro such as AX_BLAS may still have set up F77.
    ...(fixed ? settings : ['if test -n "$F77"; then', ...settings.map((line) => `  ${line}`), 'fi']),
  ];
  configure.insert(output.index, `${lines.join('\n')}\n\n`);
  return true;
}

/** Gives each variable of flags for fixed form its twin for free form. */
export function shareFlags(makefile: Automakefile): void {
  const names = new Set(makefile.assignments.map(({ name }) => name).filter((name) => name.endsWith('_FFLAGS')));
  const owners = ['AM', ...makefile.products.map(({ prefix }) => prefix)];
  const lines = [...names].flatMap((name) => {
    const twin = name.replace(/FFLAGS$/, 'FCFLAGS');
    const isShared = makefile.assignments.some(
      (each) => each.name === twin && textOf(each.value).includes(`(${name})`),
    );
    return isShared || !owners.includes(name.slice(0, -7))
      ? []
      : `${twin} ${makefile.has(twin) ? '+=' : '='} $(${name})`;
  });
  makefile.root.append(lines.length > 0 ? [lines.join('\n')] : []);
}
