import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import type { Diagnostic, FileChange, Project } from '@fortlift/engine';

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
  private readonly original: string;
  private readonly encoding: 'utf8' | 'latin1';
  private pending: Edit[] = [];
  private history: Edit[][] = [];

  constructor(
    readonly path: string,
    private readonly bytes: Buffer,
  ) {
    this.encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
    this.text = this.original = bytes.toString(this.encoding);
    this.folder = posix.dirname(path);
    this.newline = this.text.includes('\r\n') ? '\r\n' : '\n';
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

  /** Lists something that the user must update. */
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
      before: { path, bytes },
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

/** The project's build files, each read once. */
export class BuildFiles {
  readonly opened = new Map<string, BuildFile>();
  private readonly known: Set<string>;

  constructor(private readonly project: Project) {
    this.known = new Set(project.files.map((file) => file.path));
  }

  open(path: string): BuildFile | undefined {
    if (!this.opened.has(path) && this.known.has(path)) {
      const { overlay, root } = this.project;
      try {
        this.opened.set(path, new BuildFile(path, Buffer.from(overlay.get(path) ?? readFileSync(`${root}/${path}`))));
      } catch {
        // What cannot be read cannot be building anything.
      }
    }
    return this.opened.get(path);
  }

  named(pattern: RegExp): BuildFile[] {
    return [...this.known]
      .filter((path) => pattern.test(posix.basename(path)))
      .flatMap((path) => this.open(path) ?? []);
  }

  /** Gives the files that changed. */
  commit(): BuildFile[] {
    return [...this.opened.values()].filter((file) => file.commit());
  }
}
