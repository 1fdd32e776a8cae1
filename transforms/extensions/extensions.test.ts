import { kinds } from '../kinds/kinds';
import { convert, fixed } from '../shared/testing';
import { convertAndRun, outputs, toStandard } from '../test/behaviour';
import { extensions } from './extensions';

const program = (...lines: string[]) => ({ 'a.f': fixed(...lines, 'END') });

test('expressions and declarations keep their values', async () => {
  const { withheld } = await convertAndRun(
    [extensions, kinds],
    program(
      'BYTE B /3/',
      'INTEGER A(3) /2*1, 5/, K',
      'LOGICAL L, M',
      'REAL*8 D(2)',
      'STATIC K',
      "PARAMETER (MASK = X'F0')",
      "DATA D /Z'3FD34413509F79FF', Z'0010000000000000'/",
      "DATA R /'7F7FFFFF'Z/, I /'17'O/",
      'L = 2',
      'M = L .XOR. .TRUE.',
      'K = L',
      "J = Z'FFFFFFFF'",
      "PRINT '(2Z17, Z9)', D, R",
      'PRINT *, B, A(2.9 + K), L, M, K, I, J, MASK',
      'PRINT *, 2**-1*3, 8./-2.*2., 2.*-3.**2, 3 - -2*2, 4*-2**-K',
      'PRINT *, MASK .AND. 48 .OR. 1, .NOT. MASK, 5 .XOR. 3',
    ),
    toStandard,
  );
  expect(withheld).toEqual([]);
});

test('formats and specifiers write the same', async () => {
  const { withheld } = await convertAndRun(
    [extensions],
    program(
      'CHARACTER(20) LINE',
      'WRITE (*, 1), 1, 2, 3.',
      "1 FORMAT (I3 I3, X, 'a'2X'c', 1PE10.2/'d',)",
      "PRINT '(SP2I3)', 6, 7",
      'PRINT 2, 4',
      "2 FORMAT (I2, '> ', $)",
      "WRITE (6, '(A$)') 'x'",
      "PRINT '(X''y''I2)', 5",
      "OPEN (9, FILE='f', CARRIAGECONTROL='LIST')",
      "WRITE (9, *) 'one'",
      'CLOSE (9)',
      "OPEN (9, FILE='f', ACCESS='APPEND')",
      "WRITE (9, *) 'two'",
      'CLOSE (9)',
      "OPEN (9, FILE='f', READONLY)",
      "READ (9, '(/A)') LINE",
      'PRINT *, LINE',
    ),
    toStandard,
  );
  expect(withheld).toEqual([]);
});

test.each(['go\ngo\ngo\n', 'go\nno\n', ''])('PAUSE waits as before, given %j', async (input) => {
  const source = program('PRINT *, 1', 'PAUSE', 'PRINT *, 2', 'IF (.TRUE.) PAUSE 007', "PAUSE 'last'", 'PRINT *, 3');
  expect((await convertAndRun([extensions], source, { ...toStandard, input })).text).toContain("CALL wait_for_go('7')");
});

// gfortran has none of these, so there is no original to compare with.
test('DEC statements do what their manual says', async () => {
  const source = program(
    'CHARACTER(8) TEXT',
    'INTEGER WORDS(2)',
    'LOGICAL L',
    "TEXT = 'abcdefgh'",
    'ACCEPT *, N',
    'ENCODE (4, 1, TEXT) N',
    'DO 5 I = 1, 1',
    '5 IF (N <> 0) ENCODE (8, 1, WORDS) N + 1, 7',
    'DECODE (8, 1, WORDS, ERR=9) J, K',
    '1 FORMAT (2I4)',
    "OPEN (9, NAME='f', TYPE='NEW', ACCESS='DIRECT', RECORDSIZE=4)",
    "WRITE (9'2) K",
    "READ (9'2) M",
    "CLOSE (9, DISPOSE='DELETE')",
    'L = .T.',
    "9 TYPE '(A, 2I3, L2)', TEXT, J, M, L .EQ. L .AND. .NOT. L .NE. L",
  );
  const { files, withheld } = await convert([extensions], source);
  expect(withheld).toEqual([]);
  expect(await outputs(files, [toStandard.after], false, '12\n')).toEqual(['  12efgh 13  7 T\n']);
});

describe('a function of assumed length', () => {
  const pad = fixed('FUNCTION PAD(S)', 'CHARACTER*(*) PAD, S', "PAD = S // '....'", 'END');
  const caller = (header: string, length: number) =>
    fixed(header, `CHARACTER*${length} PAD`, "PRINT *, PAD('a')", 'END');

  test('gets the length that its callers agree on', async () => {
    const { text } = await convertAndRun([extensions], { 'a.f': caller('PROGRAM P', 3), 'b.f': pad });
    expect(text).toContain('CHARACTER*(*) PAD*3, S');
  });

  test('stays where they differ', async () => {
    const { withheld } = await convert([extensions], {
      'a.f': caller('PROGRAM P', 3) + caller('SUBROUTINE S', 4),
      'b.f': pad,
    });
    expect(withheld).toEqual(['extensions/lengths']);
  });
});

test.each([
  ['vendor', ['POINTER (P, X)']],
  ['vendor', ['STRUCTURE /S/', 'INTEGER I /1/', 'END STRUCTURE', 'RECORD /S/ R', 'R.I = 2']],
  ['vendor', ['1 FORMAT (I<N>)']],
  ['vendor', ['1 FORMAT (I, F)']],
  ['vendor', ["OPEN (1, FORM='BINARY')"]],
  ['vendor', ["DATA X /Z'7FC00000'/"]],
  ['prompt', ["WRITE (9, '(A, $)') 'a'"]],
  ['prompt', ["WRITE (*, '(9I2, $)') 1"]],
])('%s: %j survives and is reported', async (id, lines) => {
  const { files, withheld } = await convert([extensions], program(...lines));
  expect(withheld).toEqual([`extensions/${id}`]);
  expect(files).toEqual(program(...lines));
});
