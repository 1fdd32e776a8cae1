import type { Identifier, Label, Name } from '../nodes';
import { Token, type TokenKind, type Tokens } from '../tokens';
import { SyntaxFault, type Squashed } from './squash';

const MAX_NESTING = 500;

export const isDigit = (char: number): boolean => char >= 48 && char <= 57;
export const isLetter = (char: number): boolean => char >= 97 && char <= 122;
const isNameChar = (char: number): boolean => isLetter(char) || isDigit(char) || char === 95 || char === 36;

const MAX_INTERNED = 200_000;
const words = new Map<string, string>();

/** One string for each name, so that the many look-ups by name compare pointers and not characters. */
function interned(word: string): string {
  const known = words.get(word);
  if (known !== undefined) return known;
  if (words.size >= MAX_INTERNED) words.clear();
  // A property key is the engine's own unique copy, and does not keep the statement that it was cut from alive.
  const [unique] = Object.keys({ [word]: true });
  words.set(unique, unique);
  return unique;
}

/** A position in squashed code. It records a token for all that it consumes. */
export class Cursor {
  readonly code: string;
  position = 0;
  tokens: Tokens = [];
  private depth = 0;

  constructor(readonly source: Squashed) {
    this.code = source.code;
  }

  /** The offset in the statement's text of what comes next. */
  get start(): number {
    return this.source.starts[this.position];
  }

  /** The offset in the statement's text after what was consumed last. */
  get end(): number {
    return this.position > 0 ? this.source.ends[this.position - 1] : 0;
  }

  get done(): boolean {
    return this.position >= this.code.length;
  }

  /** The code of a coming character, or 0 past the end. */
  peek(ahead = 0): number {
    const at = this.position + ahead;
    return at < this.code.length ? this.code.charCodeAt(at) : 0;
  }

  sees(text: string): boolean {
    return this.code.startsWith(text, this.position);
  }

  /** Whether a blank stood `ahead` characters from here. Only used to settle what is ambiguous without blanks. */
  blankAt(ahead: number): boolean {
    const at = this.position + ahead;
    return this.source.starts[at] !== this.source.ends[at - 1];
  }

  take(length: number, kind: TokenKind): void {
    const { starts, ends } = this.source;
    this.tokens.push(starts[this.position], ends[this.position + length - 1], kind);
    this.position += length;
  }

  accept(text: string, kind: TokenKind): boolean {
    if (!this.sees(text)) return false;
    this.take(text.length, kind);
    return true;
  }

  expect(text: string, kind: TokenKind): void {
    if (!this.accept(text, kind)) this.fail(`'${kind === Token.Keyword ? text.toUpperCase() : text}'`);
  }

  keyword(word: string): boolean {
    return this.accept(word, Token.Keyword);
  }

  /** Accepts a keyword of two words. `tail` says whether free form lets them be written as one. */
  keywords(first: string, second: string, tail: TokenKind = Token.KeywordTail): boolean {
    if (!this.sees(first) || !this.code.startsWith(second, this.position + first.length)) return false;
    this.take(first.length, Token.Keyword);
    this.take(second.length, tail);
    return true;
  }

  comma(): boolean {
    return this.accept(',', Token.Comma);
  }

  close(): void {
    this.expect(')', Token.Close);
  }

  /** The position after the name that starts at `from`; `from` itself if none does. */
  nameEnd(from = this.position): number {
    const { code } = this;
    if (from >= code.length || !isLetter(code.charCodeAt(from))) return from;
    let at = from + 1;
    while (at < code.length && isNameChar(code.charCodeAt(at))) at++;
    return at;
  }

  digitsEnd(from = this.position): number {
    let at = from;
    while (at < this.code.length && isDigit(this.code.charCodeAt(at))) at++;
    return at;
  }

  /** The position after the bracket that closes the one at `from`, or the end of the code. */
  bracketEnd(from: number): number {
    const { code } = this;
    let depth = 0;
    for (let at = from; at < code.length; at++) {
      const char = code.charCodeAt(at);
      if (char === 40 || char === 91) depth++;
      else if ((char === 41 || char === 93) && --depth === 0) return at + 1;
    }
    return code.length;
  }

  /** The position of `text` outside any bracket, before the bracket that we are in closes; else -1. */
  findOutside(text: string, from = this.position): number {
    const { code } = this;
    for (let at = from; at < code.length; at++) {
      const char = code.charCodeAt(at);
      if (char === 40 || char === 91) at = this.bracketEnd(at) - 1;
      else if (char === 41 || char === 93) break;
      else if (code.startsWith(text, at)) return at;
    }
    return -1;
  }

  /** Whether `name=` comes next. */
  seesKeywordArgument(): boolean {
    const end = this.nameEnd();
    return end > this.position && this.code[end] === '=' && this.code[end + 1] !== '=' && this.code[end + 1] !== '>';
  }

  word(kind: TokenKind): string {
    const end = this.nameEnd();
    if (end === this.position) this.fail('a name');
    const word = interned(this.code.slice(this.position, end));
    this.take(word.length, kind);
    return word;
  }

  name(): Name {
    const start = this.start;
    return { kind: 'name', name: this.word(Token.Name), start, end: this.end };
  }

  identifier(kind: TokenKind = Token.Name): Identifier {
    const start = this.start;
    return { kind: 'identifier', name: this.word(kind), start, end: this.end };
  }

  optionalIdentifier(): Identifier | undefined {
    return isLetter(this.peek()) ? this.identifier() : undefined;
  }

  digits(): string {
    const digits = this.code.slice(this.position, this.digitsEnd());
    if (!digits) this.fail('a number');
    this.take(digits.length, Token.Number);
    return digits;
  }

  label(start = this.start): Label {
    if (!isDigit(this.peek())) this.fail('a statement label');
    return { kind: 'label', value: Number(this.digits()), start, end: this.end };
  }

  list<T>(item: (cursor: Cursor) => T): T[] {
    const items = [item(this)];
    while (this.comma()) items.push(item(this));
    return items;
  }

  /** Runs `parse`, and goes back if it fails. For the few places that no look-ahead can settle. */
  attempt<T>(parse: (cursor: Cursor) => T | undefined): T | undefined {
    const { position, depth } = this;
    const tokenCount = this.tokens.length;
    try {
      const result = parse(this);
      if (result !== undefined) return result;
    } catch (fault) {
      if (!(fault instanceof SyntaxFault)) throw fault;
    }
    this.position = position;
    this.depth = depth;
    this.tokens.length = tokenCount;
    return undefined;
  }

  descend(): void {
    if (++this.depth > MAX_NESTING) this.fail(`at most ${MAX_NESTING} levels of nesting`);
  }

  ascend(): void {
    this.depth--;
  }

  fail(expected: string): never {
    throw new SyntaxFault(this.start, `expected ${expected}`);
  }
}
