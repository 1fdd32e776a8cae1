import { evidenceText, renderJson, textStyle } from '.';
import { evidence } from '../test/evidence';
import { sample } from '../test/sample';

const textOf = (changed = {}) => evidenceText({ ...evidence, ...changed }, textStyle('/', '/', false));

test('tells what was built, compared, set aside, repaired and reached', () => {
  expect(textOf()).toBe(`Built
  make (the converted code 7 times)
Compared
  ./model: same (exit status 0, 40 bytes of stdout, 1 file written)
    The original ran 2 times. Run time: 12 s before, 1.50 s after.
Set aside, since it varies between runs of the original
  stdout: 1 of 9 fields
    <b>time</b> …
Repairs
  Took back COMMON /work/
    It is overrun.
Reach
  Under address checks, no run goes outside a variable that was in a block.
  The runs executed 199 of 200 rewritten statements (99%).
  The largest procedures that no run reached:
    idle (a.f90:3), 1 statement
  1 converted file that the build with gcov did not compile:
    b.f90
Notes
  No bounds checks.
`);
});

test('never hides a doubt behind the runs that went well', () => {
  const runs = [...Array(20).fill(evidence.runs[0]), { ...evidence.runs[0], doubt: 'Both runs failed.' }];
  expect(textOf({ runs })).toMatch(/Both runs failed\.[^]*and 13 more, in the report/);
  expect(textOf({ coverage: { ...evidence.coverage, executed: 0 } })).toContain('and then prove nothing.');
});

test('is part of the JSON report', () => {
  expect(JSON.parse(renderJson(sample().plan, evidence)).evidence).toMatchObject({
    runs: [{ subject: './model', secondsBefore: 12.4, secondsAfter: 1.5 }],
    repairs: evidence.repairs,
    coverage: evidence.coverage,
  });
});
