import { codemods } from '.';
import { convert, fixed } from './shared/testing';
import { convertAndRun } from './test/behaviour';

const source = (text: string) =>
  fixed(...text.split('; ')).replace(/^ {6}([!|])/gm, (_, mark) => mark.replace('|', ''));
const W = (text: string) => `#ifdef W; ${text}; #endif`;
const THIRD = 'A = 1; A = A/3; PRINT *, MAX(A, 0.1)*0.7 - A*0.7, A; END';

test.each([
  ['the name has its implicit type', `PROGRAM M; ${W('DOUBLE PRECISION A')}; ${THIRD}`],
  ['the macro is a plain word', `${W('#define REAL DOUBLE PRECISION')}; PROGRAM M; REAL A; ${THIRD}`],
  ['the macro is a variable', 'PROGRAM M; #ifdef W; #define NUM 4; #else; NUM = 11; #endif; PRINT *, NUM; END'],
  ['the array is a function', `${W('DIMENSION F(2); DATA F /5., 6./')}; PRINT *, F(2); END; FUNCTION F(I); F = I; END`],
])('where the condition fails, %s', async (_, text) => {
  const { printed } = await convertAndRun(codemods, { 'main.F': source(text) }, { builds: [[], ['-DW']] });
  expect(printed[0]).not.toBe(printed[1]);
});

const SET = 'SUBROUTINE S(X); COMMON /STATE/ K';

test.each([
  ['a C comment', 'main.F', 'INTEGER K /* a counter */; K = 4; END', /K ! a counter\n/i],
  ['a backslash', 'main.F', 'K = 1 + \\; | 2; END', /k = 1 \+ 2\n/i],
  [
    'prose',
    'main.F',
    "K = 1; #if 0; |Created once, don't touch.; #endif; END",
    /#if 0\nCreated once, don't touch.\n#endif/,
  ],
  ['#undef', 'main.F', '#define N 4; #undef N; PROGRAM M; N = 2; END', /integer :: N\n/],
  [
    'a directive',
    'a.f',
    `${SET}; |CDEC$ ATTRIBUTES DLLEXPORT :: /STATE/, S; K = X; END`,
    /^subroutine s[^]*common \/state\/ k\n!DEC\$ ATTRIBUTES/,
  ],
  ['a loop directive', 'a.f', 'PROGRAM M; K = 1; !GCC$ ivdep; DO 1 X = 1, 2; 1 PRINT *, X; END', /ivdep\n *do /],
  [
    'an Intel conditional',
    'a.f',
    'SUBROUTINE S; !DEC$ IF DEFINED(A); COMMON /B/ K; !DEC$ ENDIF; K = 1; END',
    /A\)\n *common/,
  ],
  ['a variable format', 'a.f', `${SET}; WRITE (6, '(<K>F8.2)') X; END`, /use state_common, only: k/],
  ['a variable named like a module', 'a.f', 'PROGRAM M; REAL*8 ISO_FORTRAN_ENV; ISO_FORTRAN_ENV = 1; END', /real\(8\)/],
])('%s is read as compilers read it', async (_, path, text, expected) => {
  expect((await convert(codemods, { [path]: source(text) })).text).toMatch(expected);
});

test.each([
  ['implicit-none/typeless', 'PROGRAM M; PARAMETER SCALE = 2; PRINT *, 1/SCALE; END'],
  ['implicit-none/conditional', `PROGRAM M; ${W('REAL*8 A')}; #undef W; ${THIRD}`],
  ['external-to-module/absent', `PROGRAM M; CALL S; END; ${W('SUBROUTINE S; END')}`],
  ['free-form/fragment', 'PROGRAM M; X = 1; #include "terms.h"; PRINT *, X; END'],
])('withholds with %s', async (id, text) => {
  const { withheld } = await convert(codemods, { 'main.F': source(text), 'terms.h': fixed('& + 2') });
  expect(withheld).toContain(id);
});

test('bare carriage returns end lines', async () => {
  const { files } = await convert(codemods, { 'a.f': 'C     Sum.\r      PRINT *, 1\r      END\r' });
  expect(files['a.f90']).toMatch(/^! Sum.\n[^\r]*print \*, 1\nend\n$/);
});

test('-D is not advised where no preprocessor runs', async () => {
  const text = source('SUBROUTINE S; !DEC$ IF DEFINED(A); REAL*8 X; !DEC$ ENDIF; X = 1; END');
  const hints = (await convert(codemods, { 'a.f': text })).diagnostics.map(({ hint }) => hint).join();
  expect(hints).toContain('one header');
  expect(hints).not.toContain('-D');
});
