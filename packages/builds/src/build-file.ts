import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { posix } from 'node:path';
import type { Diagnostic, FileChange, Project, ProjectFile } from '@fortlift/engine';
import type { Inability, Limit } from './fit/limit';
import type { Moves } from './moves';

/** Stands where a codemod's id would, in changes and diagnostics. */
export const buildId = 'build';

/** A stretch of a build file's current text. */
export interface Span {
  file: BuildFile;
  start: number;
  end: number;
}

interface Edit {
  start: number;
  end: number;
  text: string;
}

export const textOf = ({ file, start, end }: Span): string => file.text.slice(start, end);
export const keyOf = ({ file, start }: Span): string => `${file.path}:${start}`;

/** A build file under edit. Edits refer to the current text, and take effect together at `commit`. */
export class BuildFile {
  text: string;
  readonly folder: string;
  readonly newline: string;
  readonly diagnostics: Diagnostic[] = [];
  readonly limits: Limit[] = [];
  /** The sources that it builds, by their old paths. */
  readonly sources = new Set<string>();
  /** Whether it seems to compile Fortran that could not be worked out. */
  isOpaque = false;
  readonly original: string;
  private readonly encoding: 'utf8' | 'latin1';
  private pending: Edit[] = [];
  private history: Edit[][] = [];

  constructor(
    readonly path: string,
    /** Absent for a new file. */
    private readonly bytes?: Buffer,
  ) {
    this.encoding = !bytes || isUtf8(bytes) ? 'utf8' : 'latin1';
    this.text = this.original = bytes?.toString(this.encoding) ?? '';
    this.folder = posix.dirname(path);
    this.newline = this.text.includes('\r\n') ? '\r\n' : '\n';
  }

  /** The text with its comments blanked. */
  get code(): string {
    return this.text.replace(/(?<![^\s;])#.*/g, (comment) => ' '.repeat(comment.length));
  }

  /** Of edits that overlap, the first counts: a file that several others include is edited once for each. */
  replace({ start, end }: { start: number; end: number }, text: string): void {
    const edit = { start, end, text: text.replace(/\r?\n/g, this.newline) };
    const clashes = (other: Edit): boolean =>
      (other.start < end && start < other.end) ||
      (other.start === start && other.end === end && other.text === edit.text);
    if (edit.text !== this.text.slice(start, end) && !this.pending.some(clashes)) this.pending.push(edit);
  }

  insert(at: number, text: string): void {
    this.replace({ start: at, end: at }, text);
  }

  append(paragraphs: string[]): void {
    if (paragraphs.length === 0) return;
    const gap = /(^|\n\r?\n)$/.test(this.text) ? '' : this.text.endsWith('\n') ? '\n' : '\n\n';
    this.insert(this.text.length, `${gap}${paragraphs.join('\n\n')}\n`);
  }

  /** Gives whether there was anything to do. */
  commit(): boolean {
    const edits = this.pending.sort((a, b) => a.start - b.start || a.end - b.end);
    const pieces = edits.map((edit, n) => this.text.slice(edits[n - 1]?.end ?? 0, edit.start) + edit.text);
    this.text = pieces.join('') + this.text.slice(edits.at(-1)?.end ?? 0);
    this.history.push(edits);
    this.pending = [];
    return edits.length > 0;
  }

  revert(): void {
    [this.text, this.pending, this.history] = [this.original, [], []];
  }

  /** `why` is a predicate, of which this file is the subject. */
  limit(inability: Inability, why: string): void {
    this.limits.push({ ...inability, reason: `${this.path} ${why}` });
  }

  /** For sources that it could not build in free form. New files would be in that form too. */
  keepsForm(files: string[], why: string): void {
    for (const cannot of ['rename', 'add'] as const) this.limit({ cannot, files }, why);
  }

  cannotAdd(files: string[]): void {
    this.limit({ cannot: 'add', files }, 'has no place for a new file, and no source can take the module in');
  }

  cannotUse(user: string, provider: string, moves: Moves): void {
    const why = `would compile ${moves.originOf(user)} without the modules of ${moves.originOf(provider)}`;
    this.limit({ cannot: 'use', files: [user], provider }, why);
  }

  /** Rules out the new paths of some sources, be they renamed or new. */
  cannotFollow(paths: string[], moves: Moves, why: string): void {
    this.limit({ cannot: 'rename', files: paths.filter((path) => !moves.added.has(path)) }, why);
    const added = paths.filter((path) => moves.added.has(path));
    const users = moves.newUses().flatMap(([user, provider]) => (added.includes(provider) ? user : []));
    this.limit({ cannot: 'add', files: [...added, ...users] }, why);
  }

  /** Lists something that the user should look at. */
  report(at: number, messageId: string, message: string, hint: string): void {
    if (this.diagnostics.some((diagnostic) => diagnostic.message === message)) return;
    const lines = this.original.slice(0, this.history.reduceRight(offsetBefore, at)).split('\n');
    const place = { file: this.path, line: lines.length, column: lines.at(-1)!.length + 1 };
    this.diagnostics.push({ kind: 'withheld', id: buildId, messageId, message, hint, place, anchor: message });
  }

  change(): FileChange | undefined {
    if (this.text === this.original) return undefined;
    const { path, bytes } = this;
    return {
      before: bytes && { path, bytes },
      after: { path, bytes: Buffer.from(this.text, this.encoding) },
      codemods: [buildId],
    };
  }
}

function offsetBefore(offset: number, edits: Edit[]): number {
  let growth = 0;
  for (const { start, end, text } of edits) {
    if (offset < start + growth) break;
    if (offset < start + growth + text.length) return start;
    growth += text.length - (end - start);
  }
  return offset - growth;
}

export function readProjectFile({ overlay, root }: Project, path: string): Buffer {
  return Buffer.from(overlay.get(path) ?? readFileSync(`${root}/${path}`));
}

function firstLineOf(path: string): string {
  const bytes = Buffer.alloc(80);
  try {
    const handle = openSync(path, 'r');
    readSync(handle, bytes);
    closeSync(handle);
  } catch {
    // What cannot be read cannot be building anything.
  }
  return bytes.toString('latin1');
}

/** The project's build files, each read once. */
export class BuildFiles {
  readonly opened = new Map<string, BuildFile>();
  readonly created: string[] = [];
  private readonly known: Map<string, ProjectFile>;

  constructor(private readonly project: Project) {
    this.known = new Map(project.files.map((file) => [file.path, file]));
  }

  has(path: string): boolean {
    return this.known.has(path);
  }

  open(path: string): BuildFile | undefined {
    if (!this.opened.has(path) && this.known.has(path)) {
      try {
        this.opened.set(path, new BuildFile(path, readProjectFile(this.project, path)));
      } catch {
        // What cannot be read cannot be building anything.
      }
    }
    return this.opened.get(path);
  }

  create(path: string): BuildFile {
    this.created.push(path);
    this.opened.set(path, new BuildFile(path));
    return this.opened.get(path)!;
  }

  mayEdit({ path }: BuildFile): boolean {
    return this.known.get(path)?.editable ?? true;
  }

  /** Whether it is there, but git ignores it. */
  isIgnored(path: string): boolean {
    return this.known.get(path)?.leftOut === 'ignored';
  }

  /** The commands that `init` has seen build the project. */
  get commands(): string[] {
    return this.project.record?.configurations.map(({ command }) => command) ?? [];
  }

  isLeftOut(path: string): boolean {
    return this.known.get(path)?.leftOut !== undefined;
  }

  named(pattern: RegExp): BuildFile[] {
    return this.chosen((path) => pattern.test(posix.basename(path)));
  }

  /** Among the files without a suffix. */
  startingWith(pattern: RegExp): BuildFile[] {
    return this.chosen((path) => !posix.extname(path) && pattern.test(firstLineOf(`${this.project.root}/${path}`)));
  }

  /** Gives the files that changed. */
  commit(): BuildFile[] {
    return [...this.opened.values()].filter((file) => file.commit());
  }

  private chosen(isWanted: (path: string) => boolean): BuildFile[] {
    return [...this.known.values()].flatMap(({ path, leftOut }) =>
      leftOut !== 'omitted' && isWanted(path) ? (this.open(path) ?? []) : [],
    );
  }
}
