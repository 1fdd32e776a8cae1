import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { commandAfter } from '@fortlift/builds';
import {
  configName,
  contains,
  type FileChange,
  type FileVersion,
  locateProject,
  type Plan,
  recordAfter,
  recordName,
  recordText,
  relativePath,
  type Repair,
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
function firstConfig({ project, running }: Learnt, plan: Plan, options: TrialArguments): string {
  const given = options as Record<string, unknown>;
  const isAtRoot = project.root === process.cwd();
  const keys = lasting.filter((key) => isAtRoot || !/dirs|files|commands|exclude|omit/.test(key));
  const { stdin, ignore } = options;
  const runs = running.runs.map((run) => commandAfter(project, plan, run));
  const verify = lines({
    build: running.build && commandAfter(project, plan, running.build),
    run: runs.length > 1 ? runs : runs.at(0),
    stdin: stdin === undefined || stdin === '-' ? undefined : relativePath(project.root, path.resolve(stdin)),
    ignore,
  });
  const head = `# Settings of fortlift.\nversion = 1\n${lines(Object.fromEntries(keys.map((key) => [key, given[key]])))}`;
  return head + (verify && `\n[verify]\n${verify}`);
}

/** The plan, with the record of the build and the repairs, so that one `undo` takes all of it back. */
export function withSettings(
  plan: Plan,
  config: string,
  learnt: Learnt,
  repairs: Repair[],
  options: TrialArguments,
): Plan {
  const { root, record } = learnt.project;
  const present = (file: string): FileVersion | undefined =>
    existsSync(path.join(root, file)) ? { path: file, bytes: readFileSync(path.join(root, file)) } : undefined;
  const edited = plan.changes.find(({ after }) => after?.path === config)?.after ?? present(config);
  const old = edited ? Buffer.from(edited.bytes).toString() : firstConfig(learnt, plan, options);
  const fromConfig = repairs.map((repair) => ({
    ...repair,
    file: repair.file && path.posix.relative(path.posix.dirname(config), repair.file),
  }));
  const tables = repairs.length > 0 ? `${old.endsWith('\n') ? '' : '\n'}\n${repairTables(fromConfig)}` : '';

  const texts = new Map([[config, old + (old.includes('\r\n') ? tables.replaceAll('\n', '\r\n') : tables)]]);
  if (record) texts.set(recordName, recordText(recordAfter(record, plan)));
  const settings = [...texts].flatMap(([file, text]): FileChange[] => {
    const [before, bytes] = [present(file), Buffer.from(text)];
    return before && bytes.equals(before.bytes) ? [] : [{ before, after: { path: file, bytes }, codemods: ['build'] }];
  });
  return { ...plan, changes: [...plan.changes.filter(({ after }) => !after || !texts.has(after.path)), ...settings] };
}
