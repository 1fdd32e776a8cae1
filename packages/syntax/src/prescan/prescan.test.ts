import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { defaultFlags, dialectOf, printDocument, readDocument, resolveDocument, withoutBreaks } from '..';

function read(text, name = 'a.f', overrides = {}) {
  const flags = { ...defaultFlags, ...overrides };
  const bytes = Buffer.isBuffer(text) ? text : Buffer.from(text, 'latin1');
  const document = readDocument(bytes, name, dialectOf(name, flags), flags);
  const { problems } = resolveDocument(document, flags, () => undefined);
  const statements = document.items.filter((item) => item.kind === 'statement');
  const printed = () => Buffer.from(printDocument(document, flags.fixedLineLength));
  return { document, problems, statements, printed, bytes };
}
const codeOf = (...args) => read(...args).statements.map(({ text }) => withoutBreaks(text).replace(/ /g, ''));

describe('fixed form', () => {
  test.each([
    ['any mark in column 6', '      A = 1 +\n     !2 +\n     *3\n', ['A=1+2+3']],
    ['a zero in column 6', '      A = 1\n     0B = 2\n', ['A=1', 'B=2']],
    ['tabs', '\tA = 1 +\n\t1 2\n10\tB = 3\n', ['A=1+2', 'B=3']],
    ['an ampersand in column 1', '      A = 1 +\n& 2\n', ['A=1+2']],
    ['card numbers', `${'      A = 1'.padEnd(72)}00000010\n`, ['A=1']],
    ['comments between lines', '      A = 1 + ! one\nC two\n\n     & 2\n', ['A=1+2']],
    ['semicolons', "      A = 1; B = ';'\n", ['A=1', "B=';'"]],
    ['a mark inside Hollerith', "      CALL F(3H!';, 2) ! x\n", ["CALLF(3H!';,2)"]],
    ['a size that is no Hollerith', '      REAL*8 H ! x\n', ['REAL*8H']],
    ['D lines', 'D     A = 1\n      B = 2\n', ['B=2']],
    ['form feeds and Ctrl-Z', '\f\n      A = 1\n\x1a', ['A=1']],
  ])('reads %s', (_, text, expected) => {
    expect(codeOf(text)).toEqual(expected);
    expect(read(text).printed().toString('latin1')).toBe(text);
  });

  test('compiles D lines on request', () => {
    expect(codeOf('D     A = 1\n', 'a.f', { debugLines: true })).toEqual(['A=1']);
  });

  test.each([
    [72, 63],
    [132, 123],
    [Infinity, 3],
  ])('pads a continued string to a margin of %s', (fixedLineLength, length) => {
    const [{ node }] = read("      S = 'ab\n     &cd'\n", 'a.f', { fixedLineLength }).statements;
    expect(node.value.value).toHaveLength(length + Number(fixedLineLength === Infinity));
  });

  test('pads Hollerith that a short line cuts off', () => {
    const [{ node }] = read('      K = 4HA\n').statements;
    expect(node.value.value).toBe('A   ');
  });

  test('tells OpenMP lines from comments that start with a dollar sign', () => {
    const { statements } = read('C$    N = 4\nC$OMP PARALLEL\nC$OMP& PRIVATE(I)\nC$Id: a.f $\nC$    not code at all\n');
    expect(statements.map(({ sentinel, node }) => [sentinel, node.kind])).toEqual([
      ['$', 'assignment'],
      ['$omp', 'parallelDirective'],
    ]);
  });

  test('makes one statement of branches that each start it', () => {
    const { statements } = read('#ifdef A\n      CALL F(\n#else\n      CALL G(\n#endif\n     & 1)\n', 'a.F');
    expect(statements.flatMap(({ syntax }) => syntax.variants.map(({ target }) => target.name))).toEqual(['f', 'g']);
  });
});

describe('free form', () => {
  test.each([
    ['a split token', 'a = 12&\n  &34\n', ['a=1234']],
    ['a split string', "s = 'a!&\n  ! note\n  &b'\n", ["s='a!b'"]],
    ['a split doubled quote', "s = 'a'&\n  &'b'\n", ["s='a''b'"]],
    ['a comment after the mark', 'a = 1 + & ! one &\n  2\n', ['a=1+2']],
    ['labels after a semicolon', 'a = 1; 10 b = 2\n', ['a=1', 'b=2']],
  ])('reads %s', (_, text, expected) => {
    expect(codeOf(text, 'a.f90')).toEqual(expected);
    expect(read(text, 'a.f90').problems).toEqual([]);
  });
});

describe('printing what was not edited', () => {
  const corpus = path.join(__dirname, '../../../../corpus');
  const sources = readdirSync(corpus, { recursive: true }).filter((name) => /\.(f|for|f90|inc|h)$/i.test(name));

  test('gives back every corpus file', () => {
    expect(sources.length).toBeGreaterThan(40);
    for (const name of sources) {
      const { printed, bytes } = read(readFileSync(path.join(corpus, name)), name);
      expect([name, printed().equals(bytes)]).toEqual([name, true]);
    }
  });

  test.each([
    ['UTF-8 with a BOM', Buffer.from("\ufeff      S = 'é'\r\n")],
    ['UTF-16LE', Buffer.from("\ufeff      S = 'é'\r\n", 'utf16le')],
    ['UTF-16BE without a BOM', Buffer.from("      S = 'é'\n", 'utf16le').swap16()],
  ])('gives back %s', (_, bytes) => {
    const { printed, statements } = read(bytes);
    expect(statements.map(({ node }) => node.kind)).toEqual(['assignment']);
    expect(printed().equals(bytes)).toBe(true);
  });

  test('gives back mutated corpus files, and never throws', () => {
    const texts = sources.map((name) => [name, readFileSync(path.join(corpus, name), 'latin1')]);
    const junk = fc.oneof(
      fc.constantFrom(
        ...'\n\t\r !\'"&;()#*/=,.H0\\\0\f',
        '\n#if A\n',
        '\n#else\n',
        '\n#endif\n',
        '\n     &',
        '99H',
        '\nC$OMP ',
      ),
      fc.string({ unit: 'binary-ascii', maxLength: 4 }),
    );
    const mutation = fc.tuple(fc.nat(), fc.nat(12), junk);
    fc.assert(
      fc.property(fc.constantFrom(...texts), fc.array(mutation, { maxLength: 8 }), ([name, original], mutations) => {
        const text = mutations.reduce((so, [at, cut, added]) => {
          const start = 4 + (at % so.length);
          return so.slice(0, start) + added + so.slice(start + cut);
        }, original);
        const { printed, bytes } = read(text, name);
        expect(printed().toString('latin1')).toBe(bytes.toString('latin1'));
      }),
      { numRuns: 1500, seed: 77 },
    );
  });
});
