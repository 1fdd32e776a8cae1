import { posix } from 'node:path';
import type { Constraint, FileChange, Plan, Project, SourceOutline } from '@fortlift/engine';
import { addTo } from '@fortlift/semantics';
import { readProjectFile } from '../build-file';
import { suffixOf } from '../file-index';
import type { Moves } from '../moves';
import type { Limits } from './limits';

const byteOrderMark = Buffer.from([0xef, 0xbb, 0xbf]);
const isFree = (path: string): boolean => /\.f(9\d|[012]\d)$/i.test(path);
const isPreprocessed = (path: string): boolean => /^\.(F|fpp)/.test(suffixOf(path));

function joined(module: Uint8Array, host: Uint8Array): Buffer {
  const [first, second] = [Buffer.from(module), Buffer.from(host)];
  const isMarked = second.subarray(0, 3).equals(byteOrderMark);
  const bare = (bytes: Buffer): Buffer => bytes.subarray(bytes.subarray(0, 3).equals(byteOrderMark) ? 3 : 0);
  const blankLine = Buffer.from(first.includes('\r\n') ? '\r\n' : '\n');
  return Buffer.concat([...(isMarked ? [byteOrderMark] : []), bare(first), blankLine, bare(second)]);
}

/** Moves each new module for which the build has no file to the top of one of its users. */
export class Hosts {
  /** The modules that no user can take. */
  readonly refused: Constraint[] = [];
  private readonly changes: Set<FileChange>;
  private readonly outlines: Map<string, SourceOutline>;
  /** Grows as hosts take over what their modules need, and are needed by the other users. */
  private readonly providers: Map<string, string[]>;
  private readonly programs = new Map<string, string[]>();
  private readonly flags: Map<string, unknown>;

  constructor(
    private readonly project: Project,
    private readonly plan: Plan,
    private readonly moves: Moves,
    private readonly limits: Limits,
  ) {
    const { after } = moves;
    this.changes = new Set(plan.changes);
    this.outlines = new Map(after.sources.map((source) => [source.path, source]));
    this.providers = new Map(after.sources.map(({ path }) => [path, after.providers(path)]));
    this.flags = new Map(project.files.map(({ path, flags }) => [path, flags]));
  }

  /** The plan without the files that the build would miss. */
  placeAll(): Plan {
    const { after, added, splits } = this.moves;
    const modules = after.compileOrder(added.keys()).filter((path) => added.has(path) && !splits.has(path));
    // Users go first: where one module uses another, the second must come to stand above the first.
    for (const path of modules.reverse()) {
      const users = [...this.providers].flatMap(([user, needed]) => (needed.includes(path) ? user : []));
      const reason = this.whyNoFile(path, users);
      if (reason === undefined) continue;
      const host = this.hostFor(path, users);
      if (host) this.merge(path, host, users);
      else for (const subject of after.get(path)!.defines) this.refused.push({ forbids: 'module', subject, reason });
    }
    if (this.outlines.size === after.sources.length) return this.plan;
    const sources = { ...this.plan.sources, after: [...this.outlines.values()] };
    const { totals } = this.plan;
    const merged = modules.filter((path) => !this.outlines.has(path) && !isFree(path));
    const counts = { ...totals.after, fixedFormFiles: totals.after.fixedFormFiles - merged.length };
    return { ...this.plan, changes: [...this.changes], sources, totals: { ...totals, after: counts } };
  }

  private whyNoFile(path: string, users: string[]): string | undefined {
    const { limits, moves } = this;
    const companion = moves.originOf(path);
    const origins = users.map((user) => moves.originOf(user));
    return (
      [companion, ...origins].flatMap((source) => limits.on(source, 'add')).at(0)?.reason ??
      origins.map((user) => limits.whyNotUse(user, companion)).find(Boolean) ??
      this.providers
        .get(path)!
        .map((provider) => limits.whyNotUse(companion, moves.originOf(provider)))
        .find(Boolean)
    );
  }

  private hostFor(path: string, users: string[]): string | undefined {
    const { limits, moves } = this;
    const mayUse = (user: string, provider: string): boolean =>
      !limits.whyNotUse(moves.originOf(user), moves.originOf(provider));
    const needed = this.neededBy(path);
    const together = new Set(users.flatMap((user) => limits.on(moves.originOf(user), 'add')));
    const isSuited = (host: string): boolean =>
      !moves.added.has(host) &&
      !needed.has(host) &&
      isFree(host) === isFree(path) &&
      (isPreprocessed(host) || !isPreprocessed(path)) &&
      this.flags.get(moves.originOf(host)) === this.flags.get(moves.originOf(path)) &&
      [...together].every(({ files }) => files.includes(moves.originOf(host))) &&
      users.every((user) => mayUse(user, host) && this.isLinkedWith(host, user));
    const isFirst = (host: string): boolean => {
      const before = this.neededBy(host);
      const isPlaced = (provider: string): boolean => moves.added.has(provider) || mayUse(host, provider);
      return !users.some((user) => before.has(user)) && this.providers.get(path)!.every(isPlaced);
    };
    const rank = (host: string): number => Number(moves.after.get(host)!.program !== undefined);
    return users.toSorted((a, b) => rank(a) - rank(b)).find((host) => isSuited(host) && isFirst(host));
  }

  private neededBy(path: string): Set<string> {
    const needed = new Set(this.providers.get(path));
    for (const each of needed) for (const next of this.providers.get(each) ?? []) needed.add(next);
    return needed;
  }

  /** Whether every program that has `user` has `host`. A file that none calls may be in any program of its folder. */
  private isLinkedWith(host: string, user: string): boolean {
    const { after } = this.moves;
    const mains = after.sources.filter(({ program }) => program).map(({ path }) => path);
    if (this.programs.size === 0)
      for (const main of mains) for (const path of after.linkClosure([main])) addTo(this.programs, path, main);
    const near = (path: string): boolean => posix.dirname(path) === posix.dirname(user);
    const programsOf = (path: string): string[] => this.programs.get(path) ?? mains.filter(near);
    const hosts = programsOf(host);
    const isLibrary = programsOf(user).length === 0;
    return isLibrary ? !mains.includes(host) : programsOf(user).every((main) => hosts.includes(main));
  }

  private merge(path: string, host: string, users: string[]): void {
    const { changes, outlines, providers } = this;
    const changeOf = (file: string): FileChange | undefined => [...changes].find(({ after }) => after?.path === file);
    const guest = changeOf(path)!;
    const version = { path: host, bytes: readProjectFile(this.project, this.moves.originOf(host)) };
    const own = changeOf(host) ?? { before: version, after: version, codemods: [] };
    changes.delete(guest);
    changes.delete(own);
    changes.add({
      ...own,
      after: { path: host, bytes: joined(guest.after!.bytes, own.after!.bytes) },
      codemods: [...new Set([...own.codemods, ...guest.codemods])],
    });
    if (guest.before) changes.add({ before: guest.before, codemods: guest.codemods });

    const both = (key: 'defines' | 'uses' | 'includes'): string[] => [
      ...new Set([...outlines.get(path)![key], ...outlines.get(host)![key]]),
    ];
    outlines.set(host, {
      ...outlines.get(host)!,
      defines: both('defines'),
      uses: both('uses'),
      includes: both('includes'),
    });
    outlines.delete(path);
    for (const user of users) {
      const instead = user === host ? providers.get(path)! : [host];
      providers.set(user, [...new Set([...providers.get(user)!.filter((other) => other !== path), ...instead])]);
    }
    providers.delete(path);
  }
}
