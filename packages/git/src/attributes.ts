import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { type FileChange, gitTop, isUnder, matcher, type Plan, type Project, relativePath } from '@fortlift/engine';

const name = '.gitattributes';

/** Paths from the folder of the attributes file. */
type Rename = [from: string, to: string];

/**
 * Adds to a plan the lines that give renamed files the attributes that they had, such as their line ends. A file above
 * the project cannot be written, so what it says is repeated in the project's own.
 */
export function withAttributes(project: Project, plan: Plan): Plan {
  const { root } = project;
  const renames = plan.changes.flatMap(({ before, after }): Rename[] =>
    before && after && before.path !== after.path ? [[before.path, after.path]] : [],
  );
  if (renames.length === 0) return plan;
  const own = project.files.filter((file) => path.posix.basename(file.path) === name).map((file) => file.path);
  const changes = [...new Set([name, ...own])].flatMap((file): FileChange[] => {
    const folder = file.slice(0, -name.length);
    const inside = renames
      .filter(([from]) => from.startsWith(folder))
      .map(([from, to]): Rename => [from.slice(folder.length), to.slice(folder.length)]);
    const bytes = own.includes(file) ? readFileSync(path.join(root, file)) : undefined;
    const lines = bytes?.toString().split(/(?<=\n)/) ?? [];
    const inherited = file === name ? linesAbove(root) : [];
    const all = [...inherited, ...lines];
    const text = [
      ...inherited.flatMap((line) => followers(line, inside, all)),
      ...lines.flatMap((line) => {
        const added = followers(line, inside, all);
        return added.length > 0 ? [terminated(line), ...added] : [line];
      }),
    ].join('');
    if (text === lines.join('')) return [];
    const after = { path: file, bytes: Buffer.from(text) };
    return [{ before: bytes && { path: file, bytes }, after, codemods: ['build'] }];
  });
  const pathOf = ({ before, after }: FileChange): string => (before ?? after)!.path;
  return { ...plan, changes: [...plan.changes, ...changes].sort((a, b) => (pathOf(a) < pathOf(b) ? -1 : 1)) };
}

const terminated = (line: string): string => (line.endsWith('\n') ? line : `${line}\n`);
const patternOf = (line: string): string => /^\s*([^\s#"]\S*)\s/.exec(line)?.[1] ?? '';
const attributesOf = (line: string): string => line.trim().split(/\s+/).slice(1).join(' ');

function matchesOf(pattern: string): (file: string) => boolean {
  return matcher(pattern ? [pattern] : [], '/', '/');
}

/** Copies of a line for the new names of the files that it matched, where no line gives them the same already. */
function followers(line: string, renames: Rename[], all: string[]): string[] {
  const pattern = patternOf(line);
  const matches = matchesOf(pattern);
  const alike = all
    .filter((other) => attributesOf(other) === attributesOf(line))
    .map(patternOf)
    .map(matchesOf);
  const added: string[] = [];
  for (const [from, to] of renames) {
    if (!matches(from) || alike.some((other) => other(to))) continue;
    const general = pattern.replace(/\.[^./]*$/, '') + path.posix.extname(to);
    const follower = matchesOf(general)(to) ? general : `/${to.replace(/\s/g, '[[:space:]]')}`;
    alike.push(matchesOf(follower));
    added.push(terminated(line).replace(pattern, () => follower));
  }
  return added;
}

/** The lines of the files between the top of the work tree and `root`, with their patterns written from `root`. */
function linesAbove(root: string): string[] {
  const top = gitTop(root);
  const lines: string[] = [];
  for (let folder = root; top && folder !== top;) {
    folder = path.dirname(folder);
    const file = path.join(folder, name);
    const prefix = relativePath(folder, root);
    const found = existsSync(file) ? readFileSync(file, 'utf8').split(/(?<=\n)/) : [];
    const fromRoot = (line: string): string[] => {
      const pattern = patternOf(line);
      if (!pattern.includes('/') || pattern.startsWith('**/')) return [line];
      const anchored = pattern.replace(/^\//, '');
      return isUnder(prefix, anchored) ? [line.replace(pattern, () => anchored.slice(prefix.length))] : [];
    };
    lines.unshift(...found.flatMap(fromRoot));
  }
  return lines;
}
