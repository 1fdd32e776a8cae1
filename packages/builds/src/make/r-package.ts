import { posix } from 'node:path';
import { BuildFile, textOf, type BuildFiles } from '../build-file';
import type { Moves } from '../moves';
import { dependenciesHeading, type MakeModel } from './model';

/** What `R CMD INSTALL` does in `src`, in make's words. */
const rules = `OBJECTS ?= $(addsuffix .o,$(basename $(wildcard *.f *.f90 *.f95)))
package.so: $(OBJECTS)
\t$(SHLIB_LINK) -o $@ $(OBJECTS)
${['f', 'f90', 'f95'].map((suffix) => `%.o: %.${suffix}\n\t$(FC) $(PKG_FFLAGS) -c $<\n`).join('')}`;

export const impliedByR = ({ path }: BuildFile): BuildFile =>
  new BuildFile(`${path}, with R's rules,`, Buffer.from(rules));

/** The Makevars files of each R package that has no Makefile. One that lacks a Makevars gets an empty one. */
export function makevarsOf(files: BuildFiles, moves: Moves): BuildFile[] {
  return files.named(/^DESCRIPTION$/).flatMap(({ folder, text }) => {
    const inSource = (name: string): string => posix.join(folder, 'src', name);
    const hasFortran = moves.before.sources.some(({ path }) => posix.dirname(path) === inSource('.'));
    if (
      !/^Package:/m.test(text) ||
      !hasFortran ||
      ['Makefile', 'Makefile.in'].some((name) => files.has(inSource(name)))
    )
      return [];
    const general =
      files.open(inSource('Makevars.in')) ?? files.open(inSource('Makevars')) ?? files.create(inSource('Makevars'));
    return [general, ...['Makevars.win', 'Makevars.ucrt'].flatMap((name) => files.open(inSource(name)) ?? [])];
  });
}

/** R reads Makevars first, so its first target would be all that is made. Gives the rule that prevents that. */
export function goalForR({ root, implied, statements }: MakeModel): string[] {
  const block = root.text.includes(dependenciesHeading) ? root.text.indexOf(dependenciesHeading) : Infinity;
  const hasRule = statements.some(
    (each) => each.kind === 'rule' && each.file === root && each.start < block && !textOf(each).startsWith('.'),
  );
  return implied && !hasRule ? ['all: $(SHLIB)'] : [];
}

/** R gives free form PKG_FCFLAGS in place of PKG_FFLAGS, where that is set. */
export function limitFlagsOfR({ root, implied, expander }: MakeModel): void {
  const [fixed, free] = ['PKG_FFLAGS', 'PKG_FCFLAGS'].map((name) =>
    expander
      .variable(name)
      .map(({ text }) => text)
      .join(' '),
  );
  if (!implied || free === '' || free === fixed) return;
  root.keepsForm([...root.sources], 'compiles free form with other flags than fixed form');
}
