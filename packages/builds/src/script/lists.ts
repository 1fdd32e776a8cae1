import { posix } from 'node:path';
import { keyOf, textOf, type BuildFile, type Span } from '../build-file';
import { isFortranSuffix, isGlob, suffixOf, type FileIndex } from '../file-index';
import { joinAfter, type Member } from '../listings';
import { namesIn, removeItem, removeWord } from '../rename';
import type { SourceGraph } from '../source-graph';
import type { Script, Step } from './model';

const token = /#.*|"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[[\]()]/g;

/** A build file that names its sources in strings: setup.py, SConstruct, wscript, Bazel, fpm and project files of IDEs. */
export class QuotedLists implements Script {
  readonly steps: Step[] = [];
  readonly names: Span[] = [];
  readonly removed = [];
  readonly joined = new Map<string, Member[]>();
  readonly copied = [];
  readonly lists: Span[] = [];
  readonly pinned = new Set<string>();
  readonly ordersModules: boolean;
  isOpaque = false;

  constructor(
    private readonly file: BuildFile,
    private readonly files: FileIndex,
    private readonly graph: SourceGraph,
  ) {
    this.ordersModules = !file.path.endsWith('.py');
    const whole = { file, start: 0, end: file.text.length };
    const open: { span: Span; members: Member[] }[] = [{ span: whole, members: [] }];
    for (const { index, 0: text } of file.text.matchAll(token)) {
      const span = { file, start: index, end: index + text.length };
      if (text === '[' || text === '(') open.push({ span, members: [] });
      else if ((text === ']' || text === ')') && open.length > 1) {
        const { span: opening, members } = open.pop()!;
        // `join('src', 'a.f')` is one item of the list around it.
        if (text === ')') open.at(-1)!.members.push(...members);
        else this.addStep({ ...opening, end: span.end }, members);
      } else if (/^["']/.test(text)) {
        const members = this.read(span, textOf(open.at(-1)!.span) === '[');
        if (members.length > 0 && /\s/.test(text)) this.addStep(span, members);
        else open.at(-1)!.members.push(...members);
      }
    }
    this.addStep(whole, open[0].members);
  }

  joinAfter(word: Span, names: string[]): string {
    if (!this.isItem(word)) return ` ${names.join(' ')}`;
    const quote = this.file.text[word.end];
    const items = names.map((name) => `${quote}${name}${quote},`);
    return `${quote},${joinAfter(word, items, '\n').slice(0, -2)}`;
  }

  remove(word: Span): void {
    (this.isItem(word) ? removeItem : removeWord)(word);
  }

  private isItem({ start, end }: Span): boolean {
    return /["']/.test(this.file.text[end]) && this.file.text[start - 1] === this.file.text[end];
  }

  private read({ start, end }: Span, isInList: boolean): Member[] {
    const { file, files, graph } = this;
    const names = namesIn(file, file.text, start, end).filter(
      (name) => isFortranSuffix(suffixOf(textOf(name))) || this.isItem(name),
    );
    this.names.push(...names.filter((name) => !/^\W*\.\w+$/.test(textOf(name)) || isGlob(textOf(name))));
    return names.flatMap((origin): Member[] => {
      const text = textOf(origin);
      if (!isFortranSuffix(suffixOf(text))) return [];
      const isWords = /\s/.test(file.text.slice(start, end));
      if ((!isInList && !isWords) || isGlob(text)) this.pinned.add(keyOf(origin));
      const matched = (): string[] => {
        const near = files.glob(file.folder, text);
        return near.length > 0 ? near : files.glob(file.folder, posix.basename(text), true);
      };
      const sources = (isGlob(text) ? matched() : [files.find(file.folder, text) ?? '']).filter((path) =>
        graph.get(path),
      );
      this.isOpaque ||= sources.length === 0 && !isWords;
      return sources.map((source) => ({ text, origin, via: [], source }));
    });
  }

  private addStep(at: Span, members: Member[]): void {
    if (members.length === 0) return;
    const name = `${keyOf(at)} ${this.steps.length}`;
    this.lists.push(at);
    this.steps.push({
      name,
      at,
      members,
      compiles: members,
      place: name,
      isOwnLine: false,
      isLibrary: false,
      links: [],
    });
  }
}
