import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import type { Plan, Project } from '@fortlift/engine';
import { stemOf, withoutSuffix } from '../file-index';
import { ancestorsOf, flagsAfter, gnuFlags, otherFlags } from '../gnu-flags';
import { ownLinks } from '../own-links';
import { SourceGraph } from '../source-graph';

/** What any build of the converted project must say. */
export interface BuildOutline {
  name: string;
  graph: SourceGraph;
  /** Each with its Fortran sources in an order of compilation. */
  programs: { name: string; main: string; sources: string[] }[];
  /** The sources that no program needs, with what they use. */
  library: string[];
  cSources: string[];
  includeDirs: string[];
  /** The flags that all files share, and the further ones of single files. */
  flags: string[];
  flagsOf: Map<string, string[]>;
  /** What the user's flags link. */
  libraries: string[];
  /** The flags of another compiler that gfortran has no match for. */
  foreign: string[];
}

export const isCSource = (path: string): boolean => /\.(c|cc|cpp|cxx|c\+\+|C)$/.test(path);

export function hasCMain(file: string): boolean {
  return /^\s*((int|void)\s+)?main\s*\(/m.test(readFileSync(file, 'latin1'));
}

const identifier = (text: string): string => text.replace(/[^\w-]+/g, '_');
const isLinkFlag = (flag: string): boolean => /^(-[lL]|-Wl,|[^-].*\.(a|o|so|dylib)$)/.test(flag);

export function outlineBuild(project: Project, plan: Plan): BuildOutline {
  const { after: sources } = plan.sources;
  const graph = new SourceGraph(sources);
  const name = identifier(posix.basename(project.root)) || 'project';
  const mayLink = ownLinks(project, plan);
  const mains = sources.filter((source) => source.program);
  const folders = new Set(project.files.map(({ path }) => path.split('/')[0]));
  const names = mains.map(({ path, program }) =>
    program === 'main' ? identifier(stemOf(path)) : identifier(program!),
  );
  const isTaken = (each: string): boolean =>
    names.indexOf(each) !== names.lastIndexOf(each) ||
    folders.has(each) ||
    ['all', 'clean', 'test', 'install', 'help', 'build'].includes(each);
  const programs = mains.map(({ path }, n) => ({
    name: isTaken(names[n]) ? `${identifier(withoutSuffix(path))}_exe` : names[n],
    main: path,
    sources: graph.linkClosure([path], (other) => mayLink(path, other)),
  }));
  const used = new Set(programs.flatMap((program) => program.sources));
  const unused = sources.map((source) => source.path).filter((path) => !used.has(path));
  const library = graph.linkClosure(unused).filter((path) => !graph.get(path)!.program);

  const c = project.files.filter((file) => file.language === 'c').map((file) => file.path);
  const cSources = c.filter((path) => isCSource(path) && !hasCMain(`${project.root}/${path}`));
  const flags = flagsAfter(project.files, plan.changes);
  const ancestors = ancestorsOf(project.files, plan.changes);
  const others = sources.map(({ path }) => otherFlags(ancestors.get(path)?.commandLine ?? []));
  const spelled = new Map(
    sources.map(({ path }, n) => {
      const own = flags.get(path);
      const modelled = own ? [...gnuFlags(own), ...(own.debugLines ? ['-fd-lines-as-code'] : [])] : [];
      return [path, [...modelled, ...others[n].gnu.filter((flag) => !isLinkFlag(flag))]];
    }),
  );
  const shared = [...spelled.values()].reduce(
    (common, own) => common.filter((flag) => own.includes(flag)),
    [...spelled.values()][0] ?? [],
  );
  const elsewhere = sources.flatMap(({ path, includes }) => [
    ...(flags.get(path)?.includeDirs ?? []),
    ...includes.map(posix.dirname).filter((folder) => folder !== posix.dirname(path)),
  ]);
  return {
    name,
    graph,
    programs,
    library,
    cSources,
    includeDirs: [
      ...new Set([
        ...elsewhere,
        ...(cSources.length > 0 ? c.filter((path) => !isCSource(path)).map(posix.dirname) : []),
      ]),
    ],
    flags: shared,
    libraries: [...new Set(others.flatMap(({ gnu }) => gnu.filter(isLinkFlag)))],
    foreign: [...new Set(others.flatMap(({ foreign }) => foreign))],
    flagsOf: new Map([...spelled].map(([path, own]) => [path, own.filter((flag) => !shared.includes(flag))])),
  };
}
