import type { Document } from '../document';
import { encode } from '../encoding';
import { isPreprocessorLine, LINE_MARK, TRAILING_MARK, type Comments, type Item, type Statement } from '../items';
import { Token } from '../tokens';
import { commentInFixedForm, commentInFreeForm, linesOf } from './comments';
import { piecesOf } from './pieces';
import { leadOf, printPieces, type Page } from './statement';

export const FREE_MARGIN = 132;

export function pageOf(document: Document, fixedLineLength: number): Page {
  const margin = document.form === 'free' ? FREE_MARGIN : fixedLineLength;
  return { form: document.form, margin, width: Math.min(margin, FREE_MARGIN), eol: document.eol };
}

/** Whether the statements that were not edited spell their keywords in upper case. */
function shouts(items: readonly Item[]): boolean {
  for (const item of items) {
    if (item.kind !== 'statement' || item.raw === undefined || item.syntax.tokens[2] !== Token.Keyword) continue;
    return /^[A-Z]{2}/.test(item.text);
  }
  return false;
}

function printComments(comments: Comments, page: Page): string {
  const lines = linesOf(comments.text);
  const converted =
    page.form === 'free'
      ? lines.map((line) => commentInFreeForm(line, comments))
      : lines.map((line) => (comments.form === 'free' ? commentInFixedForm(line) : line));
  return converted.join(page.eol) + page.eol;
}

/** Text that does not parse, which can only stand in a branch that is never compiled. */
export function printUnparsed(statement: Statement, page: Page): string {
  const lines = statement.text.replace(/^\?/, '').split('\n');
  const lead = leadOf(statement, page.form, { indent: statement.column - 1 });
  const printed = lines.map((line, index) => {
    if (line.startsWith(LINE_MARK)) return line.slice(1);
    const [code, comment = index === lines.length - 1 ? statement.comment : ''] = line.split(TRAILING_MARK);
    const mark = page.form === 'free' && index < lines.length - 1 ? ' &' : '';
    return (index === 0 ? lead : '     &') + code + mark + (comment ? ` ${comment}` : '');
  });
  return printed.join(page.eol) + page.eol;
}

function printStatement(statement: Statement, page: Page, upperCase: boolean): string {
  if (statement.node.kind === 'invalid') return printUnparsed(statement, page);
  const pieces = piecesOf(statement);
  for (const piece of pieces) {
    if (!upperCase || piece.kind > Token.KeywordTail) continue;
    if (!statement.macros?.has(piece.text.toUpperCase())) piece.text = piece.text.toUpperCase();
  }
  return printPieces(statement, pieces, page, { indent: Math.min(statement.column - 1, page.width >> 1) });
}

/** Whether the statements that shared a line with the one at `index` are all still there, unedited. */
function lineIsIntact(items: readonly Item[], index: number): boolean {
  const { sharing, line } = items[index] as Statement;
  const others = items.slice(index + 1, index + sharing);
  const follows = (item: Item): boolean => item.kind === 'statement' && item.raw === '' && item.line >= line;
  return others.length === sharing - 1 && others.every(follows);
}

/** The text of a document. An item that was not edited is printed as it was read, unless the form has changed. */
export function printText(document: Document, fixedLineLength: number): string {
  const page = pageOf(document, fixedLineLength);
  const { items } = document;
  const upperCase = shouts(items);
  const parts: string[] = [];
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    const sharing = item.kind === 'statement' ? item.sharing : 0;
    const isKept = (item.form === page.form || isPreprocessorLine(item)) && sharing >= 0;
    if (item.raw !== undefined && isKept && (sharing === 0 || lineIsIntact(items, index))) {
      index += Math.max(0, sharing - 1);
      parts.push(index < items.length - 1 && item.raw && !item.raw.endsWith('\n') ? item.raw + page.eol : item.raw);
    } else if (item.kind === 'statement') parts.push(printStatement(item, page, upperCase && item.raw === undefined));
    else parts.push(item.kind === 'comments' ? printComments(item, page) : item.text + page.eol);
    // The preprocessor would join the next line to a comment that ends in a backslash.
    const isOpen =
      document.preprocessed && item.kind === 'comments' && /\\[ \t\r]*\n$/.test(parts[parts.length - 1].slice(-80));
    if (isOpen && index < items.length - 1) parts.push(page.eol);
  }
  return parts.join('');
}

export function printDocument(document: Document, fixedLineLength: number): Uint8Array {
  return encode(printText(document, fixedLineLength), document.encoding);
}
