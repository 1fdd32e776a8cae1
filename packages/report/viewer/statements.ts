import type { SourceText } from '../src/html/data';

export interface Token {
  text: string;
  style?: 'keyword' | 'string' | 'number' | 'comment' | 'label' | 'directive' | 'margin' | 'beyond';
  /** What it means once case and layout are set aside. Empty for blanks and continuation marks. */
  key: string;
}

export interface Line {
  number: number;
  tokens: Token[];
}

/** A statement with its continuation lines, or one line of anything else. */
export interface Statement {
  lines: Line[];
  /** Equal for two statements that differ only in case and layout. */
  key: string;
}

const keywords = new Set(
  `abstract allocatable allocate assign associate backspace bind block call case character close common complex contains
  continue cycle data deallocate default dimension do double else elseif end enddo endif entry equivalence exit external
  format function go goto if implicit import include inquire integer intent interface intrinsic logical module namelist
  none only open optional parameter pause pointer precision print private procedure program public pure read real
  recursive result return rewind save select stop submodule subroutine target then to type use where while write`.split(
    /\s+/,
  ),
);
const operators: Record<string, string> = {
  '.eq.': '==',
  '.ne.': '/=',
  '.lt.': '<',
  '.le.': '<=',
  '.gt.': '>',
  '.ge.': '>=',
};
const lexeme =
  /\s+|\.[a-z]+\.|[a-z_][\w$]*|(?:\d+(?:\.(?![a-z]+\.)\d*)?|\.\d+)(?:[edq][-+]?\d+)?(?:_\w+)?|[=/<>]=|./isy;

const layout = (text: string, style?: Token['style']): Token => ({ text, style, key: '' });
const comment = (text: string): Token => ({ text, style: 'comment', key: text.slice(1).replace(/[\s!]/g, '') });

/** Splits code into tokens. `quote` is the delimiter of a string left open by the line before; the new one is returned. */
function scan(code: string, tokens: Token[], quote: string, free: boolean): string {
  for (let at = 0; at < code.length; at += tokens.at(-1)!.text.length) {
    const char = code[at];
    if (quote || char === "'" || char === '"') {
      const close = code.indexOf(quote || char, quote ? at : at + 1);
      const text = code.slice(at, close < 0 ? undefined : close + 1);
      quote = close < 0 ? quote || char : '';
      tokens.push({ text, style: 'string', key: quote && free ? text.replace(/&\s*$/, '') : text });
    } else if (char === '!') tokens.push(comment(code.slice(at)));
    else if (char === '&' && free) tokens.push(layout(char, 'margin'));
    else {
      lexeme.lastIndex = at;
      const text = lexeme.exec(code)![0];
      const lower = text.toLowerCase();
      const isHollerith =
        /^\d+$/.test(text) && /h/i.test(code[at + text.length] ?? '') && !tokens.at(-1)?.text.endsWith('*');
      if (isHollerith) {
        const whole = code.slice(at, at + text.length + 1 + Number(text));
        tokens.push({ text: whole, style: 'string', key: `${text}h${whole.slice(text.length + 1)}` });
      } else {
        const style =
          keywords.has(lower) || /^\.[a-z]/.test(lower) ? 'keyword' : /^\.?\d/.test(text) ? 'number' : undefined;
        tokens.push({ text, style, key: lower[0] === '.' ? (operators[lower] ?? lower) : lower.trim() });
      }
    }
  }
  return quote;
}

interface ScannedLine {
  tokens: Token[];
  role: 'starts' | 'continues' | 'aside';
}

/** Reads one line after another, and remembers what each leaves open. */
class LineReader {
  private quote = '';
  private continued = false;

  constructor(private readonly source: SourceText) {}

  read(text: string): ScannedLine {
    const { form } = this.source;
    const aside = (...tokens: Token[]): ScannedLine => ({ tokens, role: 'aside' });
    if (form === 'plain') return aside({ text, key: text });
    if (text.trim() === '') return aside(layout(text));
    const isMark = form === 'fixed' && /^ {5}\S/.test(text);
    const indent = /^\s*/.exec(text)![0];
    if (text[indent.length] === '#' && !isMark) return aside({ text, style: 'directive', key: text.trim() });
    if (text[indent.length] === '!' && !isMark) return aside(layout(indent), comment(text.slice(indent.length)));
    if (form === 'fixed' && /^[cd*]/i.test(text)) {
      const isNumbered = /^.{72}[A-Z\d ]{0,7}\d\s*$/.test(text);
      return isNumbered ? aside(comment(text.slice(0, 72)), layout(text.slice(72), 'beyond')) : aside(comment(text));
    }
    return form === 'fixed' ? this.readFixed(text) : this.readFree(text);
  }

  private readFixed(text: string): ScannedLine {
    const [, label, mark] = /^([ \d]{0,5})(\t[1-9]?)/.exec(text) ?? ['', text.slice(0, 5), text.slice(5, 6)];
    const continues = /[^\s0]/.test(mark);
    const start = label.length + mark.length;
    const end = start + (this.source.margin ?? Infinity) - 6;
    const tokens: Token[] = [
      { text: label, style: 'label', key: label.replace(/^[ 0]+| /g, '') },
      layout(mark, 'margin'),
    ];
    const code = text.slice(start, end);
    this.quote = scan(code, tokens, continues ? this.quote : '', false);
    // A string that goes on in the next line runs to the margin.
    if (this.quote && Number.isFinite(end)) tokens.at(-1)!.key += ' '.repeat(end - start - code.length);
    if (text.length > end) tokens.push(layout(text.slice(end), 'beyond'));
    return { tokens, role: continues ? 'continues' : 'starts' };
  }

  private readFree(text: string): ScannedLine {
    const continues = this.continued;
    const lead = (continues ? /^\s*&/ : /^\s*\d+(?=\s)/).exec(text)?.[0] ?? '';
    const tokens: Token[] = [
      continues ? layout(lead, 'margin') : { text: lead, style: 'label', key: lead.replace(/^[\s0]+/, '') },
    ];
    this.quote = scan(text.slice(lead.length), tokens, continues ? this.quote : '', true);
    const last = tokens.findLast((token) => token.style !== 'comment' && token.text.trim() !== '');
    this.continued = last?.text.trimEnd().endsWith('&') ?? false;
    return { tokens, role: continues ? 'continues' : 'starts' };
  }
}

function keyOf(lines: Line[]): string {
  let [code, comments] = ['', ''];
  for (const { style, key } of lines.flatMap((line) => line.tokens)) {
    if (style === 'comment') comments += key;
    else code += key;
  }
  const bare = code.replace(/^(\d*end)(subroutine|function|program|blockdata)\w*$/, '$1');
  return comments ? `${bare}!${comments}` : bare;
}

/** Enough of Fortran's lexical rules to colour code and to tell layout from substance. Nothing is rewritten from it. */
export function readStatements(source: SourceText | undefined): Statement[] {
  if (!source?.text) return [];
  const reader = new LineReader(source);
  const groups: Line[][] = [];
  let open = -1;
  source.text
    .replace(/\r?\n$/, '')
    .split(/\r?\n/)
    .forEach((text, index) => {
      const { tokens, role } = reader.read(text);
      const line = { number: index + 1, tokens };
      if (role === 'continues' && open >= 0) groups[open].push(...groups.splice(open + 1).flat(), line);
      else groups.push([line]);
      if (role === 'starts') open = groups.length - 1;
    });
  return groups.map((lines) => ({ lines, key: keyOf(lines) }));
}
