import {
  hasIntelConditional,
  LINE_MARK,
  linesOf,
  nestingOf,
  newComments,
  newDirective,
  newStatement,
  parseStatement,
  type BuildFlags,
  type Document,
  type Item,
  type Statement,
} from '@fortlift/syntax';
import { targetOf, type Edit, type NewItem } from '../codemod/edits';
import { columnBeside, columnWithoutLabel } from './columns';
import { shiftedBreaks, shiftItem } from './shift';

type Splice = Extract<Edit, { kind: 'splice' }>;

const embedded = (text: string): string[] => (text.includes('\n') ? (text.match(/[\u0100\u0101][^\n]*/g) ?? []) : []);
const isDirective = (line: string): boolean => /^\u0101[ \t]*(?:#|!\w+\$)/.test(line);
const commentsIn = (text: string): string[] =>
  embedded(text).flatMap((line) => (line.length > 1 && !isDirective(line) ? [line.slice(1).trimStart()] : []));

function textsOf(edit: Edit): string[] {
  if (edit.kind === 'splice') return [edit.text];
  return edit.kind === 'insert'
    ? edit.items.map((item) => (typeof item === 'string' ? item : 'text' in item ? item.text : ''))
    : [];
}

function declaringWordIn(edit: Edit): string | undefined {
  const target = targetOf(edit);
  const words = target.kind === 'statement' ? target.macros?.declaringWords : undefined;
  if (!words?.length) return undefined;
  const written =
    edit.kind === 'insert'
      ? { ...edit, items: edit.items.filter((item) => typeof item === 'string' || !('kind' in item)) }
      : edit;
  return words.find((word) => textsOf(written).some((text) => text.split(/\W+/).includes(word)));
}

/** Why edits would damage what the preprocessor sees, if they would. */
export function whyUnsafe(edits: readonly Edit[]): string | undefined {
  for (const edit of edits) {
    const word = declaringWordIn(edit);
    if (word) return `the macro ${word} would change what we write`;
    if (edit.kind !== 'splice' || !(edit.statement.macros ?? hasIntelConditional(edit.statement))) continue;
    const { statement, start, end } = edit;
    const kept = (text: string): boolean =>
      edits.some((other) => textsOf(other).some((inserted) => inserted.includes(text)));
    for (const macro of statement.syntax.macros) {
      const written = statement.text.slice(macro.start, macro.end);
      const isCovered = start <= macro.start && macro.end <= end && kept(written);
      // Nothing may be put on the line of an #include.
      if (written.startsWith(LINE_MARK) && start <= macro.end && macro.start <= end)
        return 'it comes out of a file that is included within the statement';
      if (start < macro.end && macro.start < end && !isCovered)
        return `it comes out of the macro ${/\w*/.exec(written)?.[0] ?? ''}`;
    }
    const lines = statement.text.includes(LINE_MARK) ? embedded(statement.text.slice(start, end)) : [];
    if (lines.some((line) => isDirective(line) && !kept(line)))
      return 'a preprocessor line stands within the statement';
  }
  return undefined;
}

const isLoop = (item: Item): boolean => item.kind === 'statement' && item.node.kind === 'do';

/** A directive such as `!DIR$ IVDEP` has to stay just above its loop, whatever was put in at `from`. */
function lowerPragmas(items: Item[], from: number, loop: Item): void {
  let first = from;
  for (
    let item = items.at(first - 1);
    first > 0 && item?.kind === 'directive' && item.name === 'pragma';
    item = items.at(first - 1)
  )
    first--;
  // One that gives attributes is a declaration, and nothing executable may come before it.
  while (first < from && /\battributes\b/i.test(items[first].text)) first++;
  if (first === from) return;
  const added = items.slice(from);
  const offset = added.includes(loop) ? added.indexOf(loop) : added.findIndex(isLoop);
  if (offset > 0) items.splice(first, 0, ...items.splice(from, offset));
}

function push<K, V>(map: Map<K, V[]>, key: K, values: readonly V[]): void {
  const known = map.get(key);
  if (known) for (const value of values) known.push(value);
  else map.set(key, [...values]);
}

/** Applies batches of edits to a document and the includes below it. */
export class Editor {
  /** The comments that a batch would lose, by the statement that had them. */
  private lost = new Map<Item, string[]>();

  constructor(
    private readonly document: Document,
    private readonly flags: BuildFlags,
  ) {}

  /** `elsewhere` are items that go into a new file in the same batch; `moved` are comments that other files hold. */
  apply(edits: readonly Edit[], elsewhere: readonly NewItem[], moved: ReadonlySet<string> = new Set()): void {
    this.lost = new Map();
    const splices = new Map<Statement, Splice[]>();
    for (const edit of edits) if (edit.kind === 'splice') push(splices, edit.statement, [edit]);
    for (const [statement, list] of splices) this.respell(statement, list);
    for (const edit of edits) {
      if (edit.kind !== 'shift') continue;
      shiftItem(edit.item, edit.columns);
      if (edit.item.kind === 'statement') this.respell(edit.item, shiftedBreaks(edit.item, edit.columns));
    }
    const before = new Map<Item, Item[]>();
    const after = new Map<Item, Item[]>();
    const removed = new Set<Item>();
    for (const edit of edits) {
      if (edit.kind !== 'relabel' || edit.statement.label === edit.label) continue;
      if (edit.label === 0) edit.statement.column = columnWithoutLabel(edit.statement);
      edit.statement.label = edit.label;
      edit.statement.raw = undefined;
    }
    for (const edit of edits) {
      if (edit.kind === 'insert')
        push(edit.side === 'before' ? before : after, edit.anchor, this.build(edit.items, edit.anchor, edit.side));
      else if (edit.kind === 'remove') removed.add(edit.item);
    }
    this.rescueComments(edits, elsewhere, moved, removed, before);
    const parents = new Set([...before.keys(), ...after.keys(), ...removed].map((item) => item.parent));
    for (const parent of parents) {
      const list = parent?.included ?? this.document;
      const items: Item[] = [];
      const add = (item: Item): void => void items.push(item);
      list.items.forEach((item) => {
        const from = items.length;
        before.get(item)?.forEach(add);
        if (!removed.has(item)) add(item);
        after.get(item)?.forEach(add);
        if (isLoop(item)) lowerPragmas(items, from, item);
      });
      list.items = items;
    }
  }

  /** Turns new items into items that stand beside `anchor`. */
  build(newItems: readonly NewItem[], anchor: Item, side: 'before' | 'after'): Item[] {
    const listed = new Set(newItems);
    const isCarried = (item: Item): boolean =>
      item.parent !== undefined && (listed.has(item.parent) || isCarried(item.parent));
    const built: Item[] = [];
    let column = columnBeside(anchor, side, (anchor.parent?.included ?? this.document).items);
    for (const newItem of newItems) {
      if (typeof newItem === 'object' && 'kind' in newItem) {
        if (!isCarried(newItem)) built.push(copyOf(newItem, anchor.parent));
        continue;
      }
      const item = this.create(newItem, anchor);
      Object.assign(item, { guard: anchor.guard, parent: anchor.parent });
      built.push(item);
      if (item.kind !== 'statement') continue;
      const nesting = nestingOf(item.node);
      if (nesting && nesting !== 'opens' && built.length > 1) column = Math.max(1, column - 2);
      item.column = (typeof newItem === 'object' && 'column' in newItem ? newItem.column : undefined) ?? column;
      if (nesting && nesting !== 'closes') column += 2;
    }
    return built;
  }

  private create(item: Exclude<NewItem, Item>, anchor: Item): Item {
    const { file, line, form, parent } = anchor;
    if (typeof item === 'object' && 'lines' in item)
      return newComments(`${item.lines.join('\n')}\n`, 'free', file, line);
    if (typeof item === 'object' && 'directive' in item) return newDirective(item.directive, form, file, line);
    const { text, label = 0, sentinel = '', comment = '' } = typeof item === 'string' ? { text: item } : item;
    const statement = Object.assign(newStatement(text, form, file, line, 1), { label, sentinel, comment });
    if (parent?.kind !== 'statement')
      statement.macros = (anchor.kind === 'statement' ? anchor.macros : undefined) ?? this.document.macros;
    this.parse(statement, false);
    return statement;
  }

  private parse(statement: Statement, unitExpected: boolean): void {
    parseStatement(statement, { unitExpected, backslash: this.flags.backslash });
    if (statement.node.kind === 'invalid') {
      throw new Error(
        `an edit at line ${statement.line} gives "${statement.text}", which does not parse: ${statement.node.message}`,
      );
    }
  }

  private respell(statement: Statement, splices: Splice[]): void {
    const { text } = statement;
    let result = '';
    let at = 0;
    let previous: Splice | undefined;
    for (const edit of splices.length > 1 ? splices.toSorted((a, b) => a.start - b.start || a.end - b.end) : splices) {
      const repeats = previous?.start === edit.start && previous.end === edit.end && previous.text === edit.text;
      // Insertions repeat on purpose, as two closing brackets do, except where several readings of a statement ask for one.
      if (repeats && (edit.end > edit.start || statement.syntax.variants.length > 1)) continue;
      if (edit.start < at) throw new Error(`two edits overlap in line ${statement.line}: "${text}"`);
      result += text.slice(at, edit.start) + edit.text;
      const dropped = commentsIn(text.slice(edit.start, edit.end));
      if (dropped.length > 0) push(this.lost, statement, dropped);
      at = edit.end;
      previous = edit;
    }
    result += text.slice(at);
    if (result === text) return;
    statement.text = result.replace(/^[ \t]+/, '');
    statement.raw = undefined;
    this.parse(statement, statement.node.kind === 'function' && !/function[ \t]/i.test(result));
  }

  private rescueComments(
    edits: readonly Edit[],
    elsewhere: readonly NewItem[],
    moved: ReadonlySet<string>,
    removed: Set<Item>,
    before: Map<Item, Item[]>,
  ): void {
    const carried = new Set(edits.flatMap((edit) => (edit.kind === 'remove' && edit.withComments ? [edit.item] : [])));
    for (const item of removed) {
      if (carried.has(item) || item.kind !== 'statement' || (!item.comment && !item.text.includes('\n'))) continue;
      push(this.lost, item, [...commentsIn(item.text), ...(item.comment ? [item.comment] : [])]);
    }
    if (this.lost.size === 0) return;
    const kept = new Map<string, number>();
    const inserted = [
      ...elsewhere,
      ...edits.flatMap((edit) => (edit.kind === 'insert' ? edit.items : edit.kind === 'splice' ? [edit.text] : [])),
    ];
    for (const comment of inserted.flatMap(commentsOf)) kept.set(comment, (kept.get(comment) ?? 0) + 1);
    for (const [item, comments] of this.lost) {
      const lines = comments.filter((comment) => {
        const count = kept.get(comment) ?? 0;
        kept.set(comment, count - 1);
        return count <= 0 && !moved.has(comment);
      });
      if (lines.length > 0) before.set(item, [...this.build([{ lines }], item, 'before'), ...(before.get(item) ?? [])]);
    }
  }
}

function commentsOf(item: NewItem): string[] {
  if (typeof item === 'string') return commentsIn(item);
  if ('lines' in item) return item.lines;
  if ('directive' in item || ('kind' in item && item.kind === 'directive')) return [];
  if ('kind' in item && item.kind === 'comments') return item.raw === undefined ? linesOf(item.text) : [];
  return [...commentsIn(item.text), ...(item.comment ? [item.comment] : [])];
}

function copyOf(item: Item, parent: Item['parent']): Item {
  const copy = { ...item, parent };
  if (copy.kind !== 'comments' && copy.included) {
    copy.included = { ...copy.included, items: copy.included.items.map((inner) => copyOf(inner, copy)) };
  }
  return copy;
}

/** The include lines through which edits reach into other files. */
export function includeLinesOf(edits: readonly Edit[]): Set<NonNullable<Item['parent']>> {
  const lines = new Set<NonNullable<Item['parent']>>();
  for (const edit of edits) {
    const { parent } = targetOf(edit);
    if (parent) lines.add(parent);
  }
  return lines;
}
