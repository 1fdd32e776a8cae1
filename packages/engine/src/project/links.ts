import { readlinkSync } from 'node:fs';
import path from 'node:path';
import type { FileChange, Plan } from '../plan';
import type { LoadedProject } from './load';

/** Adds to a plan the changes that keep symbolic links pointing at renamed files. */
export function withLinksMoved(plan: Plan, project: LoadedProject): Plan {
  if (project.links.size === 0) return plan;
  const byOldPath = new Map(plan.changes.map((change) => [change.before?.path, change]));
  const taken = new Set([...project.files.map((file) => file.path), ...plan.changes.map(({ after }) => after?.path)]);
  const changes = [...plan.changes];
  for (const [link, target] of project.links) {
    const change = byOldPath.get(target);
    if (!change || change.after?.path === target) continue;
    const bytes = readlinkSync(path.join(project.root, link), 'buffer');
    const moved: FileChange = { before: { path: link, bytes, link: true }, codemods: change.codemods };
    if (change.after) {
      // The compiler takes the source form from the link's own suffix.
      const renamed = link.slice(0, link.length - path.extname(link).length) + path.extname(change.after.path);
      const newPath = taken.has(renamed) ? link : renamed;
      taken.add(newPath);
      const newTarget = path.posix.relative(path.posix.dirname(`/${link}`), `/${change.after.path}`);
      moved.after = { path: newPath, bytes: Buffer.from(newTarget), link: true };
    }
    changes.push(moved);
  }
  const key = (change: FileChange): string => (change.before ?? change.after)?.path ?? '';
  return { ...plan, changes: changes.sort((a, b) => (key(a) < key(b) ? -1 : 1)) };
}
