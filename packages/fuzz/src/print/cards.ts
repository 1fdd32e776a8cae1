import type { Feature } from '../generate/features';
import { HOLLERITH_CLOSE, HOLLERITH_OPEN } from '../generate/model';
import type { Statement } from '../generate/model';
import type { Random } from '../generate/random';

/** Columns 7 to 72. */
const FIELD_WIDTH = 66;

const COMMENTS = [
  'C     Next step.',
  'c     don\'t "touch" this',
  '*     GO TO 10',
  'C',
  '',
  'CALL OFF(1)',
  '! new style &',
];

interface Character {
  text: string;
  /** Part of a character or Hollerith constant, where blanks and case count. */
  exact: boolean;
}

function charactersOf(text: string): Character[] {
  const characters: Character[] = [];
  let closer: string | undefined;
  for (const c of text) {
    const wasInside = closer !== undefined;
    if (c === closer) closer = undefined;
    else if (!wasInside) closer = c === "'" ? c : c === HOLLERITH_OPEN ? HOLLERITH_CLOSE : undefined;
    if (c !== HOLLERITH_OPEN && c !== HOLLERITH_CLOSE) characters.push({ text: c, exact: wasInside || c === "'" });
  }
  return characters;
}

/** Prints statements as fixed-form lines, in the ways that the features allow. */
export class CardPunch {
  constructor(
    private readonly random: Random,
    private readonly features: ReadonlySet<Feature>,
  ) {}

  print(statements: Statement[]): string {
    const lines = statements.flatMap((statement) => [...this.comments(12), ...this.cards(statement)]);
    return lines.map((line) => `${line}\n`).join('');
  }

  private uses(feature: Feature, percent: number): boolean {
    return this.features.has(feature) && this.random.chance(percent);
  }

  private comments(percent: number): string[] {
    return this.uses('comments', percent) ? [this.random.pick(COMMENTS)] : [];
  }

  private cards({ text, label, verbatim }: Statement): string[] {
    if (text.startsWith('#')) return [text];
    // The standard lets neither of these be continued, and INCLUDE is not even a statement.
    if (verbatim || /^(INCLUDE '|END$)/.test(text)) return [`${`${label ?? ''}`.padStart(5)} ${text}`];
    const labelField = this.uses('odd-blanks', 30) ? `${label ?? ''}`.padEnd(5) : `${label ?? ''}`.padStart(5);
    return this.fields(this.respell(text), !text.startsWith('END')).flatMap((field, n) => {
      const marker = this.features.has('continuation') ? this.random.pick([...'&1+*$.!X']) : '&';
      const card = n ? `     ${marker}${field}` : `${labelField}${this.uses('odd-blanks', 3) ? '0' : ' '}${field}`;
      return [...(n ? this.comments(15) : []), this.numbered(card)];
    });
  }

  private numbered(card: string): string {
    if (!this.uses('card-numbers', 80)) return card.trimEnd();
    return `${card.padEnd(72)}FUZ${`${this.random.int(0, 99999)}`.padStart(5, '0')}`;
  }

  private respell(text: string): Character[] {
    let characters = charactersOf(text);
    if (this.uses('lower-case', 40)) {
      characters = characters.map((c) => (c.exact ? c : { ...c, text: c.text.toLowerCase() }));
    }
    if (!this.uses('odd-blanks', 30)) return characters;
    if (this.random.chance(50)) return characters.filter((c) => c.exact || c.text !== ' ');
    return characters.flatMap((c) => (!c.exact && this.random.chance(15) ? [{ text: ' ', exact: false }, c] : [c]));
  }

  /** A constant is only ever broken at column 72: a shorter line would be padded with blanks that count. */
  private fields(characters: Character[], mayBreakEarly: boolean): string[] {
    const fields: string[] = [];
    for (let start = 0; start < characters.length;) {
      let end = start + FIELD_WIDTH;
      if (mayBreakEarly && this.uses('continuation', 15)) {
        const early = start + this.random.int(4, 40);
        if (early < characters.length && !characters[early].exact) end = early;
      } else if (end < characters.length && !this.features.has('continuation')) {
        const blank = characters.findLastIndex((c, n) => n <= end && c.text === ' ' && !c.exact);
        if (blank > start) end = blank;
      }
      fields.push(
        characters
          .slice(start, end)
          .map((c) => c.text)
          .join(''),
      );
      start = end;
    }
    return fields;
  }
}
