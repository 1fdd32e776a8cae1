import { posix } from 'node:path';
import { addTo } from '@fortlift/semantics';
import { keyOf, textOf, type Span } from './build-file';
import { isGlob } from './file-index';
import type { Moves } from './moves';
import { respell } from './rename';

/** A word of a build file once variables are expanded. */
export interface Value {
  text: string;
  /** The word in which its name is written out. */
  origin: Span;
  /** The words that it then passed through, the outermost last. */
  via: Span[];
  /** The assignment, by key, that brings it in under a condition. */
  branch?: string;
}

export interface Member extends Value {
  source: string;
  /** Whether its name leaves out its folder, because a search path finds it. */
  flat?: boolean;
}

/** The sources or objects that make up one program or library. */
export interface Listing {
  name: string;
  at: Span;
  members: Member[];
  isLibrary: boolean;
  /** The libraries that it is linked with, at any depth. */
  links: Listing[];
}

export interface Syntax {
  /** Writes more names after a word. */
  insertAfter(word: Span, names: string[]): void;
  /** Words beside which nothing may be put, by key. */
  pinned?: Set<string>;
  /** Adds a file to one listing by a statement of its own, where the language has one. Gives whether it could. */
  addApart?(listing: Listing, path: string, anchor: Member): boolean;
  /** Whether a listing may take a file at all. */
  accepts?(listing: Listing, path: string): boolean;
  /** Whether a name may also go beside a variable in the statement that makes a listing. */
  besideVariables: boolean;
}

/** For each word, by key, the sources that it was found to name. */
export function sourcesByOrigin(members: Member[]): (name: Span) => string[] {
  const sources = new Map<string, string[]>();
  for (const { origin, source } of members) addTo(sources, keyOf(origin), source);
  return (name) => sources.get(keyOf(name)) ?? [];
}

/** Tells each build file which sources pass through it. */
export function noteSources(members: Member[]): void {
  for (const { origin, via, source } of members) for (const { file } of [origin, ...via]) file.sources.add(source);
}

/** The blanks that go before a new word: a new line where the list has one word a line, or where the line is full. */
export function joinAfter(word: Span, names: string[], lineBreak: string): string {
  const { text } = word.file;
  const start = text.lastIndexOf('\n', word.start) + 1;
  const line = /.*/.exec(text.slice(start))![0];
  const indent = /^\s*/.exec(line)![0];
  const alone = /^\s*\S+\s*\\?$/.test(line) && /^["']?$/.test(text.slice(start, word.start).trim());
  let width = line.length;
  const pieces = names.map((name) => {
    width += name.length + 1;
    if (!alone && width <= 100) return ` ${name}`;
    width = indent.length + name.length;
    return `${lineBreak}${alone ? indent : indent || '  '}${name}`;
  });
  return pieces.join('');
}

/** Adds each new source to every listing that needs it, and to none twice. */
export class Placer {
  /** What each listing builds, with the files placed so far. */
  readonly contents = new Map<Listing, Set<string>>();
  private readonly needed = new Map<Listing, Set<string>>();
  private readonly reached = new Map<string, Set<Listing>>();
  private readonly inBranches = new Set<string>();
  private readonly insertions = new Map<string, { word: Span; names: string[] }>();

  constructor(
    private readonly listings: Listing[],
    private readonly moves: Moves,
    private readonly syntax: Syntax,
  ) {
    for (const listing of listings) {
      this.contents.set(listing, new Set(listing.members.map((member) => member.source)));
      for (const word of listing.members.flatMap(({ origin, via }) => [origin, ...via])) {
        this.reached.set(keyOf(word), (this.reached.get(keyOf(word)) ?? new Set()).add(listing));
      }
    }
  }

  /** Libraries go first, the deepest ahead, since what they hold need not be added to those who link them. */
  placeAll(): void {
    const rank = (listing: Listing): number => (listing.isLibrary ? listing.links.length : Number.MAX_SAFE_INTEGER);
    for (const listing of [...this.listings].sort((a, b) => rank(a) - rank(b))) {
      const contents = this.contents.get(listing)!;
      for (const [path, anchors] of this.wanted(listing)) {
        // Another program's files may define the same procedures, so a word that reaches further is the last choice.
        const alike = (other: Listing): boolean => other.name === listing.name || this.needs(other, path);
        const placeAt = (choices: Member[]): boolean =>
          choices.some((anchor) => this.place(path, anchor, alike)) ||
          (this.syntax.addApart?.(listing, path, choices[0]) ?? false) ||
          choices.some((anchor) => this.place(path, anchor, () => true));
        const isWelcome = this.syntax.accepts?.(listing, path) ?? true;
        if (contents.has(path) || (isWelcome && this.choicesFor(path, anchors, listing).map(placeAt).every(Boolean)))
          contents.add(path);
        else listing.at.file.cannotAdd([...contents]);
      }
    }
    for (const { word, names } of this.insertions.values()) this.syntax.insertAfter(word, names);
  }

  /** A source cannot come to use the modules of one that this build leaves out, such as a spare copy of a library. */
  limitToBuilt(): void {
    const built = new Set([...this.contents.values()].flatMap((contents) => [...contents]));
    for (const [{ at }, contents] of this.contents)
      for (const source of contents)
        for (const provider of this.moves.newProviders(source))
          if (!built.has(provider) && !this.moves.added.has(provider)) at.file.cannotUse(source, provider, this.moves);
  }

  /** Groups of members, beside one of which the file must go. Only lists that exclude each other need it once each. */
  private choicesFor(path: string, anchors: Member[], { members }: Listing): Member[][] {
    const isNear = ({ source }: Member): boolean => posix.dirname(source) === posix.dirname(path);
    const others = this.moves.splits.has(path) || anchors.every(({ branch }) => !branch) ? [] : members.filter(isNear);
    const own = anchors.filter(({ source }) => !this.moves.splits.has(path) || source === this.moves.added.get(path));
    const sure = [...(own.length > 0 ? own : anchors), ...others].filter(({ branch }) => !branch);
    if (sure.length > 0) return [sure];
    const byBranch = new Map<string | undefined, Member[]>();
    for (const anchor of own.length > 0 ? own : anchors) addTo(byBranch, anchor.branch, anchor);
    return [...byBranch.values()];
  }

  private needs(listing: Listing, path: string): boolean {
    if (!this.needed.has(listing)) this.needed.set(listing, new Set(this.wanted(listing).keys()));
    return this.needed.get(listing)!.has(path);
  }

  /** The new files that a listing must build, each with the members beside which it could go. */
  private wanted(listing: Listing): Map<string, Member[]> {
    const { moves } = this;
    const wanted = new Map<string, Member[]>();
    const want = (path: string, anchor: Member): void => {
      if (wanted.get(path)?.includes(anchor) || this.comesFromLibrary(path, listing)) return;
      addTo(wanted, path, anchor);
      for (const other of [...moves.besides(path), ...moves.newNeeds(path)]) want(other, anchor);
    };
    for (const member of listing.members) for (const path of moves.besides(member.source)) want(path, member);
    for (const member of listing.members) for (const path of moves.newNeeds(member.source)) want(path, member);
    return wanted;
  }

  private comesFromLibrary(path: string, listing: Listing): boolean {
    if (listing.links.some((library) => this.contents.get(library)!.has(path))) return true;
    // A link through a variable that is set elsewhere cannot be seen, but calls into a library in another folder imply one.
    const holds = (other: Listing): boolean =>
      other.isLibrary && this.contents.get(other)!.has(this.moves.added.get(path) ?? '');
    const sameFolder = ({ source }: Member): boolean => posix.dirname(source) === posix.dirname(path);
    return (
      !listing.members.some(sameFolder) &&
      this.listings.some((other) => holds(other) && !other.links.includes(listing) && this.callsInto(listing, other))
    );
  }

  private callsInto({ members }: Listing, library: Listing): boolean {
    const { after, added } = this.moves;
    // A namesake of one of its own files is a copy, which defines the same procedures.
    const own = new Set(members.map(({ source }) => posix.basename(source)));
    const isTaken = (path: string): boolean =>
      this.contents.get(library)!.has(path) && !added.has(path) && !own.has(posix.basename(path));
    return members.some(({ source }) => [...after.providers(source), ...after.get(source)!.links].some(isTaken));
  }

  /** Tries the list in which the anchor is written, then the listing's own line. */
  private place(
    path: string,
    { origin, via, source, text, flat, branch }: Member,
    mayReach: (other: Listing) => boolean,
  ): boolean {
    const written = textOf(origin);
    const isPlain = !isGlob(written) && !/\$[<^+]|\s/.test(written) && !/^\$[({][^/]*[)}]$/.test(written);
    const sites: [Span, string][] = this.syntax.besideVariables ? [[via.at(-1) ?? origin, text]] : [];
    if (isPlain) sites.unshift([origin, /\$[@*][^/]*$/.test(written) ? text : written]);
    for (const [word, spelling] of sites.filter(([word]) => !this.syntax.pinned?.has(keyOf(word)))) {
      const reached = [...this.reached.get(keyOf(word))!];
      const affected = reached.map((listing) => this.contents.get(listing)!);
      const name = respell(spelling, source, path, flat);
      if (this.insertions.get(keyOf(word))?.names.includes(name)) return true;
      const isRepeated = !(branch && word === origin && this.inBranches.has(path));
      if (!reached.every(mayReach) || (isRepeated && affected.some((contents) => contents.has(path)))) continue;
      for (const contents of affected) contents.add(path);
      if (branch && word === origin) this.inBranches.add(path);
      if (!this.insertions.has(keyOf(word))) this.insertions.set(keyOf(word), { word, names: [] });
      this.insertions.get(keyOf(word))!.names.push(name);
      return true;
    }
    return false;
  }
}
