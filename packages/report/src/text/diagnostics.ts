import type { Diagnostic } from '@fortlift/engine';
import { causeKey, causesOf } from '../causes';
import { placeText, printable, type TextStyle } from './style';

const widestExcerpt = 160;

/** `file:line:col: id message`, which editors can jump to. */
export function checkLine(diagnostic: Diagnostic, style: TextStyle): string {
  const { bold, cyan } = style.colors;
  return `${bold(placeText(diagnostic.place, style))}: ${cyan(diagnostic.id)} ${printable(diagnostic.message)}\n`;
}

/** A withheld rewrite, a finding or an error, with its source line, its other places and its hint. */
export function diagnosticText(diagnostic: Diagnostic, style: TextStyle): string {
  const { bold, dim, magenta, red, yellow } = style.colors;
  const { kind, id, place, message, excerpt, related = [], hint } = diagnostic;
  const label = kind === 'error' ? red('error') : (kind === 'finding' ? magenta : yellow)(`${kind} ${id}`);
  const lines = [`${bold(placeText(place, style))}: ${label}: ${printable(message)}`];
  if (excerpt !== undefined) {
    const start = excerpt.length > widestExcerpt ? Math.max(0, place.column - widestExcerpt / 2) : 0;
    const shown = printable(excerpt.trimEnd().slice(start, start + widestExcerpt));
    const indent = Math.min(Math.max(0, place.column - 1 - start), widestExcerpt);
    // Tabs are kept, so that the caret lines up at any tab width.
    lines.push(`  ${shown}`, `  ${shown.slice(0, indent).replace(/[^\t]/g, ' ').padEnd(indent)}${red('^')}`);
  }
  for (const other of related) lines.push(`  ${placeText(other.place, style)}: ${printable(other.message)}`);
  if (hint) lines.push(dim(`  hint: ${printable(hint)}`));
  return `${lines.join('\n')}\n`;
}

/** Up to `limit` diagnostics in full, with every kind of message among them if possible, and a count of the rest. */
export function diagnosticList(diagnostics: Diagnostic[], style: TextStyle, limit: number): string {
  const seen = new Map<string, number>();
  const ranked = diagnostics.map((diagnostic, index) => {
    const key = causeKey(diagnostic);
    const rank = seen.get(key) ?? 0;
    seen.set(key, rank + 1);
    return { diagnostic, index, rank };
  });
  ranked.sort((a, b) => a.rank - b.rank || a.index - b.index);
  const shown = ranked.slice(0, limit).sort((a, b) => a.index - b.index);
  const text = shown.map(({ diagnostic }) => diagnosticText(diagnostic, style)).join('');
  const rest = diagnostics.length - shown.length;
  return rest > 0 ? `${text}${style.colors.dim(`... and ${rest} more; --verbose lists them all`)}\n` : text;
}

/** In full up to `limit`. Past it, each cause once, with its count, one place and its hint. */
export function listByCause(diagnostics: Diagnostic[], style: TextStyle, limit: number): string {
  if (diagnostics.length <= limit) return diagnosticList(diagnostics, style, limit);
  const { dim, yellow } = style.colors;
  const causes = causesOf(diagnostics);
  const texts = causes.slice(0, limit).map(({ title, members }) => {
    const [first] = members;
    if (members.length === 1) return diagnosticText(first, style);
    const example = title === first.message ? '' : `: ${printable(first.message)}`;
    return (
      `${yellow(`${members.length} ${first.kind} ${first.id}`)}: ${printable(title)}\n` +
      `  such as ${placeText(first.place, style)}${example}\n` +
      (first.hint ? `${dim(`  hint: ${printable(first.hint)}`)}\n` : '')
    );
  });
  const more = causes.length > limit ? `... and ${causes.length - limit} more causes; ` : '';
  return `${texts.join('')}${dim(`${more}--verbose lists them all`)}\n`;
}

/** Such as `goto 12, intent 3`, most frequent first. */
export function tally(ids: string[]): string {
  const counts = new Map<string, number>();
  for (const id of ids) counts.set(id, (counts.get(id) ?? 0) + 1);
  return [...counts]
    .sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1))
    .map(([id, number]) => `${id} ${number}`)
    .join(', ');
}
