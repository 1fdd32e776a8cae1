import { isPiece } from '../generate/model';
import type { Part, Piece, Statement, Target } from '../generate/model';

/** The names and numbers in a statement, outside its constants. */
export function wordsOf(text: string): string[] {
  return text.replace(/«.*?»|'[^']*'/g, ' ').match(/\w+/g) ?? [];
}

function flatten(parts: Part[], omitted: ReadonlySet<Piece>): (Statement | Target)[] {
  return parts.flatMap((part) => {
    if (isPiece(part)) return omitted.has(part) ? [] : flatten(part.parts, omitted);
    return typeof part === 'string' ? [{ text: part }] : [part];
  });
}

/** Drops the declarations, first values and labels that nothing refers to. */
function withoutUnused(items: (Statement | Target)[]): (Statement | Target)[] {
  const used = new Set<string>();
  const needed = (item: Statement | Target): boolean =>
    'target' in item ? used.has(`${item.target}`) : (item.serves?.some((name) => used.has(name)) ?? true);
  for (let known = -1; known !== used.size;) {
    known = used.size;
    for (const item of items) {
      if ('text' in item && needed(item)) for (const word of wordsOf(item.text)) used.add(word);
    }
  }
  return items.filter(needed);
}

function canBeJumpedTo(item: Statement | Target | undefined): item is Statement {
  return item !== undefined && 'text' in item && !item.label && !/^(#|ELSE( IF \(.*THEN)?$|ENTRY )/.test(item.text);
}

/** A unit's statements in order, with each target's label on the next statement or on a CONTINUE. */
export function statementsOf(parts: Part[], omitted: ReadonlySet<Piece>): Statement[] {
  const items = withoutUnused(flatten(parts, omitted));
  const statements: Statement[] = [];
  for (let n = 0; n < items.length; n++) {
    const [item, next] = [items[n], items[n + 1]];
    if ('text' in item) statements.push(item);
    else if (item.target % 30 === 0 || !canBeJumpedTo(next)) statements.push({ label: item.target, text: 'CONTINUE' });
    else {
      statements.push({ ...next, label: item.target });
      n++;
    }
  }
  return statements;
}
