import { codemods } from '..';
import { convert, fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';

const pick = (...ids: string[]) => codemods.filter(({ id }) => ids.includes(id));
const styled = pick('common-to-module', 'implicit-none', 'kinds', 'free-form', 'layout');
const strict = { builds: [['-O2']] };
const sub = (name: string, ...lines: string[]) => fixed(`SUBROUTINE ${name}`, ...lines, 'END');

describe('code that runs past a member', () => {
  const shows = sub('SHOW', 'COMMON /C/ A(2), B, C(2), FAR', 'PRINT *, A, B, C, FAR');
  const fill = sub('FILL(X, N)', 'DIMENSION X(*)', 'DO 1 I = 1, N', '1 X(I) = I');
  const walker = (...lines: string[]) => fixed('COMMON /C/ A(2), B, C(2), FAR', ...lines, 'CALL SHOW', 'END');
  test.each([
    ['a loop', walker('DO 1 I = 1, 5', '1 A(I) = I')],
    ['a count in a variable', walker('N = 5', 'CALL FILL(A, N)')],
    ['a scalar for an array', walker('CALL FILL(B, 3)')],
    ['a loop backwards', walker('DO 1 I = -2, 2', '1 C(I) = I')],
    ['a loop of GO TOs', walker('I = 0', '1 I = I + 1', 'A(I) = I', 'IF (I .LT. 5) GO TO 1')],
    ['a computed index', walker('DO 1 J = 0, 2', 'K = 2*J + 1', '1 A(K) = J')],
    ['a scalar dummy between', walker('CALL RELAY(B, 3)') + sub('RELAY(V, N)', 'CALL FILL(V, N)')],
    ['a matrix dummy', walker('CALL ROW(A)') + sub('ROW(V)', 'DIMENSION V(2,*)', 'DO 1 J = 1, 3', '1 V(1,J) = J')],
    ['a size of 1', fixed('COMMON /C/ W(1)', 'N = ABS(-4)', 'W(N+N/4) = 5', 'CALL SHOW', 'END')],
  ])('%s keeps the order', async (_, main) => {
    const { text } = await convertAndRun(styled, { 'main.f': main, 'lib.f': shows + fill });
    expect(text).toContain('target');
  });

  test('open core of two types gets its true size', async () => {
    const main = fixed('COMMON /C/ IW(1)', 'DO 1 I = 1, 6', '1 IW(I) = I*2**24', 'CALL SHOW', 'END');
    const { text } = await convertAndRun(
      styled,
      { 'main.f': main, 'lib.f': sub('SHOW', 'COMMON /C/ W(6)', 'PRINT *, W') },
      strict,
    );
    expect(text).toContain('iw(6)');
  });

  test('a loop that leaves the block lengthens it', async () => {
    const { text } = await convert(styled, {
      'p.f': fixed('COMMON /C/ K, W(4)', 'DO 1 I = 1, 6', '1 W(I) = K', 'END'),
    });
    expect(text).toContain('w(6)');
  });

  test('code that stays within its members leaves them apart', async () => {
    const { text } = await convert(styled, {
      'main.f': walker('CALL FILL(A, 2)', 'CALL FILL(C(2), 1)'),
      'lib.f': shows + fill,
    });
    expect(text).toContain('real :: a(2), b, c(2), far');
  });
});

describe('the report', () => {
  const notes = async (source: string, options = {}) =>
    (await convert(styled, { 'p.f': source }, options)).diagnostics.filter(({ kind }) => kind !== 'change');

  test('says where a short table has an unknown subscript', async () => {
    const block = ['INTEGER FEE, TOLL', 'COMMON /T/ FEE(2), TOLL(2), RATE'];
    const source =
      fixed(...block, 'READ *, K', 'PRINT *, FEE(K), TOLL, RATE', 'END') +
      fixed('BLOCK DATA', ...block, 'DATA FEE, TOLL, RATE /11, 12, 23, 24, 0.5/', 'END');
    const { diagnostics, printed } = await convertAndRun(styled, { 'p.f': source }, { ...strict, input: '4\n' });
    expect(printed[0]).toMatch(/^ *24 /);
    expect(diagnostics.filter(({ kind }) => kind === 'withheld')).toMatchObject([
      {
        messageId: 'ordered',
        place: { line: 4 },
        message: expect.stringMatching(/keeps FEE and TOLL in .* subscripts FEE/),
      },
    ]);
  });

  test('blames the walk, and not the declarations, where all units agree on the types', async () => {
    const source =
      fixed('COMMON /C/ K, X', 'CALL CLEAR(K)', 'PRINT *, X', 'END') + sub('CLEAR(L)', 'DIMENSION L(*)', 'L(2) = 0');
    expect(await notes(source)).toMatchObject([
      {
        messageId: 'ordered',
        place: { line: 2 },
        related: [{ place: { line: 7 } }],
        message: expect.stringContaining('clear goes outside K'),
      },
    ]);
  });

  test('has a finding for a walk that takes no EQUIVALENCE', async () => {
    const source = fixed(
      'COMMON /C/ I, J',
      'CALL MPI_TYPE_CONTIGUOUS(2, MPI_INTEGER, NEW, IER)',
      'CALL MPI_BCAST(I, 1, NEW, 0, ICOMM, IER)',
      'PRINT *, J',
      'END',
    );
    expect(await notes(source)).toMatchObject([
      { kind: 'finding', id: 'common-walk', place: { line: 3 }, message: expect.stringContaining('with a datatype') },
    ]);
  });
});

test.each([
  ['in the include', ['POINTER (IP, A(2))'], []],
  ['in each unit', [], ['POINTER (IP, A(2))']],
])('a block stays with its Cray pointer %s', async (_, shared, own) => {
  const head = ["INCLUDE 'c.inc'", ...own];
  const { withheld } = await convertAndRun(
    pick('include-to-module', 'common-to-module'),
    {
      'c.inc': fixed('INTEGER*8 IP', ...shared, 'COMMON /P/ IP'),
      'p.f':
        fixed(...head, 'REAL B(2)', 'IP = LOC(B)', 'CALL S', 'PRINT *, A(2)', 'END') + sub('S', ...head, 'A(2) = 5'),
    },
    { builds: [['-fcray-pointer']] },
  );
  expect(withheld).toContain('include-to-module/pointer');
});
