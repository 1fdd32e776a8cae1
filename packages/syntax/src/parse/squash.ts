import type { MacroConstant } from '../nodes';
import { isRecordMark } from '../prescan/assembler';
import { abridged, hollerithLength } from '../prescan/hollerith';

/** Each of these stands in the squashed code for one whole constant. */
export const STRING = 39; // '
export const HOLLERITH = 34; // "
export const MACRO = 96; // `
export const RECORD_MARK = 64; // @

export class SyntaxFault {
  constructor(
    readonly offset: number,
    readonly message: string,
  ) {}
}

/** Part of a statement's text that the preprocessor replaces. */
export interface Substitution {
  start: number;
  end: number;
  /** Empty for a line in a branch that is not taken. */
  expansion: string;
  constant?: Pick<MacroConstant, 'name' | 'base'>;
  /** Whether it is an #include line, and no macro. */
  isInclude?: boolean;
}

/**
 * A statement as the parser reads it: lower case, without blanks, comments or line breaks. Each character knows the
 * span of text that it came from. The buffers are reused, so only the latest result is valid.
 */
export class Squashed {
  code = '';
  starts = new Int32Array(4096);
  ends = new Int32Array(4096);
  /** The values of the constants, by their position in `code`. */
  readonly texts = new Map<number, string>();
  readonly macros = new Map<number, Pick<MacroConstant, 'name' | 'base'>>();
  private bytes = Buffer.alloc(4096);
  private length = 0;
  private backslash = false;

  read(text: string, substitutions: readonly Substitution[], backslash: boolean): this {
    let capacity = text.length + 1;
    for (const { expansion } of substitutions) capacity += expansion.length;
    if (capacity > this.bytes.length) {
      this.bytes = Buffer.alloc(2 * capacity);
      this.starts = new Int32Array(2 * capacity);
      this.ends = new Int32Array(2 * capacity);
    }
    this.length = 0;
    this.backslash = backslash;
    if (this.texts.size > 0) this.texts.clear();
    let at = 0;
    for (const { start, end, expansion, constant } of substitutions) {
      if (this.copy(text, at, start) > start) continue;
      const first = this.length;
      if (constant) {
        this.macros.set(first, constant);
        this.bytes[this.length++] = MACRO;
      } else this.copy(expansion, 0, expansion.length);
      this.starts.fill(start, first, this.length);
      this.ends.fill(end, first, this.length);
      at = end;
    }
    this.copy(text, at, text.length);
    this.starts[this.length] = this.ends[this.length] = this.length > 0 ? this.ends[this.length - 1] : 0;
    this.code = this.bytes.toString('latin1', 0, this.length);
    return this;
  }

  private soFar(): string {
    return abridged(this.length, (from, to) => this.bytes.toString('latin1', from, to));
  }

  /** Returns where it stopped, which is past `to` if a constant runs on. */
  private copy(text: string, from: number, to: number): number {
    const { bytes, starts, ends } = this;
    let at = from;
    while (at < to) {
      let char = text.charCodeAt(at);
      if (char <= 32 || char === 0x102) at++;
      else if (char > 255) at = lineEnd(text, at);
      else {
        if (char >= 65 && char <= 90) char += 32;
        const previous = bytes[this.length - 1];
        const count = char === 104 && previous >= 48 && previous <= 57 ? hollerithLength(this.soFar()) : 0;
        if (count > 0) at = this.hollerith(text, at + 1, count);
        else if (char === STRING && previous >= 48 && isRecordMark(this.soFar()))
          at = this.put(RECORD_MARK, at, at + 1);
        else if (char === STRING || char === HOLLERITH) at = this.string(text, at);
        else {
          starts[this.length] = at;
          ends[this.length] = ++at;
          bytes[this.length++] = char === MACRO || char === RECORD_MARK ? 63 : char;
        }
      }
    }
    return at;
  }

  private put(char: number, start: number, end: number): number {
    this.starts[this.length] = start;
    this.ends[this.length] = end;
    this.bytes[this.length++] = char;
    return end;
  }

  private string(text: string, start: number): number {
    const quote = text[start];
    let value = '';
    for (let at = skipBreaks(text, start + 1); at < text.length; at = skipBreaks(text, at + 1)) {
      if (text[at] === '\\' && this.backslash) value += text[at++];
      else if (text[at] === quote) {
        const next = skipBreaks(text, at + 1);
        if (text[next] !== quote) {
          this.texts.set(this.length, value);
          return this.put(STRING, start, at + 1);
        }
        at = next;
      }
      value += text[at];
    }
    throw new SyntaxFault(start, `expected a closing ${quote}`);
  }

  private hollerith(text: string, from: number, count: number): number {
    while (this.bytes[this.length - 1] >= 48 && this.bytes[this.length - 1] <= 57) this.length--;
    const start = this.starts[this.length];
    let value = '';
    let at = from;
    while (value.length < count) {
      at = skipBreaks(text, at);
      if (at >= text.length) throw new SyntaxFault(start, `expected ${count} characters after the H`);
      value += text[at++];
    }
    this.texts.set(this.length, value);
    return this.put(HOLLERITH, start, at);
  }
}

function lineEnd(text: string, from: number): number {
  const end = text.indexOf('\n', from);
  return end < 0 ? text.length : end;
}

function skipBreaks(text: string, from: number): number {
  let at = from;
  for (let char = text.charCodeAt(at); char === 10 || char > 255; char = text.charCodeAt(at)) {
    at = char === 10 || char === 0x102 ? at + 1 : lineEnd(text, at);
  }
  return at;
}
