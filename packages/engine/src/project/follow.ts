import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { FileChange, Plan } from '../plan';
import { recordAfter } from '../record/follow';
import { recordName, recordText } from '../record/stored';
import type { LoadedProject } from './load';
import { byPath, contains, relativePath } from './paths';
import { matcher } from './patterns';

/** A file after the plan, and the file whose settings it should have. */
type Heir = [path: string, ancestor: string];

const literal = (file: string): string => `/${file.replace(/[\\*?[\]]/g, '\\$&')}`;

/** Patterns that pick the heirs of the files that these pick now, and no others. As few as possible are added. */
export function patternsAfter(patterns: string[], heirs: Heir[], root: string, folder: string): string[] {
  const matchesNow = matcher(patterns, root, folder);
  const wrong = (list: string[]): Heir[] => {
    const matches = matcher(list, root, folder);
    return heirs.filter(([file, ancestor]) => matches(file) !== matchesNow(ancestor));
  };
  let result = patterns;
  const suffixes = new Set(wrong(patterns).map(([file]) => path.posix.extname(file)));
  for (const pattern of suffixes.size > 0 ? patterns.filter((each) => /\.[^./]+$/.test(each)) : []) {
    for (const suffix of suffixes) {
      const tried = result.toSpliced(result.indexOf(pattern) + 1, 0, pattern.replace(/\.[^./]+$/, suffix));
      const [before, after] = [wrong(result), wrong(tried)];
      if (after.length < before.length && after.every((heir) => before.includes(heir))) result = tried;
    }
  }
  result = [...result, ...wrong(result).map(([file, ancestor]) => (matchesNow(ancestor) ? '' : '!') + literal(file))];
  const picks = (pattern: string, side: 0 | 1): boolean => {
    const matches = matcher([pattern.replace(/^!/, '')], root, folder);
    return heirs.some((heir) => matches(heir[side]));
  };
  return result.filter((pattern) => picks(pattern, 0) || !picks(pattern, 1));
}

const string = String.raw`"(?:\\.|[^"\\\n])*"|'[^'\n]*'`;
const listPattern = new RegExp(
  String.raw`^([ \t]*["']?(exclude|omit|files|f2py-sources)["']?[ \t]*=[ \t]*\[)((?:${string}|#.*|[\s,])*)\]`,
  'gm',
);

/** Rewrites the inside of a TOML list, and keeps its comments and the layout of what stays. */
function respelled(inside: string, old: string[], wanted: string[]): string {
  const separator = `,${/\r?\n[ \t]*(?=["'])/.exec(inside)?.[0] ?? ' '}`;
  const kept = old.filter((pattern) => wanted.includes(pattern));
  let [n, done] = [0, 0];
  return inside.replace(new RegExp(`#.*|(${string})([ \\t]*,[ \\t]*)?`, 'g'), (whole, item?: string, comma = '') => {
    if (item === undefined) return whole;
    const pattern = old[n++];
    const next = kept.find((each) => old.indexOf(each) >= n);
    const end = next === undefined ? wanted.length : wanted.indexOf(next);
    const items = wanted
      .slice(done, (done = Math.max(done, end)))
      .map((each) => (each === pattern ? item : JSON.stringify(each)));
    return items.length > 0 ? items.join(separator) + (comma as string) : '';
  });
}

function configAfter(text: string, { root, config, files }: LoadedProject, plan: Plan): string {
  const heirs = plan.changes.flatMap(({ before, after, companion }): Heir[] => {
    const origin = plan.changes.find((change) => !before && change.after?.path === companion)?.before?.path;
    const ancestor = before?.path ?? origin ?? companion;
    return after && ancestor && ancestor !== after.path ? [[after.path, ancestor]] : [];
  });
  const gone = new Set(plan.changes.flatMap(({ before, after }) => (before?.path === after?.path ? [] : before?.path)));
  const all = [...heirs, ...files.flatMap(({ path }): Heir[] => (gone.has(path) ? [] : [[path, path]]))];
  if (heirs.length === 0) return text;
  const overrides = [...config.overrides];
  const freed: string[] = [];
  const edited = text.replace(
    listPattern,
    (whole, head: string, key: 'exclude' | 'omit' | 'files' | 'f2py-sources', inside: string) => {
      const override = key === 'files' ? overrides.shift() : undefined;
      const old = (key === 'files' ? override?.files : config[key === 'f2py-sources' ? 'f2pySources' : key]) ?? [];
      // A new file is ours to edit, whatever holds for the file that it serves.
      const wanted = patternsAfter(
        old,
        override ? all : all.filter(([file, from]) => file === from || gone.has(from)),
        root,
        config.folder,
      );
      if (override?.form === 'fixed') {
        const matches = matcher(old, root, config.folder);
        freed.push(
          ...heirs.filter(([file, ancestor]) => matches(ancestor) && /\d$/.test(file)).map(([file]) => literal(file)),
        );
      }
      return wanted.join() === old.join() ? whole : `${head}${respelled(inside, old, wanted)}]`;
    },
  );
  const list = freed.map((file) => JSON.stringify(file)).join(', ');
  return freed.length === 0 ? edited : `${edited.trimEnd()}\n\n[[override]]\nfiles = [${list}]\nform = "free"\n`;
}

function withBuildAfter(text: string, { config }: LoadedProject, { newCommands }: Plan): string {
  const command = newCommands?.get(config.verify.build ?? '');
  const setting = new RegExp(String.raw`^([ \t]*build[ \t]*=[ \t]*)(?:${string})(?!["'])`, 'm');
  return command === undefined ? text : text.replace(setting, (_, key: string) => key + JSON.stringify(command));
}

/** Adds to a plan the changes that keep the patterns of fortlift.toml, and the record of the build, true. */
export function withSettingsMoved(plan: Plan, project: LoadedProject): Plan {
  const { root, record, configFile } = project;
  if (plan.changes.length === 0) return plan;
  const changes: FileChange[] = [];
  const update = (file: string, change: (text: string) => string): void => {
    const name = relativePath(root, file);
    if (!contains(root, file) || !existsSync(file) || plan.changes.some(({ after }) => after?.path === name)) return;
    const before = readFileSync(file);
    const after = Buffer.from(change(before.toString()));
    if (!after.equals(before))
      changes.push({ before: { path: name, bytes: before }, after: { path: name, bytes: after }, codemods: ['build'] });
  };
  if (record) update(path.join(root, recordName), () => recordText(recordAfter(record, plan)));
  if (configFile) update(configFile, (text) => withBuildAfter(configAfter(text, project, plan), project, plan));
  const side = ({ before, after }: FileChange): { path: string } => (before ?? after)!;
  return { ...plan, changes: [...plan.changes, ...changes].sort((a, b) => byPath(side(a), side(b))) };
}
