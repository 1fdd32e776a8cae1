import { checkLine, coloredPatch, diagnosticList, statText, summaryText, textStyle } from '.';

const style = textStyle('/p/src', '/p', false);
const diagnostic = (more = {}): any => ({
  kind: 'withheld',
  id: 'goto',
  messageId: 'tangled',
  message: 'it enters a loop',
  place: { file: 'a.f', line: 3, column: 7 },
  ...more,
});
const file = (path, text) => ({ path, bytes: Buffer.from(text) });
const plan: any = {
  changes: [
    { before: file('a.f', 'a\nb\n'), after: file('a.f90', 'a\nc\nd\n'), codemods: ['free-form', 'kinds'] },
    { after: file('m.f90', 'm\n'), codemods: ['kinds'] },
  ],
  diagnostics: [diagnostic({ hint: 'move the label' }), diagnostic({ kind: 'change' })],
  totals: { before: { goTos: 12, fixedFormFiles: 1 }, after: { goTos: 1, fixedFormFiles: 0 } },
  renamedSymbols: 1,
};

test('the summary says what changed, what was withheld and why', () => {
  expect(summaryText(plan, style, { written: true, verbose: false })).toBe(`src/a.f:3:7: withheld goto: it enters a loop
  hint: move the label

Changed 2 files (1 renamed, 1 new).
  fixed-form files         1 -> 0
  GO TO statements        12 -> 1
Files by codemod: kinds 2, free-form 1.
1 linker name changed. If code outside the project links to them, see --external-wrappers and --keep-symbols; for f2py, --f2py-sources.
1 rewrite withheld: goto 1.
`);
});

test('a long list is cut, but a rare reason still shows', () => {
  const many = [...Array(500).fill(diagnostic()), diagnostic({ messageId: 'rare', message: 'a rare reason' })];
  const lines = diagnosticList(many, style, 3).trimEnd().split('\n');
  expect(lines.slice(2)).toEqual([expect.stringContaining('a rare reason'), expect.stringContaining('498 more')]);
});

test('the caret stands under the column, after tabs and in very long lines', () => {
  const shown = (excerpt, column) =>
    diagnosticList([diagnostic({ kind: 'error', excerpt, place: { file: 'a.f', line: 1, column } })], style, 1).split(
      '\n',
    );
  expect(shown('\tX = )', 6).slice(1, 3)).toEqual(['  \tX = )', '  \t    ^']);
  const [, line, caret] = shown(`${'x'.repeat(5000)})${'y'.repeat(5000)}`, 5001);
  expect([line.length < 200, line[caret.indexOf('^')]]).toEqual([true, ')']);
});

test('control characters of the input do not reach the terminal', () => {
  expect(checkLine(diagnostic({ place: { file: 'a\n\x1b.f', line: 1, column: 1 } }), style)).toMatch(
    /^src\/a\?\?\.f:1:1: goto /,
  );
  expect(coloredPatch(Buffer.from('@@ -1 +1 @@\n-\x1b[2J\r\n'), style.colors)).toBe('@@ -1 +1 @@\n-?[2J\n');
});

test('the stat counts lines', () => {
  expect(statText(plan, style)).toBe(` src/{a.f => a.f90} | 3 ++-
 src/m.f90 (new)    | 1 +
 2 files changed, 3 insertions(+), 1 deletion(-)
`);
});

test('the summary leads with what must be done, and groups many withheld rewrites by cause', () => {
  const diagnostics = [
    ...Array.from({ length: 2000 }, (_, n) =>
      diagnostic({ message: `GO TO ${n} enters a loop`, hint: 'move the label' }),
    ),
    diagnostic({ id: 'build', message: 'it names a.f' }),
    diagnostic({ kind: 'finding', id: 'cut-off', message: 'text is cut off' }),
    diagnostic({ kind: 'error', message: 'expected ")"' }),
  ];
  expect(summaryText({ ...plan, diagnostics }, style, { written: true, verbose: false }).split('Changed')[0])
    .toBe(`To do, as listed below:
  - Mend or --omit 1 file that fortlift could not read, and run it again.
  - See to 1 build file by hand, or the result may not build.
  - Look at 1 likely bug that the code had before.

src/a.f:3:7: error: expected ")"

src/a.f:3:7: withheld build: it names a.f

src/a.f:3:7: finding cut-off: text is cut off

2000 withheld goto: GO TO … enters a loop
  such as src/a.f:3:7: GO TO 0 enters a loop
  hint: move the label
--verbose lists them all

`);
});
