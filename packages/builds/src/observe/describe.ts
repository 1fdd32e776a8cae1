import type { Configuration, Project } from '@fortlift/engine';

const count = (n: number, one: string, many = `${one}s`): string => `${n} ${n === 1 ? one : many}`;

function some(names: Iterable<string>): string {
  const all = [...new Set(names)];
  return all.slice(0, 5).join(', ') + (all.length > 5 ? ` and ${all.length - 5} more` : '');
}

/** What was seen of a build, in a few lines for the terminal. */
export function describeConfiguration(configuration: Configuration, project: Project): string {
  const { compiles, targets, generated, outsideHeaders } = configuration;
  const sources = (language: string): Set<string> =>
    new Set(compiles.filter((compile) => compile.language === language).map(({ source }) => source));
  const [fortran, c] = [sources('fortran'), sources('c')];
  const programs = targets.filter(({ kind }) => kind === 'program').length;
  const used = new Set([...fortran, ...generated.map(({ from }) => from)]);
  const unbuilt = project.files.filter(({ language, path }) => language === 'fortran' && !used.has(path));
  const lines = {
    compiled: `${count(fortran.size, 'Fortran file')}${c.size ? ` and ${c.size} in C or C++` : ''}, with ${some(compiles.map(({ compiler }) => compiler))}`,
    linked: `${count(programs, 'program')}, ${count(targets.length - programs, 'library', 'libraries')}`,
    'made by the build': some(generated.map(({ path }) => path)),
    'outside headers': some(outsideHeaders),
    'outside libraries': some(targets.flatMap(({ libraries }) => libraries)),
    'not compiled': some(unbuilt.map(({ path }) => path)),
  };
  return Object.entries(lines)
    .map(([label, text]) => text && `  ${label}: ${text}\n`)
    .join('');
}
