import path from 'node:path';
import { type FileChange, type FileVersion, type Project, relativePath, UserError } from '@fortlift/engine';
import { defaultFlags } from '@fortlift/syntax';
import { halfway } from './halfway';
import { keepMargins } from './margins';
import type { Staging } from './staging';
import { moveUnits } from './unit-moves';

export interface SeriesCommit {
  id: string;
  subject: string;
  builds: boolean;
}

/** A file as the last commit has it, and as the next shall. `key` is its original path, or its own for a new file. */
interface Transition {
  key: string;
  from?: FileVersion;
  to?: FileVersion;
  companion?: string;
}

interface Manner {
  movesUnits?: boolean;
  /** How much of the new layout it takes. By default, only that of the lines that change otherwise too. */
  layout?: 'half' | 'all';
}

export const unbuildable = 'Fortlift-Builds: no';

const renameMessage = 'Rename Fortran files\n\nNo content changes here, so that git follows the files.\n';
const copyMessage = `Copy the files that are about to be split

git blame follows a copy only if its original goes away in the same
commit, so each original has another name until the next one.
`;
const returnMessage = 'Give the copied files their names back\n';
const halvesRemark = 'Each part takes every other line, so that git blame pairs the right ones.\n';
const moveMessage = 'Move procedures to their new places\n\nNo line changes here, so that git blame follows them.\n';

export function assertCommitted(changes: FileChange[], isClean: (file: string) => boolean): void {
  const unclean = changes.find(({ before }) => before && !isClean(before.path));
  if (!unclean) return;
  const problem = `${unclean.before!.path} is not committed as it stands; nothing was written`;
  throw new UserError(problem, 'commit or stash it, so that the series holds only the rewrites');
}

/** Takes the project from plan to plan, in commits that git can follow: names, places and text change apart. */
export class SeriesBuilder {
  readonly commits: SeriesCommit[] = [];
  /** What the commits so far have made of each file that one of them has changed. */
  private readonly files = new Map<string, { original?: FileVersion; now?: FileVersion; isLaidOut: boolean }>();

  constructor(
    private readonly project: Project,
    private readonly top: string,
    /** The mode of each file that git tracks and that has no uncommitted change. */
    private readonly clean: Map<string, string>,
    private readonly staging: Staging,
  ) {}

  private fromTop(file: string): string {
    return relativePath(this.top, path.join(this.project.root, file));
  }

  async advance(changes: FileChange[], message: string, { movesUnits, layout }: Manner): Promise<void> {
    assertCommitted(changes, (file) => this.clean.has(this.fromTop(file)));
    const next = new Map(changes.map((change) => [(change.before ?? change.after)!.path, change]));
    const transitions = [...new Set([...this.files.keys(), ...next.keys()])].map((key): Transition => {
      const [last, coming] = [this.files.get(key), next.get(key)];
      const to = coming ? coming.after : last?.original;
      return { key, from: last ? last.now : coming?.before, to, companion: coming?.companion };
    });
    const renames = transitions.flatMap(({ from, to }): [string, string][] =>
      from && to && from.path !== to.path ? [[from.path, to.path]] : [],
    );
    await this.rename(renames, renameMessage);
    if (movesUnits) await this.moveUnits(transitions);

    for (const transition of transitions) {
      const { key, from, to, companion = key } = transition;
      const last = this.files.get(key);
      const isLaidOut = next.get(key)?.codemods.includes('layout') ?? false;
      const wasLaidOut = (last ?? this.files.get(companion))?.isLaidOut;
      const blend = layout === 'half' ? halfway : !layout && wasLaidOut && keepMargins;
      if (blend && isLaidOut && from && to) transition.to = { ...to, bytes: blend(from.bytes, to.bytes) };
      this.files.set(key, { original: last?.original ?? next.get(key)?.before, now: transition.to, isLaidOut });
    }
    await this.staging.remove(transitions.flatMap(({ from, to }) => (from && !to ? this.fromTop(from.path) : [])));
    await this.write(transitions.filter(({ from, to }) => !from || !to || Buffer.compare(from.bytes, to.bytes) !== 0));
    await this.commit(message, true);
  }

  /** A change of layout alone, in two commits. */
  async layOut(changes: FileChange[], message: string): Promise<void> {
    const part = (n: number): string => `${message.replace('\n', ` (${n} of 2)\n`)}\n${halvesRemark}`;
    await this.advance(changes, part(1), { layout: 'half' });
    await this.advance(changes, part(2), { layout: 'all' });
  }

  async commit(message: string, builds: boolean): Promise<void> {
    const id = await this.staging.commit(builds ? message : `${message}\n${unbuildable}\n`);
    if (id) this.commits.push({ id, subject: message.split('\n')[0], builds });
  }

  /** Puts each program unit where it will be, as it is now. The transitions then start from there. */
  private async moveUnits(transitions: Transition[]): Promise<void> {
    const sources = new Map(
      this.project.files.filter((file) => file.language === 'fortran').map((file) => [file.path, file]),
    );
    const added = transitions.filter(({ from, to }) => !from && to);
    const copies: [string, string][] = [];
    const returns: [string, string][] = [];
    const moved: Transition[] = [];
    let builds = true;
    for (const source of transitions) {
      const { key, from, to } = source;
      if (!from || !to || !sources.has(key)) continue;
      const family = [source, ...added.filter(({ companion }) => companion === key)];
      const flags = sources.get(key)?.flags ?? defaultFlags;
      const moves = moveUnits(
        { ...from, path: to.path },
        family.map((member) => member.to!),
        flags,
      );
      if (!moves) continue;
      const takers = family.filter((member, index) => {
        if (index > 0 && moves.texts[index].length === 0) return false;
        member.from = { path: member.to!.path, bytes: moves.texts[index] };
        return true;
      });
      for (const taker of takers) moved.push({ key: taker.key, to: taker.from });
      builds &&= takers.length === 1 && !moves.movesDirectives;
      if (takers.length === 1) continue;
      const aside = `${to.path}.whole`;
      for (const taker of takers) copies.push([to.path, taker === source ? aside : taker.to!.path]);
      returns.push([aside, to.path]);
    }
    await this.rename(copies, copyMessage);
    await this.rename(returns, returnMessage);
    await this.write(moved);
    await this.commit(moveMessage, builds);
  }

  private async rename(pairs: [string, string][], message: string): Promise<void> {
    if (pairs.length === 0) return;
    await this.staging.rename(pairs.map(([from, to]) => [this.fromTop(from), this.fromTop(to)]));
    await this.commit(message, false);
  }

  private write(transitions: Transition[]): Promise<void> {
    return this.staging.write(
      transitions.flatMap(({ key, to }) =>
        to ? { ...to, path: this.fromTop(to.path), executable: this.clean.get(this.fromTop(key)) === '100755' } : [],
      ),
    );
  }
}
