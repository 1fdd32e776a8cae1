import { posix } from 'node:path';
import type { Diagnostic, FileChange, Plan, Project } from '@fortlift/engine';
import { updateAutomake } from './automake/update';
import { type BuildFile, BuildFiles } from './build-file';
import { updateCMake } from './cmake/update';
import { type Limit, unchangeable } from './fit/limit';
import { limitsFromAbove, limitsFromRecord } from './fit/unread';
import { updateLooseFormFlags } from './form-flags';
import { keepInGit } from './ignored';
import { renewDependencies, updateMakefiles } from './make/update';
import { updateMeson } from './meson';
import { Moves } from './moves';
import { updateCommand, updateScripts } from './script/update';

export function withExtras(plan: Plan, changes: FileChange[], diagnostics: Diagnostic[]): Plan {
  const pathOf = ({ before, after }: FileChange): string => (before ?? after)!.path;
  const order = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
  const byPlace = ({ place: a }: Diagnostic, { place: b }: Diagnostic): number => order(a.file, b.file);
  return {
    ...plan,
    changes: [...plan.changes, ...changes].sort((a, b) => order(pathOf(a), pathOf(b))),
    diagnostics: [...plan.diagnostics, ...diagnostics.sort((a, b) => a.place.line - b.place.line)].sort(byPlace),
  };
}

/** A build file that compiles Fortran in a way that we cannot follow is taken to build what no other does. */
function limitUnseen(file: BuildFile, moves: Moves, built: ReadonlySet<string>): void {
  const unbuilt = moves.before.sources.map(({ path }) => path).filter((path) => !built.has(path));
  const below = unbuilt.filter((path) => !posix.relative(file.folder, path).startsWith('../'));
  const files = 2 * built.size < moves.before.sources.length && below.length === 0 ? unbuilt : below;
  for (const inability of unchangeable(files)) file.limit(inability, 'may build it, in a way that cannot be updated');
}

/** A build file that may not be edited stays right if its sources keep their names, and then their order. */
function limitClosed(file: BuildFile, moves: Moves): void {
  const [names, additions, order] = unchangeable([...file.sources]);
  const isMoved = (path: string): boolean => moves.moved.has(path) || moves.besides(path).length > 0;
  const gone = [...moves.moved.keys()].filter((path) => file.original.includes(posix.basename(path)));
  const wanted = [...file.sources].some(isMoved) ? [names, additions] : gone.length > 0 ? [] : [additions, order];
  for (const inability of [...wanted, { cannot: 'rename' as const, files: gone }])
    file.limit(inability, 'builds it, and is not among the files that may be edited');
  file.revert();
}

/** The plan with the edits that keep the project's builds working, and what they cannot be brought to do. */
export function updateBuilds(
  project: Project,
  plan: Plan,
  moves = new Moves(project, plan),
): { plan: Plan; limits: Limit[] } {
  const files = new BuildFiles(project);
  const limits: Limit[] = [];
  const commands = files.commands.map((command) => updateCommand(command, moves));
  if (plan.changes.length === 0) renewDependencies(files, moves);
  else {
    for (const update of [updateMakefiles, updateAutomake, updateCMake, updateMeson, updateScripts])
      update(files, moves);
    updateLooseFormFlags(project, files, moves);
    const built = new Set([...files.opened.values(), ...commands].flatMap((file) => [...file.sources]));
    limits.push(...limitsFromRecord(project, moves, built), ...limitsFromAbove(project, moves));
    // What the record shows to be built has its limits from there.
    for (const { source } of project.record?.configurations.flatMap(({ compiles }) => compiles) ?? [])
      built.add(source);
    for (const file of files.opened.values()) if (file.isOpaque) limitUnseen(file, moves, built);
    keepInGit(project, files, moves);
  }
  const all = [...files.opened.values()];
  for (const file of all)
    if (file.change() && (!files.mayEdit(file) || moves.changed.has(file.path))) limitClosed(file, moves);
  const changes = all.flatMap((file) => file.change() ?? []);
  const diagnostics = all.flatMap((file) => file.diagnostics);
  const edited = commands.filter((command) => command.change());
  const newCommands =
    edited.length > 0 ? { newCommands: new Map(edited.map(({ original, text }) => [original, text])) } : {};
  return {
    plan: { ...withExtras(plan, changes, diagnostics), ...newCommands },
    limits: [...limits, ...[...all, ...commands].flatMap((file) => file.limits)],
  };
}
