import { existsSync, mkdirSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../errors';
import type { Plan } from '../plan';
import type { LoadedProject } from '../project/load';
import { contains, lstatIfPresent } from '../project/paths';
import { confinedTo, type Content, publishNew, readContent, sameContent, temporaryName, writeTemporary } from './files';

/**
 * Writes the whole project as it is after the plan, unchanged files included, so that it builds there. No file in
 * `outDir` is replaced; one that is already right is kept, so an interrupted run can be repeated.
 */
export function writeOutDir(plan: Plan, project: LoadedProject, outDir: string): void {
  if (existsSync(outDir) && contains(realpathSync.native(outDir), plan.root)) {
    throw new UserError(`--out-dir ${outDir} holds the project itself`, 'leave it out to rewrite in place');
  }
  const contents = resultingFiles(plan, project);
  mkdirSync(outDir, { recursive: true });
  const resolve = confinedTo(outDir);
  const missing = [...contents].filter(([name, content]) => {
    const present = readContent(resolve(name));
    if (present && !sameContent(present, content())) {
      throw new UserError(`${path.join(outDir, name)} already exists; nothing was written`, 'choose an empty folder');
    }
    return !present;
  });
  for (const [name, content] of missing) {
    const file = resolve(name);
    mkdirSync(path.dirname(file), { recursive: true });
    try {
      writeTemporary(file, content());
      publishNew(file);
    } catch (error) {
      rmSync(temporaryName(file), { force: true });
      throw error;
    }
  }
}

/** Contents are read on demand, since a project may hold large data files. */
function resultingFiles(plan: Plan, project: LoadedProject): Map<string, () => Content> {
  const modeOf = (name: string): number => statSync(path.join(plan.root, name)).mode & 0o777;
  const contents = new Map<string, () => Content>();
  for (const { path: name } of project.files) {
    const file = path.join(plan.root, name);
    // Links are copied as what they lead to, which need not exist beside the new folder.
    if (existsSync(file)) contents.set(name, () => ({ bytes: readFileSync(file), mode: modeOf(name) }));
  }
  for (const { before } of plan.changes) if (before) contents.delete(before.path);
  for (const { before, after } of plan.changes) {
    if (!after) continue;
    const mode =
      before && lstatIfPresent(path.join(plan.root, before.path))?.isFile() ? modeOf(before.path) : undefined;
    contents.set(after.path, () => ({ bytes: after.bytes, link: after.link, mode }));
  }
  // A link to a file that is edited under its old name shows the new content.
  for (const [link, target] of project.links) {
    const content = contents.get(target);
    if (content && contents.has(link)) contents.set(link, content);
  }
  return contents;
}
