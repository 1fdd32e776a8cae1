import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { initChanges } from '@fortlift/builds';
import {
  configName,
  contains,
  type Evidence,
  type FileChange,
  locateProject,
  type Plan,
  relativePath,
  repairTables,
  UserError,
} from '@fortlift/engine';
import type { TrialArguments } from '../trial-flags';
import type { Learnt } from './learn-build';

/** The flags that describe the project, and so must hold for `check` and the hook too. */
const lasting = ['fflags', 'fixed-line-length', 'include-dirs', 'define', 'undefine', 'skip', 'exclude', 'omit'].concat(
  ['compile-commands', 'external-wrappers', 'keep-symbols', 'interface-files'],
);

const lines = (table: Record<string, unknown>): string =>
  Object.entries(table)
    .map(([key, value]) => (value === undefined ? '' : `${key} = ${JSON.stringify(value)}\n`))
    .join('');

/** The configuration's path from the root. */
export function configPath(options: TrialArguments): string {
  const { root, configFile = path.join(root, configName) } = locateProject(options);
  if (contains(root, configFile)) return relativePath(root, configFile);
  throw new UserError(
    `migrate writes its repairs into ${options.config}, which lies outside the project`,
    `copy it to ${path.join(root, configName)}`,
  );
}

/** A first fortlift.toml, with what the command line said. Its paths hold only if it was given at the root. */
function firstConfig(
  { project, running }: Learnt,
  { build, buildAfter = build }: Evidence,
  options: TrialArguments,
): string {
  const given = options as Record<string, unknown>;
  const isAtRoot = path.resolve(project.root) === process.cwd();
  const keys = lasting.filter((key) => isAtRoot || !/dirs|files|commands|exclude|omit/.test(key));
  const { stdin, ignore } = options;
  const verify = lines({
    build: buildAfter,
    run: running.runs.length > 1 ? running.runs : running.runs.at(0),
    stdin: stdin === undefined || stdin === '-' ? undefined : relativePath(project.root, path.resolve(stdin)),
    ignore,
  });
  const head = `# Settings of fortlift.\nversion = 1\n${lines(Object.fromEntries(keys.map((key) => [key, given[key]])))}`;
  return head + (verify && `\n[verify]\n${verify}`);
}

/** The plan, with the record of the build and the repairs, so that one `undo` takes all of it back. */
export function withSettings(
  plan: Plan,
  file: string,
  learnt: Learnt,
  evidence: Evidence,
  options: TrialArguments,
): Plan {
  const { opened, configuration } = learnt;
  const absolute = path.join(plan.root, file);
  const before = existsSync(absolute) ? { path: file, bytes: readFileSync(absolute) } : undefined;
  const edited = plan.changes.find(({ after }) => after?.path === file)?.after ?? before;
  const old = edited ? Buffer.from(edited.bytes).toString() : firstConfig(learnt, evidence, options);
  const repairs = evidence.repairs.map((repair) => ({
    ...repair,
    file: repair.file && relativePath(path.dirname(absolute), path.join(plan.root, repair.file)),
  }));
  const tables = repairs.length > 0 ? `${old.endsWith('\n') ? '' : '\n'}\n${repairTables(repairs)}` : '';
  const bytes = Buffer.from(old + (old.includes('\r\n') ? tables.replaceAll('\n', '\r\n') : tables));

  const settings: FileChange[] = configuration
    ? initChanges(opened, configuration).filter(({ after }) => after?.path !== configName)
    : [];
  if (!before?.bytes.equals(bytes)) settings.push({ before, after: { path: file, bytes }, codemods: ['build'] });
  const replaced = new Set(settings.map(({ after }) => after?.path));
  return {
    ...plan,
    changes: [...plan.changes.filter(({ after }) => !after || !replaced.has(after.path)), ...settings],
  };
}
