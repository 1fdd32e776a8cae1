import { codemods } from '..';
import { convert, fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';
import { commonToModule } from './common-to-module';

const pick = (...ids: string[]) => codemods.filter(({ id }) => ids.includes(id));
const styled = pick('common-to-module', 'implicit-none', 'kinds', 'free-form', 'layout');
const withIncludes = pick('include-to-module', ...styled.map(({ id }) => id));
const strict = { builds: [['-O2']] };
const sub = (name: string, ...lines: string[]) => fixed(`SUBROUTINE ${name}`, ...lines, 'END');

describe('members', () => {
  test('pair by offset, and keep their comments, PARAMETERs and values', async () => {
    const { files, withheld } = await convertAndRun(styled, {
      'main.f': fixed(
        'PROGRAM P',
        'PARAMETER (N = 3)',
        'C     W holds the weights.',
        'COMMON /TAB/ W(N), ! lightest first',
        '& STEP, SPARE',
        'EXTERNAL FILL',
        'CALL BUMP',
        'PRINT *, W(N), STEP',
        'END',
      ),
      'bump.f': sub('BUMP', 'COMMON /TAB/ STEP(3), W', 'SAVE /TAB/', 'DATA K, W, X /1, 2*0.5/', 'W = W + K + X'),
    });
    expect(withheld).toEqual([]);
    expect(files['tab_common.f90']).toMatch(/real :: \w+\((n|3)\) ! lightest first/);
    expect(files['bump.f90']).toContain('data k, x /1, 0.5/');
    expect(
      Object.values(files)
        .join('')
        .match(/lightest first/g),
    ).toHaveLength(1);
  });

  test('BLOCK DATA leaves its file to the module, and its EXTERNAL goes', async () => {
    const { files } = await convertAndRun(styled, {
      'main.f': fixed('PARAMETER (N = 2)', 'COMMON /T/ K(N,N)', 'EXTERNAL FILL', 'PRINT *, K, N', 'END'),
      'fill.f': fixed(
        'C     The tables.',
        'BLOCK DATA FILL',
        'COMMON /T/ J, L(3)',
        'C     Counted by hand.',
        'DATA J /7/, (L(I), I = 1, 3) /1, 2, 3/',
        'END',
      ),
    });
    expect(Object.keys(files).sort()).toEqual(['fill.f90', 'main.f90']);
    expect(files['fill.f90']).toMatch(/^! +The tables.\nmodule t_common/);
    expect(files['fill.f90']).toMatch(/Counted by hand.\n +data t_storage\(1\) \/7\//);
    expect(files['main.f90']).not.toMatch(/fill|parameter/);
  });

  test('NAMELIST keeps its names', async () => {
    const { printed } = await convertAndRun(styled, {
      'p.f':
        fixed('COMMON /C/ A, B(2)', 'A = 1', 'B = 2', 'CALL ONE', 'CALL TWO', 'PRINT *, A, B', 'END') +
        sub('ONE', 'COMMON /C/ X, Y(2)', 'NAMELIST /G/ X, Y', 'WRITE (*, G)') +
        sub('TWO', 'COMMON /C/ P, Q(2)', 'NAMELIST /H/ P, Q', 'WRITE (*, H)'),
    });
    expect(printed[0]).toMatch(/X=[^]*Y=[^]*P=[^]*Q=/);
  });

  test('works alone, in fixed form and with COMMON in an include', async () => {
    const { text, files } = await convertAndRun([commonToModule], {
      'c.inc': fixed('IMPLICIT REAL*8 (A-H)', 'PARAMETER (N = 2)', 'COMMON /C/ A(N), K'),
      'main.f': fixed("INCLUDE 'c.inc'", 'CALL SET', 'B = 1D0/3', 'PRINT *, A, K, N, B', 'END'),
      'set.f': sub('SET', "INCLUDE 'c.inc'", 'A = 1D0/7', 'K = 4'),
    });
    expect(text).not.toContain('COMMON');
    expect(files['c.inc']).toBe(fixed('IMPLICIT REAL*8 (A-H)'));
  });
});

describe('layouts that differ', () => {
  test('one type needs no EQUIVALENCE, and offsets follow the PARAMETERs', async () => {
    const { text } = await convertAndRun(
      styled,
      {
        'p.f':
          fixed(
            'PARAMETER (N = 3)',
            'COMMON A(N), G(0:1,N), S',
            'CALL FILL',
            'CALL TWICE(G(1,2), 2)',
            'PRINT *, A, G, S',
            'END',
          ) +
          sub('FILL', 'COMMON ALL(10)', 'ALL = (/ (I, I = 1, 10) /)') +
          sub('TWICE(X, M)', 'DIMENSION X(M)', 'X = 2*X'),
      },
      strict,
    );
    expect(text).not.toContain('equivalence');
    expect(text).toContain('g(0:1,1:n) => all(n+1:3*n)');
    expect(text).toContain('call twice(all(n+4), 2)');
  });

  test('what only fills a place does not count, padding does', async () => {
    const { text } = await convertAndRun(styled, {
      'p.f':
        fixed('REAL*8 D', 'COMMON /C/ I, D, K', 'I = 1', 'D = 2', 'K = 3', 'CALL S', 'END') +
        sub('S', 'COMMON /C/ SKIP(4), LAST', 'PRINT *, LAST'),
    });
    expect(text).toContain('last => k');
    expect(text).not.toMatch(/pointer|equivalence|skip/);
  });

  test('two names in one unit stay two variables, as one may be the dummy of a statement function', async () => {
    const { printed } = await convertAndRun(styled, {
      'p.f':
        fixed('COMMON M', 'EQUIVALENCE (M, K)', 'NEXT(M) = M + K', 'M = 1', 'PRINT *, NEXT(10)', 'CALL M2', 'END') +
        sub('M2', 'COMMON /C/ X', 'X = 1') +
        sub('X', 'COMMON /C/ Y', 'Y = 1'),
    });
    expect(printed[0].trim()).toBe('11');
  });

  test('character lengths', async () => {
    const { text } = await convertAndRun(styled, {
      'p.f':
        fixed('CHARACTER*6 LINE', 'COMMON /C/ LINE', "LINE = 'abcdef'", 'CALL S', 'CALL T', 'PRINT *, LINE', 'END') +
        sub('S', 'CHARACTER H*2, R*4', 'COMMON /C/ H, R', 'R = H') +
        sub('T', 'CHARACTER*2 C(3)', 'COMMON /C/ C', 'I = 3', "C(I) = '!?'"),
    });
    expect(text).toContain('r => line(3:6)');
    expect(text).toContain("line(2*i-1:2*i) = '!?'");
  });

  test('types that overlay are tied in the module, and reported', async () => {
    const { withheld, text } = await convertAndRun(
      styled,
      {
        'main.f': fixed('COMMON /C/ K, X(3), Y', 'X = 1.5', 'Y = 2', 'K = 1', 'CALL S', 'PRINT *, K, X, Y', 'END'),
        's.f': sub('S', 'REAL*8 D', 'COMMON /C/ K, I, D', 'I = I + 1', 'D = -D'),
      },
      strict,
    );
    expect(withheld).toEqual(['common-to-module/overlay']);
    expect(text).not.toMatch(/\((k|y),/);
  });
});

test('modules with EQUIVALENCE and a name in common build, though they share a PARAMETER', async () => {
  const ties = (block: string) => sub(block, 'PARAMETER (N = 2)', `COMMON /${block}C/ K(N)`, 'K = 1');
  const { files } = await convertAndRun(styled, {
    'p.f':
      fixed('PARAMETER (N = 2)', 'COMMON /AC/ X(N) /BC/ Y(N)', 'CALL A', 'CALL B', 'PRINT *, X, Y', 'END') +
      ties('A') +
      ties('B'),
  });
  expect(files['p.f90'].match(/parameter :: n = 2/g)).toHaveLength(2);
});

describe('a module among the users', () => {
  const include = fixed('PARAMETER (N = 2)', 'COMMON /C/ A(N), B(N,N), S');
  const main = fixed("INCLUDE 'c.inc'", 'CALL CLEAR', 'B(2,1) = S', 'PRINT *, A, B, S', 'END');

  test('keeps the variables, and takes the values of BLOCK DATA', async () => {
    const { files } = await convertAndRun(withIncludes, {
      'c.inc': include,
      'main.f':
        main +
        sub('CLEAR', "INCLUDE 'c.inc'", 'A(1) = 0') +
        fixed('BLOCK DATA', "INCLUDE 'c.inc'", 'DATA A, B, S /N*1., 5*2./', 'END'),
    });
    expect(Object.keys(files)).toHaveLength(2);
    expect(files['c_inc.f90']).toContain('data a, b, s /n*1., 5*2./');
  });

  test('gives its importers pointers where another unit sees one array', async () => {
    const { text } = await convertAndRun(
      withIncludes,
      { 'c.inc': include, 'main.f': main, 'clear.f': sub('CLEAR', 'COMMON /C/ ALL(7)', 'ALL = 3', 'ALL(7) = 4') },
      strict,
    );
    expect(text).toContain('b(1:n,1:n) => all(n+1:');
    expect(text).not.toMatch(/equivalence|common \//);
  });

  test('two modules with private names and procedures share one home', async () => {
    const module = (name: string, member: string) =>
      `module ${name}\nprivate\npublic :: ${member}, show_${name}\nreal :: ${member}, k\ncommon /c/ ${member}, k\ncontains\nsubroutine show_${name}\nk = k + 1\nprint *, ${member}, k\nend subroutine\nend module\n`;
    const { text } = await convertAndRun([commonToModule], {
      'one.f90': module('one', 'x'),
      'two.f90': module('two', 'y'),
      'main.f90': 'use one\nuse two\nx = 1\ny = y + 1\ncall show_one\ncall show_two\nend\n',
    });
    expect(text).not.toContain('common /');
  });
});

test('OpenMP directives follow the block', async () => {
  const { text } = await convertAndRun(
    styled,
    {
      'p.f':
        fixed(
          'COMMON /T/ K, L',
          'C$OMP THREADPRIVATE(/T/)',
          'L = 5',
          'N = 0',
          'C$OMP PARALLEL NUM_THREADS(2) COPYIN(/T/) REDUCTION(+:N)',
          'CALL ADD(N)',
          'C$OMP END PARALLEL',
          'PRINT *, N',
          'END',
        ) + sub('ADD(N)', 'COMMON /T/ I, J', 'C$OMP THREADPRIVATE(/T/)', 'J = J + 1', 'N = N + J'),
    },
    { builds: [['-fopenmp'], []] },
  );
  expect(text).toMatch(/threadprivate\((k|i), (l|j)\)/);
  expect(text).toContain('copyin(k, l)');
});

test('a block of threads that is divided in two ways needs no pointer that they would share', async () => {
  const { text } = await convertAndRun(
    styled,
    {
      'p.f':
        fixed(
          'COMMON /T/ K(2)',
          'C$OMP THREADPRIVATE(/T/)',
          'K = 5',
          'N = 0',
          'C$OMP PARALLEL NUM_THREADS(2) COPYIN(/T/) REDUCTION(+:N)',
          'CALL ADD(N)',
          'C$OMP END PARALLEL',
          'PRINT *, N',
          'END',
        ) + sub('ADD(N)', 'COMMON /T/ I, J', 'C$OMP THREADPRIVATE(/T/)', 'J = J + 1', 'N = N + J'),
    },
    { builds: [['-fopenmp']] },
  );
  expect(text).toMatch(/k\(2\) = k\(2\) \+ 1/);
});

test('a block that only an OpenMP build has stays so', async () => {
  const block = ['C$    INTEGER*8 LOCK', 'C$    COMMON /L/ LOCK'];
  const { text } = await convertAndRun(
    styled,
    {
      'p.f':
        fixed('PROGRAM P', ...block, 'CALL S', 'C$    PRINT *, LOCK', 'PRINT *, 1', 'END') +
        sub('S', ...block, 'C$    LOCK = 7'),
    },
    { builds: [['-fopenmp'], []] },
  );
  expect(text).toContain('!$ use l_common, only: lock');
});

test('conditional members and macro sizes hold in every configuration', async () => {
  const block = ['COMMON /C/ A(NX)', '#ifdef EXTRA', 'COMMON /C/ E', '#endif', 'COMMON /C/ Z'];
  const setsExtra = ['#ifdef EXTRA', 'E = E + 2', 'PRINT *, E', '#endif'];
  const { withheld } = await convertAndRun(
    styled,
    {
      'size.h': '#ifndef NX\n#define NX 2\n#endif\n',
      'main.F': fixed('#include "size.h"', ...block, 'CALL SET', ...setsExtra, 'PRINT *, A, Z', 'END'),
      'set.F': fixed('#include "size.h"') + sub('SET', ...block, 'A = 1', 'Z = 3', ...setsExtra),
    },
    { builds: [[], ['-DEXTRA', '-DNX=3']] },
  );
  expect(withheld).toEqual([]);
});

test('a block that C knows keeps its symbol and its order', async () => {
  const { text } = await convert(styled, {
    'main.f': fixed('REAL*8 D', 'COMMON /CTRL/ K, D(2), L /ONE/ X(3)', 'DATA L /2/', 'D(L) = K + X(1)', 'END'),
    'c.c': 'extern struct { int k; double d[2]; int l; } ctrl_;\nextern float one_[3];\n',
  });
  expect(text).toMatch(/integer :: k\n +real\(real64\) :: d\(2\)\n +integer :: l\n +end type/);
  expect(text).toContain("type(ctrl_type), bind(c, name='ctrl_') :: ctrl");
  expect(text).toContain("real, bind(c, name='one_') :: x(3)");
  expect(text).toContain('data ctrl%l /2/');
  expect(text).toContain('ctrl%d(ctrl%l) = ctrl%k + x(1)');
});

describe('programs', () => {
  const program = (type: string, ...calls: string[]) => fixed(`${type} X`, 'COMMON /C/ X', 'X = 1', ...calls, 'END');

  test('that are unrelated get a module each', async () => {
    const { text } = await convert(styled, { 'a.f': program('REAL'), 'b.f': program('INTEGER') });
    expect(text.match(/^module \w+/gm)).toEqual(['module a_c_common', 'module b_c_common']);
  });

  test('that share a library share its blocks, in its folder', async () => {
    const { files } = await convert(styled, {
      'a/a.f': program('REAL', 'CALL LIB'),
      'b/b.f': program('REAL', 'CALL LIB'),
      'lib/lib.f': sub('LIB', 'COMMON /C/ X', 'PRINT *, X'),
    });
    expect(Object.keys(files).filter((path) => path.includes('common'))).toEqual(['lib/c_common.f90']);
  });
});

describe('withholds', () => {
  const main = fixed('COMMON /C/ X, Y', 'CALL S', 'PRINT *, X, Y', 'END');
  const user = sub('S', 'COMMON /C/ X, Y', 'X = 1');
  test.each<[string, string, Record<string, string>]>([
    ['a block whose name C leaves to a macro', 'pinned', { 's.f': user, 'c.c': 'extern float F77_FUNC(c, C)[2];\n' }],
    ['a block that a broken file may use', 'pinned', { 's.f': sub('S', 'COMMON /C/ X, Y', 'X = (') }],
    ['a block that a comment protects', 'locked', { 's.f': `C fortlift: skip\n${user}` }],
    ['a block that a missing include may declare', 'unseen', { 's.f': sub('S', "INCLUDE 'gone.inc'", 'Q = 1') }],
    [
      'values from two units',
      'rivalData',
      { 's.f': sub('S', 'COMMON /C/ X, Y', 'DATA X /1./') + sub('T', 'COMMON /C/ X, Y', 'DATA Y /1./') },
    ],
    [
      'a size that only one user takes from a macro',
      'unknownLayout',
      { 's.F': fixed('#define N 1') + sub('S', 'COMMON /C/ X(N), Y', 'Y = 1') },
    ],
    [
      'types that overlay in a block of threads',
      'threads',
      { 's.f': sub('S', 'COMMON /C/ K(2)', 'C$OMP THREADPRIVATE(/C/)', 'K = 1') },
    ],
  ])('%s', async (_, reason, others) => {
    const { withheld, files } = await convert([commonToModule], { 'main.f': main, ...others });
    expect(withheld).toEqual([`common-to-module/${reason}`]);
    expect(files['main.f']).toBe(main);
  });

  test('a block with a user outside the paths', async () => {
    const { withheld } = await convert([commonToModule], { 'main.f': main, 's.f': user }, { paths: ['main.f'] });
    expect(withheld).toEqual(['common-to-module/locked']);
  });
});
