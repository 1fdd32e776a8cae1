import type { Plan, Project } from '@fortlift/engine';
import { BuildFiles } from './build-file';
import { readCMakeProjects } from './cmake/update';
import type { Listing } from './listings';
import { readMakefiles } from './make/read';
import { Moves } from './moves';

/** Whether a file may be linked into a program. Both are named by their old or their new paths. */
export type MayLink = (program: string, path: string) => boolean;

/**
 * Where several files define a procedure, only the project's own build says which one a program gets. A program that
 * it lists may take the files listed with it and those of any library. Any other program may take anything.
 */
export function ownLinks(project: Project, plan: Plan): MayLink {
  const moves = new Moves(project, plan);
  const files = new BuildFiles(project);
  const listings: Listing[] = [
    ...readMakefiles(files, moves).flatMap((model) => model.listings),
    ...readCMakeProjects(files, moves).flatMap((model) => [...model.targets.values()]),
  ];
  const names = (path: string): string[] => {
    const fate = moves.fateOf(path) ?? path;
    return [path, fate, ...moves.besides(fate), ...moves.newNeeds(fate)];
  };
  const contents = ({ members }: Listing): string[] => members.flatMap(({ source }) => names(source));
  const inLibraries = new Set(listings.filter((listing) => listing.isLibrary).flatMap(contents));
  const listed = new Map<string, Set<string>>();
  for (const listing of listings.filter(({ isLibrary }) => !isLibrary)) {
    const programs = new Set(
      listing.members.map(({ source }) => source).filter((path) => moves.before.get(path)!.program),
    );
    const [program] = programs;
    // Of several listings, such as a rule's prerequisites and its command, the fullest counts.
    const own = new Set(contents(listing));
    if (programs.size !== 1 || own.size <= (listed.get(program)?.size ?? 0)) continue;
    listed.set(program, own).set(moves.fateOf(program) ?? program, own);
  }
  return (program, path) => inLibraries.has(path) || (listed.get(program)?.has(path) ?? true);
}
