import { positionAt, type Position } from '@fortlift/semantics';
import { forDisplay, linesOf, positionOf, withoutBreaks, type Item, type Problem } from '@fortlift/syntax';
import type { Codemod, Message, MessageData, Related, Reporter } from './codemod';
import type { Diagnostic } from '../plan';

const positionFor = (at: Item | Position): Position =>
  'kind' in at ? positionAt(at) : { file: at.file, line: at.line, column: at.column };

function fill(text: string, data: MessageData): string {
  return text.includes('{')
    ? forDisplay(text.replace(/\{(\w+)\}/g, (whole, key: string) => String(data[key] ?? whole)))
    : text;
}

/** A statement without what a change of layout alters. */
export function squashedText(item: Item): string {
  return forDisplay(
    withoutBreaks(item.text)
      .replace(/[ \t]+/g, '')
      .slice(0, 200),
  ).toLowerCase();
}

/** Collects one codemod's diagnostics. */
export class Diagnostics implements Reporter<string> {
  constructor(
    private readonly codemod: Codemod,
    private readonly into: Diagnostic[],
    private readonly anchorOf: (item: Item) => string,
  ) {}

  withhold(messageId: string, at: Item | Position, data?: MessageData, related?: Related[]): void {
    this.add('withheld', messageId, this.codemod.messages[messageId], at, data, related);
  }

  finding(messageId: string, at: Item | Position, data?: MessageData, related?: Related[]): void {
    this.add('finding', messageId, this.codemod.messages[messageId], at, data, related);
  }

  add(
    kind: Diagnostic['kind'],
    messageId: string,
    { text, hint, id }: Message,
    at: Item | Position,
    data: MessageData = {},
    related: Related[] = [],
  ): Diagnostic {
    const message = fill(text, data);
    const diagnostic: Diagnostic = {
      kind,
      id: id ?? this.codemod.id,
      messageId,
      message,
      place: positionFor(at),
      anchor: 'kind' in at ? this.anchorOf(at) : message.replace(/:\d+/g, ''),
    };
    if (kind === 'change' && 'kind' in at && at.raw === undefined) diagnostic.isDerived = true;
    if (hint && kind !== 'change') diagnostic.hint = fill(hint, data);
    if (related.length > 0)
      diagnostic.related = related.map((other) => ({ place: positionFor(other.at), message: other.message }));
    this.into.push(diagnostic);
    return diagnostic;
  }
}

export function syntaxError({ item, offset, message }: Problem, hint: string | undefined): Diagnostic {
  const { line, column } = item.kind === 'statement' ? positionOf(item, offset) : { line: item.line, column: 1 };
  const excerpt = forDisplay(linesOf(item.raw ?? '').at(line - item.line) ?? '');
  const place = { file: item.file, line, column: Math.max(1, column) };
  return {
    kind: 'error',
    id: 'syntax',
    messageId: 'syntax',
    message,
    place,
    hint,
    excerpt: excerpt || undefined,
    anchor: squashedText(item),
  };
}

export function fileError(file: string, id: string, message: string, hint?: string): Diagnostic {
  return { kind: 'error', id, messageId: id, message, place: { file, line: 1, column: 1 }, hint, anchor: '' };
}

const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

function compare(a: Diagnostic, b: Diagnostic): number {
  const byPlace =
    compareText(a.place.file, b.place.file) || a.place.line - b.place.line || a.place.column - b.place.column;
  return byPlace || compareText(a.id, b.id) || compareText(a.kind, b.kind) || compareText(a.message, b.message);
}

/** Sorted, and once each: every includer of a file reports the same about it. */
export function tidy(diagnostics: Diagnostic[]): Diagnostic[] {
  const sorted = diagnostics.toSorted((a, b) => compare(a, b) || compareText(a.anchor, b.anchor));
  const kept: Diagnostic[] = [];
  for (const diagnostic of sorted) {
    const last = kept.at(-1);
    if (!last || compare(last, diagnostic) !== 0) kept.push(diagnostic);
    else if (last.kind === 'change' && diagnostic.anchor !== (last.twins?.at(-1) ?? last.anchor))
      kept[kept.length - 1] = { ...last, twins: [...(last.twins ?? []), diagnostic.anchor] };
  }
  return kept;
}
