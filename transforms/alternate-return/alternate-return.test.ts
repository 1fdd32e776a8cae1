import { convert, fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';
import { alternateReturn } from './alternate-return';

const pick = fixed('SUBROUTINE PICK(*, I, *)', 'IF (I .EQ. 2) RETURN 2', 'RETURN I', 'END');

test('calls in a logical IF and at the end of a loop branch as before', async () => {
  const main = fixed(
    'DO 10 I = 0, 4',
    'IF (I .EQ. 3) GO TO 10',
    'IF (I .GT. 0) CALL PICK(*5, I, *6)',
    "PRINT *, 'plain'",
    "5 PRINT *, 'first'",
    "6 PRINT *, 'second'",
    '10 CALL PICK(*20, I - 2, *20)',
    '20 PRINT *, I',
    'END',
  );
  const { text } = await convertAndRun([alternateReturn], { 'a.f': main, 'b.f': pick });
  expect(text).toContain('SUBROUTINE PICK(I, status)');
  expect(text).toMatch(/IF \(call_status >= 1 .and. call_status <= 2\) GO TO 20/i);
});

test('subroutines that are passed for one dummy change together, as do entries that run into a return', async () => {
  const source = fixed(
    'EXTERNAL ONE, TWO',
    'CALL RELAY(ONE)',
    'CALL RELAY(TWO)',
    'CALL BARE',
    'CALL APART',
    'END',
    'SUBROUTINE RELAY(S)',
    'EXTERNAL S',
    'CALL RUN(S)',
    'END',
    'SUBROUTINE RUN(S)',
    'CALL S(*1)',
    "PRINT *, 'plain'",
    '1 END',
    'SUBROUTINE ONE(*)',
    'END',
    'SUBROUTINE TWO(*)',
    'ENTRY BARE',
    'RETURN 1',
    'ENTRY APART',
    'END',
  );
  const { text, withheld } = await convertAndRun([alternateReturn], { 'a.f': source });
  expect(withheld).toEqual([]);
  expect(text).toContain('CALL BARE(call_status)\n      CALL APART\n');
  expect(text).toContain('IF (call_status == 1) GO TO 1');
});

test('threads do not share the status', async () => {
  const main = fixed('C$OMP PARALLEL', 'CALL PICK(*1, 1, *1)', '1 CONTINUE', 'C$OMP END PARALLEL', 'END');
  const { text } = await convert([alternateReturn], { 'a.f': main, 'b.f': pick }, { fflags: '-fopenmp' });
  expect(text).toMatch(/block\s+integer :: call_status\s+CALL PICK/i);
});

test.each([
  ['a wrong number of arguments', { 'a.f': fixed('CALL PICK(*1, 1, 2)', '1 END') }],
  ['a callee without source', { 'a.f': fixed('EXTERNAL PICK', 'CALL UNSEEN(PICK)', 'END') }],
  ['a protected caller', { 'a.f': fixed('C fortlift: skip', 'CALL PICK(*1, 1, *1)', '1 END') }],
  ['C code', { 'c.c': 'int pick_(int *);' }],
])('nothing changes with %s', async (_, files) => {
  const sources = { ...files, 'b.f': pick };
  const converted = await convert([alternateReturn], sources);
  expect(converted.withheld).toEqual(['alternate-return/stays']);
  expect(converted.files).toEqual(sources);
});

test('nothing changes for callers outside the project', async () => {
  const { text, withheld } = await convert([alternateReturn], { 'b.f': pick }, { externalWrappers: true });
  expect([text, withheld]).toEqual([pick, ['alternate-return/stays']]);
});

test('a call of a subroutine without source is reported', async () => {
  const { withheld } = await convert([alternateReturn], { 'a.f': fixed('CALL UNSEEN(*1)', '1 END') });
  expect(withheld).toEqual(['alternate-return/noSource']);
});
