import { existsSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import type { Diagnostic, FileChange, Plan, Project } from '@fortlift/engine';
import { BuildFile, BuildFiles, textOf } from './build-file';
import { updateCMake } from './cmake/update';
import { isGlob, suffixOf } from './file-index';
import { updateMakefiles } from './make/update';
import { updateMeson } from './meson';
import { Moves } from './moves';
import { namesIn } from './rename';

const otherBuilds =
  /\.(am|sh|csh|bash|bat|cmd|com|vfproj|cbp|ninja|bazel)$|^(Makefile\.in|Makevars.*|SConstruct|SConscript|wscript|setup\.py|fpm\.toml|BUILD|configure\.ac|Dockerfile)$/;

/** Reports the first place at which a file that we do not edit names something that moves. */
function reportStaleNames(file: BuildFile, moves: Moves, hint: string): void {
  const suffixes = new Set([...moves.moved.keys()].map(suffixOf));
  const stale = namesIn(
    file,
    file.text.replace(/^\s*#.*/gm, (comment) => ' '.repeat(comment.length)),
  ).filter((name) => {
    const text = textOf(name);
    if (!suffixes.has(suffixOf(text))) return false;
    return isGlob(text)
      ? /^\.f/i.test(suffixOf(text))
      : moves.moved.has(moves.filesBefore.find(file.folder, text) ?? '');
  });
  const names = [...new Set(stale.map(textOf))];
  if (names.length === 0) return;
  const more = names.length > 1 ? ` and ${names.length - 1} more` : '';
  file.report(
    stale[0].start,
    'old-names',
    `this file names ${names[0]}${more}, which will be renamed or removed`,
    hint,
  );
}

/** A build one folder up is common when only `src` is converted, and lies outside the project. */
function buildsAbove(root: string): BuildFile[] {
  const paths = ['Makefile', 'makefile', 'CMakeLists.txt', 'meson.build'].map((name) => `../${name}`);
  const present = paths.filter((path) => existsSync(`${root}/${path}`) && !existsSync(`${root}/.git`));
  return present.map((path) => new BuildFile(path, readFileSync(`${root}/${path}`)));
}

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

/** The plan, with the edits that keep the project's Makefiles, CMakeLists.txt and meson.build working. */
export function withBuildUpdates(project: Project, plan: Plan): Plan {
  if (plan.changes.length === 0) return plan;
  const moves = new Moves(project, plan);
  const files = new BuildFiles(project);
  for (const update of [updateMakefiles, updateCMake, updateMeson]) {
    const known = new Set(files.opened.values());
    const built = update(files, moves);
    const read = [...files.opened.values()].filter((file) => !known.has(file));
    const missing = read.length === 0 ? [] : [...moves.added].filter(([path]) => !built.has(path));
    for (const [path, companion] of missing) {
      // A file beside a source that this build leaves out is not missed, unless we could not see what it builds there.
      const folder = posix.dirname(path);
      const near = read.find((file) => file.folder === folder);
      const unseen = ![...built].some((source) => posix.dirname(source) === folder);
      const file = built.has(companion ?? '') ? (near ?? read[0]) : unseen ? near : undefined;
      file?.report(
        0,
        'not-listed',
        `the new file ${path} is in no list of sources`,
        `build it wherever ${companion ?? 'its users'} is built`,
      );
    }
  }

  const editable = new Set(project.files.filter((file) => file.editable).map((file) => file.path));
  const changed = new Set(plan.changes.map((change) => change.before?.path));
  for (const file of files.opened.values()) {
    if (!file.change() || (editable.has(file.path) && !changed.has(file.path))) continue;
    file.revert();
    file.report(
      0,
      'not-editable',
      'this build file needs updating, but is outside the paths to edit',
      'name it as a path too',
    );
  }
  const updated = new Set(files.opened.values());
  const above = buildsAbove(project.root);
  for (const file of above) reportStaleNames(file, moves, 'run fortlift on the folder that holds it');
  for (const file of files.named(otherBuilds).filter((each) => !updated.has(each))) {
    reportStaleNames(file, moves, 'update it by hand; --emit-build make shows the files and their order');
  }
  const all = [...files.opened.values(), ...above];
  return withExtras(
    plan,
    all.flatMap((file) => file.change() ?? []),
    all.flatMap((file) => file.diagnostics),
  );
}
