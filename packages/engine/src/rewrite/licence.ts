import { partOfComments, type Comments, type Item } from '@fortlift/syntax';

const NOTICE = /\bcopyright\b|\blicen[sc]e\b|SPDX-|public domain/i;
/** The paragraphs that may follow a notice. */
const TERMS = /warrant|liab(?:le|ility)|redistribut|permission|rights reserved|free software/i;
const BLANK = /^[cC*!]?\s*$/;

/** The number of lines to the end of the last paragraph of a licence, and the blank lines after it. */
function lengthOfLicence(lines: readonly string[]): number {
  let end = lines.findLastIndex((line) => NOTICE.test(line) || TERMS.test(line));
  while (end < lines.length && !BLANK.test(lines[end])) end++;
  while (end < lines.length && BLANK.test(lines[end])) end++;
  return end;
}

/** The comments that open a file, if they hold its licence. */
export function licenceAtTop(items: readonly Item[]): Comments | undefined {
  const first = items.at(0);
  return first?.kind === 'comments' && NOTICE.test(first.text) ? first : undefined;
}

/** Brings a licence back to the top of the items, which may have lost it. What followed it stays with its code. */
export function withLicenceOnTop(items: Item[], top: Comments | undefined): Item[] {
  if (!top || licenceAtTop(items)) return items;
  const lines = top.text.split(/(?<=\n)/);
  const length = lengthOfLicence(lines);
  const rest = length < lines.length ? [partOfComments(top, lines.slice(length), length)] : [];
  const below = items.flatMap((item) => (item.kind === 'comments' && item.text === top.text ? rest : item));
  return [partOfComments(top, lines.slice(0, length), 0), ...below];
}
