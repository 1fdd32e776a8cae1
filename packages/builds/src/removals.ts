import { posix } from 'node:path';
import { textOf, type BuildFile } from './build-file';
import { escapeRegExp, isGlob, suffixOf } from './file-index';
import type { Value } from './listings';
import type { Moves } from './moves';
import { removeWord } from './rename';

/**
 * Sees to it that no command comes to delete a source. `removed` are the names and patterns, from the root, that the
 * file gives to `rm` before any edit. A pattern such as `*.f90` goes if nothing else in the file has that suffix, since
 * then the build makes no such files. Else the sources keep out of its way.
 */
export function guardSources(file: BuildFile, removed: Value[], moves: Moves): void {
  for (const { text, origin } of removed) {
    const victims = moves.filesAfter
      .glob('.', text)
      .filter((path) => moves.after.get(path) && !moves.filesBefore.has(path));
    const wasRemoved = new Set(victims.length > 0 ? moves.filesBefore.glob('.', text) : []);
    const endangered = victims.filter((path) => moves.added.has(path) || !wasRemoved.has(moves.originOf(path)));
    if (endangered.length === 0) continue;
    const suffix = suffixOf(text);
    const uses = origin.file.code.match(new RegExp(`${escapeRegExp(suffix)}(?!\\w)`, 'g')) ?? [];
    const isIdle =
      origin.file === file &&
      uses.length === 1 &&
      posix.basename(textOf(origin)) === `*${suffix}` &&
      !isGlob(suffix) &&
      removed.some((other) => other.origin.start !== origin.start && !other.text.includes('-'));
    if (isIdle) removeWord(origin);
    else file.cannotFollow(endangered, moves, `removes ${posix.basename(text)}`);
  }
}
