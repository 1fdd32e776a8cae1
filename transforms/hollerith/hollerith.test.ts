import { convert, fixed } from '../shared/testing';
import { convertAndRun, toStandard } from '../test/behaviour';
import { hollerith } from './hollerith';

const say = fixed('SUBROUTINE SAY(MSG, N)', 'INTEGER MSG(N)', 'WRITE (*, 1) N, MSG', '1 FORMAT (I2, (9A4))', 'END');

test('formats get strings, with commas where they would run together', async () => {
  const source = fixed('PRINT 1, 2', "PRINT '(3H A\"I2)', 3", "1 FORMAT (4H IT'2HS 2X1H=I2/1H))", 'END');
  const { text } = await convertAndRun([hollerith], { 'a.f': source }, toStandard);
  expect(text).toContain(`FORMAT (" IT'",'S ',2X,'=',I2/')')`);
});

test('variables that only hold text become characters, across files', async () => {
  const main = fixed(
    'DIMENSION NAME(2), FORM(2), X(3)',
    'DATA NAME /4HFLOW, 2HIN/, FORM /4H(1X,, 3HI2)/',
    "READ (*, '(A4, I2)') KEY, N",
    'LAST = 6HTOOBIG',
    'IF (KEY .EQ. NAME(1) .AND. LAST .NE. 4HSTOP) CALL SAY(LAST, 1)',
    'CALL SAY(NAME, 2)',
    'CALL SAY(5HHELLO, 1)',
    'WRITE (*, FORM) N',
    'END',
  );
  const { text } = await convertAndRun([hollerith], { 'a.f': main, 'b.f': say }, { ...toStandard, input: 'FLOW12\n' });
  expect(text).not.toContain('transfer');
  expect(text).toContain('CHARACTER(len=4) :: MSG(N)');
  expect(text).toContain('DIMENSION X(3)');
});

test.each([undefined, '-fdefault-real-8'])(
  'numbers keep their bytes where text is not all they hold, with flags %s',
  async (fflags) => {
    const main = fixed(
      'COMMON /C/ TITLE',
      'DIMENSION MIXED(3), IFMT(2), LIST(4)',
      'DATA LIST /3*1HA, 1HB/',
      'DATA MIXED, R /4HRATE, 7, 2*2HAB/, IFMT /4H(I12, 1H)/',
      'DOUBLE PRECISION D',
      'PARAMETER (KEY = 4HRATE)',
      'TITLE = 3HTOP',
      'D = 8HEIGHT CH',
      'IF (MIXED(1) .EQ. 4HRATE) PRINT *, MIXED, R, TITLE, D, KEY, IFMT',
      'WRITE (*, IFMT) KEY, LIST',
      'CALL SAY(MIXED, 1)',
      'CALL SAY(8HTWO WORD, 2)',
      'END',
    );
    const { text, withheld } = await convertAndRun(
      [hollerith],
      { 'a.f': main, 'b.f': say },
      { ...toStandard, fflags, builds: [fflags ? [fflags] : []] },
    );
    expect(withheld).toEqual([]);
    expect(text).toContain("INTEGER, PARAMETER :: text_rate = transfer('RATE', 0)");
    expect(text).toContain("INTEGER :: IFMT(2) = transfer('(I12)");
    expect(text).toContain("[CHARACTER(len=4) :: 'A', 'A', 'A',");
    expect(text).toContain("CALL SAY(transfer('TWO WORD', [0]), 2)");
  },
);

test('a caller that passes a number keeps the dummy a number', async () => {
  const files = {
    'a.f': fixed('CALL SAY(4HTEXT, 1)', 'END'),
    'b.f': say,
    'c.f': fixed('SUBROUTINE S(K)', 'CALL SAY(K + 1, 1)', 'END'),
  };
  const converted = await convert([hollerith], files);
  expect(converted.files['b.f']).toBe(say);
  expect(converted.text).toContain("transfer('TEXT', [0])");
});

test('text that is converted to another type stays a number', async () => {
  const source = fixed('DATA K /4HABCD/', 'X = K', "PRINT '(2A4)', K, X", 'END');
  expect((await convertAndRun([hollerith], { 'a.f': source }, toStandard)).text).not.toContain('CHARACTER');
});

test('a quoted string that is given to a number counts as Hollerith', async () => {
  const source = fixed("DATA I /'AB'/", "J = 'ABCD'", 'PRINT *, I, J', 'END');
  expect((await convertAndRun([hollerith], { 'a.f': source }, toStandard)).text).toContain("J = transfer('ABCD', 0)");
});

test.each([
  ['input', ['READ (*, 1)', '1 FORMAT (4HNAME)']],
  ['untyped', ['LOGICAL L', 'DATA L /1HT/']],
  ['shadowed', ['TRANSFER = 1', 'PRINT *, TRANSFER', 'TRANSFER = 1HT']],
])('withholds: %s', async (id, lines) => {
  const { text, withheld } = await convert([hollerith], { 'a.f': fixed(...lines, 'END') });
  expect(withheld).toEqual([`hollerith/${id}`]);
  expect(text).toBe(fixed(...lines, 'END'));
});
