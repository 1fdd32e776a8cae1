import { realpathSync } from 'node:fs';
import path from 'node:path';
import { type LoadedProject, type Plan, relativePath } from '@fortlift/engine';
import { commitSeries, ignoreRevs, type SeriesStep, unbuildable } from '@fortlift/git';
import { codemodsIn, type LandingArguments, landingFlags, landingPlan, withOnly } from './landing';
import { projectFlags } from './project-flags';
import { tell } from './terminal';

/** Writes `final` as a series of commits. It is `rewrites`, perhaps with a fresh build or the settings. */
export async function commitPlan(
  project: LoadedProject,
  rewrites: Plan,
  final: Plan,
  options: LandingArguments,
): Promise<void> {
  const used = codemodsIn(rewrites);
  const upTo = (n: number): LoadedProject =>
    withOnly(
      project,
      used.slice(0, n + 1).map(({ id }) => id),
    );
  const steps = used.map(({ id, summary }, n): SeriesStep => ({
    message: `Apply fortlift ${id}\n\n${summary}\n`,
    laysOut: id === 'layout',
    movesUnits: id === 'external-to-module',
    plan: async () => (n === used.length - 1 ? rewrites : landingPlan(upTo(n), { listChanges: false, reparse: true })),
  }));
  const finalMessage = options.emitBuild
    ? 'Add a build of the converted code\n'
    : 'Keep the settings of the conversion\n';
  const cwd = realpathSync.native(options.cwd ?? process.cwd());
  const series = { steps, rewrites, final, finalMessage, cwd, options: choicesIn(options, cwd) };
  const commits = await commitSeries(project, series);
  if (commits.length === 0) return;
  for (const { id, subject, builds } of commits)
    tell(`${id.slice(0, 7)} ${subject}${builds ? '' : ' (does not build)'}\n`);
  tell(`To let git blame look past them: git config blame.ignoreRevsFile ${ignoreRevs}\n`);
  if (commits.some(({ builds }) => !builds))
    tell(`To pass over those that do not build: git bisect skip $(git rev-list --grep='${unbuildable}' HEAD)\n`);
  tell('To bring an open branch over: fortlift carry BRANCH --to NEW\nTo take the commits back: fortlift undo\n');
}

/** The paths and flags that bear on the result, in a form that is right in every clone. */
export function choicesIn(options: LandingArguments, cwd: string): Record<string, unknown> {
  const keys = ['paths', ...Object.keys({ ...projectFlags, ...landingFlags })]
    .filter((flag) => !['jobs', 'cache', 'verbose'].includes(flag))
    .map((flag) => flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()));
  const portable = (value: unknown): unknown =>
    path.isAbsolute(String(value)) ? relativePath(cwd, String(value)) || '.' : value;
  const pathKeys = ['paths', 'includeDirs', 'compileCommands', 'interfaceFiles', 'config'];
  return Object.fromEntries(
    Object.entries(options)
      .filter(([key, value]) => keys.includes(key) && value !== undefined && String(value) !== '')
      .map(([key, value]: [string, unknown]) => [
        key,
        !pathKeys.includes(key) ? value : Array.isArray(value) ? value.map(portable) : portable(value),
      ]),
  );
}
