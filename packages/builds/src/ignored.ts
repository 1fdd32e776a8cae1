import { posix } from 'node:path';
import { GitIgnore, type Project } from '@fortlift/engine';
import { addTo } from '@fortlift/semantics';
import type { BuildFile, BuildFiles } from './build-file';
import type { Moves } from './moves';

/** Patterns such as `*.f90` once stood for a preprocessor's output. The files that are now written get exceptions. */
export function keepInGit(project: Project, files: BuildFiles, moves: Moves): void {
  const rules = new GitIgnore(project.root);
  const foldersOf = (path: string): string[] =>
    path === '.' ? [] : [posix.dirname(path), ...foldersOf(posix.dirname(path))];
  const ignores = (path: string, isFolder: boolean): boolean =>
    rules.ignores(posix.join(project.root, posix.dirname(path)), posix.basename(path), isFolder);
  const written = [...moves.moved.values(), ...moves.added.keys(), ...files.created].filter(
    (path) => path !== undefined,
  );
  const exceptions = new Map<BuildFile, string[]>();
  for (const path of written) {
    const folders = foldersOf(path);
    // No exception brings a file back from an ignored folder.
    const isBuried = folders.some((folder) => folder !== '.' && ignores(folder, true));
    if (!isBuried && !ignores(path, false)) continue;
    // The nearest file has the last word.
    const [nearest] = folders.flatMap((folder) => files.open(posix.join(folder, '.gitignore')) ?? []);
    const file = (nearest as BuildFile | undefined) ?? files.create('.gitignore');
    if (!isBuried && files.mayEdit(file)) addTo(exceptions, file, posix.relative(file.folder, path));
    else file.cannotFollow([path], moves, 'would have git ignore the result');
  }
  for (const [file, paths] of exceptions) {
    const lines = paths.sort().map((path) => `!/${path.replace(/[\\*?[\]]| $/g, '\\$&')}`);
    file.append([['# Sources, although a pattern matches them.', ...lines].join('\n')]);
  }
  files.commit();
}
