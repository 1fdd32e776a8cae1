import { posix } from 'node:path';
import { textOf } from '../build-file';
import { isFortranSuffix, isGlob, suffixOf } from '../file-index';
import type { Value } from '../listings';
import type { Moves } from '../moves';
import type { MakeModel } from './model';

const copiers = /^[-@+]*(\S*\/)?(cp|ln|mv|cat|sed|awk|m4|patch|rsync)$/;

/** What the Makefile gives to `rm`, each as a path from the root. */
export function removedBy(model: MakeModel): Value[] {
  return model.commands
    .filter((command) => model.removes(command))
    .flatMap(({ values }) => values.slice(1))
    .map((value) => ({ ...value, text: posix.join(model.folder, value.text) }));
}

/**
 * A file that a rule writes would lose our edits, and one that it copies or filters is read under another name, by
 * files that we do not know to read it. Both stay as they are.
 */
export function limitHandledFiles(model: MakeModel, moves: Moves): void {
  const exactly = (text: string): string[] =>
    isGlob(text) ? [] : [posix.join(model.folder, text)].filter((path) => moves.changed.has(path));
  for (const target of model.rules.keys()) {
    const rule = model.recipeRule(target);
    const isTouched = rule?.recipe.every((line) => /^\s*[-@]*(touch|echo [^>]*$|$)/.test(textOf(line)));
    if (!isTouched) rule?.file.limit({ cannot: 'edit', files: exactly(target) }, `generates ${target}`);
  }
  const isRead = (path: string): boolean =>
    !moves.filesBefore.has(path) || isFortranSuffix(suffixOf(path)) || /\.(h|inc|fi|fh)$/i.test(path);
  for (const { target, values, span } of model.commands) {
    if (!copiers.test(values.at(0)?.text ?? '') || /install|dist|tar|zip|backup|save|print|list|doc/.test(target))
      continue;
    const last = values.at(-1)!.text.replace(/^>+/, '');
    // A copy under the same name, in another folder, follows a rename.
    if (suffixOf(last) === '' || !isRead(posix.join(model.folder, last))) continue;
    const files = values.slice(1).flatMap(({ text }) => exactly(text.replace(/^[<>]+/, '')));
    for (const path of files) span.file.limit({ cannot: 'edit', files: [path] }, `copies ${path}, or writes it`);
  }
}
