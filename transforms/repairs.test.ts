import { codemods } from '.';
import { convert, fixed } from './shared/testing';

const sources = {
  'main.f': fixed('COMMON /A/ X', 'COMMON /B/ Y', 'CALL ONE(X)', 'CALL TWO(Y)', 'IF (X) 1, 2, 2', '1 STOP', '2 END'),
  'subs.f': fixed('SUBROUTINE ONE(P)', 'P = 1', 'END', 'SUBROUTINE TWO(Q)', 'Q = 2', 'END'),
};

/** Converts under a repair, and makes sure that a second run obeys it too, under the new names. */
async function repaired(...lines: string[]) {
  const first = await convert(codemods, { ...sources, 'fortlift.toml': `[[repair]]\n${lines.join('\n')}\n` });
  expect((await convert(codemods, first.files)).files).toEqual(first.files);
  return first;
}

test('a repair keeps one block, and gives its reason', async () => {
  const { text, diagnostics } = await repaired('common = "/B/"', 'reason = "it is overrun"');
  expect(text).toMatch(/use a_common[^]*common \/b\/ y/);
  expect(diagnostics.map(({ message }) => message)).toContainEqual('a [[repair]] keeps COMMON /b/: it is overrun');
});

test('a repair keeps one procedure from one codemod', async () => {
  const { text, diagnostics } = await repaired(
    'codemod = "intent"',
    'procedure = "TWO"',
    'file = "subs.f"',
    'reason = "why"',
  );
  expect(text).toMatch(/module subs_mod[^]*intent\(out\) :: p[^]*real :: q/);
  expect(diagnostics).toContainEqual(
    expect.objectContaining({
      kind: 'withheld',
      message: 'a [[repair]] leaves out intent in two of subs.f: why',
      place: expect.objectContaining({ file: 'subs.f', line: 4 }),
    }),
  );
});

test('a repair finds a main program without a name', async () => {
  expect((await repaired('codemod = "goto"', 'procedure = "main"')).text).toContain('if (x) 1, 2, 2');
});

test('a repair keeps a file from one codemod, or from all', async () => {
  expect((await repaired('codemod = "free-form"', 'file = "subs.f"')).files['subs.f']).toMatch(/intent/i);
  expect((await repaired('file = "subs.f"')).files['subs.f']).toBe(sources['subs.f']);
});

test('a repair names one thing', async () => {
  await expect(repaired('reason = "none"')).rejects.toThrow('names either "common", or any of');
  await expect(repaired('common = "a"', 'codemod = "goto"')).rejects.toThrow('names either');
});
