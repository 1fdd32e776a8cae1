import { codemods } from '..';
import { convert, fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';
import { externalToModule } from './external-to-module';

/** Fixed-form sources from statements that `;` separates. */
const files = (sources) =>
  Object.fromEntries(Object.entries(sources).map(([path, text]) => [path, fixed(...text.trim().split(/\s*[;\n]\s*/))]));
const run = (sources, options = {}) => convertAndRun(codemods, files(sources), { builds: [['-O2']], ...options });
const plan = (sources, options = {}) => convert(codemods, files(sources), options);
const own = ({ withheld }) => withheld.flatMap((id) => id.split('external-to-module/').slice(1));

describe('modules', () => {
  test('one for each file, before its main program, and the callers lose their declarations', async () => {
    const result = await run({
      'main.f': `REAL SQUARE, X; EXTERNAL SQUARE, SHOW; X = SQUARE(3.0); CALL SHOW(X); END
                 SUBROUTINE SHOW(X); PRINT *, X; END`,
      'powers.f': 'FUNCTION SQUARE(X); SQUARE = X*X; END',
    });
    expect(result.files['main.f90']).toMatch(/^module main_mod\n {2}implicit none\n {2}private\n {2}public :: show\n/);
    expect(result.files['main.f90']).toContain('use powers_mod, only: square');
    expect(result.text).not.toContain('external');
  });

  test('a callback gets no interface if an intrinsic with a KIND argument is passed for it', async () => {
    const { text } = await run({ 'a.f': 'INTRINSIC AINT; PRINT *, AT(AINT); END; FUNCTION AT(F); AT = F(1.5); END' });
    expect(text).toContain('real, external :: f');
  });

  test('an interface is declared once, with the documented names, and lets a callback answer', async () => {
    const { files } = await run({
      'main.f': 'EXTERNAL G; CALL EASY(G); END; SUBROUTINE G(A, K); PRINT *, A, K; END',
      'easy.f': 'SUBROUTINE EASY(F); EXTERNAL F; CALL SOLVE(F); END',
      'solve.f': `SUBROUTINE SOLVE(F); C Write SUBROUTINE F(X, IFLAG) yourself.
        IFLAG = 1; CALL F(2., IFLAG); IF (IFLAG .LT. 0) STOP; END`,
    });
    expect(files['solve.f90']).toMatch(/subroutine f_interface\(x, iflag\)[^]*intent\(inout\) :: iflag/);
    expect(files['easy.f90']).toContain('use solve_mod, only: f_interface');
    expect(files['easy.f90']).not.toContain('abstract');
  });

  test('where no procedure is passed, the calls give the names, and a constant gives its intent', async () => {
    const calls = 'CALL F(W1, 1); CALL F(Y, 2)';
    const { text } = await plan({ 'a.f': `SUBROUTINE SOLVE(F, Y, W1); ${calls}; END` });
    expect(text).toMatch(/f_interface\(y, arg2\)[^]*real :: y\s+integer, intent\(in\) :: arg2/);
  });

  test('alone, a sibling captures neither an intrinsic nor an undeclared variable', async () => {
    const source = `EXTERNAL ERF; CALL OTHER; PRINT *, ERF(1.0), TOTAL(); END
      FUNCTION ERF(X); ERF = X + 100; END
      FUNCTION TOTAL(); TOTAL = 7; END
      SUBROUTINE OTHER; TOTAL = ERF(1.0); PRINT *, TOTAL; END`;
    const { text } = await convertAndRun([externalToModule], files({ 'a.f': source }));
    expect(text).toContain('INTRINSIC :: ERF');
  });

  test('declarations go from an include, and from a module that passes them on', async () => {
    const sources = files({
      'funcs.h': 'REAL HALF',
      'main.f': `PROGRAM P; USE KNOWN; INCLUDE 'funcs.h'; PRINT *, HALF(THIRD(6.0)); CALL IDLE; END
                 SUBROUTINE IDLE; INCLUDE 'funcs.h'; END`,
      'known.f': 'MODULE KNOWN; PRIVATE; REAL, EXTERNAL, PUBLIC :: THIRD; END',
      'parts.f': 'FUNCTION HALF(X); HALF = X/2; END; FUNCTION THIRD(X); THIRD = X/3; END',
    });
    const result = await convertAndRun([externalToModule], sources);
    expect(result.files['funcs.h']).not.toContain('HALF');
    expect(result.files['known.f']).toContain('USE parts_mod, ONLY: THIRD');
  });

  test('a USE stands under the conditions of the calls', async () => {
    const result = await run(
      {
        'main.F': `PRINT *, 1D0
          #ifdef A
          CALL EXTRA
          #endif
          #ifdef B
          CALL EXTRA
          #endif
          CALL BASE; END`,
        'extra.F': `SUBROUTINE BASE; END
          #if defined(A) || defined(B)
          SUBROUTINE EXTRA; PRINT *, 2; END
          #endif`,
      },
      { builds: [[], ['-DB']] },
    );
    expect(result.files['main.F90']).toMatch(
      /#if defined\(A\) \|\| defined\(B\)\n *use extra_mod, only: EXTRA\n#endif/,
    );
  });

  test('the state that entries share stays in a module of its own', async () => {
    const { text } = await run({
      'a.f': `CALL ADD(2); CALL ADD(3); CALL SHOW; END
        SUBROUTINE ADD(K); DATA N /0/; N = N + K; RETURN; ENTRY SHOW; PRINT *, N; END`,
    });
    expect(text.match(/^module .*/gm)).toEqual(['module add_state', 'module a_mod']);
    expect(text.match(/use add_state, only: n/g)).toHaveLength(2);
  });
});

describe('cycles', () => {
  test('files that call each other are split', async () => {
    const result = await run({
      'a.f': 'CALL B1; END; SUBROUTINE A1; CALL B2; END; SUBROUTINE A2; PRINT *, 1; END',
      'b.f': 'SUBROUTINE B1; CALL A1; END; SUBROUTINE B2; CALL A2; END',
    });
    expect(own(result)).toEqual([]);
    expect(result.text).not.toMatch(/external|submodule/);
  });

  test('units take their macros and conditions with them to a new file', async () => {
    const result = await run(
      {
        'main.F': `#define STEP 2
          CALL BACK; END
          #ifdef LOUD
          SUBROUTINE SHOUT; END
          #endif
          SUBROUTINE SHOW; PRINT *, STEP; END`,
        'back.f': 'SUBROUTINE BACK; CALL SHOW; END',
      },
      { builds: [[], ['-DLOUD']] },
    );
    expect(result.files['main.F90']).not.toContain('LOUD');
    expect(result.files['main_mod.F90']).toMatch(/#ifdef LOUD\n *pure subroutine SHOUT/);
  });

  test('recursion across files, and through a module, takes a submodule', async () => {
    const result = await run({
      'main.f': 'USE STORE; LOGICAL EVEN; PRINT *, EVEN(7); CALL BUMP; PRINT *, N; END',
      'even.f': `RECURSIVE LOGICAL FUNCTION EVEN(K) RESULT(IS); LOGICAL ODD; IS = .TRUE.
                 IF (K .GT. 0) IS = ODD(K - 1); END`,
      'odd.f': `RECURSIVE LOGICAL FUNCTION ODD(K) RESULT(IS); LOGICAL EVEN; IS = .FALSE.
                IF (K .GT. 0) IS = EVEN(K - 1); END`,
      'store.f': 'MODULE STORE; INTEGER :: N = 0; CONTAINS; SUBROUTINE BUMP; CALL ADD([1D0, 2D0]); END SUBROUTINE; END',
      'add.f': 'SUBROUTINE ADD(X); USE STORE; PARAMETER (M = 2); REAL*8 X(M); N = N + X(M); END',
    });
    expect(own(result)).toEqual([]);
    expect(result.text.match(/^submodule .*/gm)).toHaveLength(2);
  });

  test('a module may both serve and call the procedures of its own file', async () => {
    const result = await run({
      'a.f': `MODULE M; CONTAINS; SUBROUTINE MIDDLE; CALL LOW; END SUBROUTINE; END
        SUBROUTINE LOW; PRINT *, 1; END; SUBROUTINE HIGH; USE M; CALL MIDDLE; END; CALL HIGH; END`,
    });
    expect(own(result)).toEqual([]);
  });
});

describe('mismatched calls', () => {
  const vectors = `SUBROUTINE INC(N, X); DIMENSION X(1); DO 1 I = 1, N; 1 X(I) = X(I) + 1; END
    FUNCTION TOTAL(N, X); DIMENSION X(9); TOTAL = 0; DO 1 I = 1, N; 1 TOTAL = TOTAL + X(I); END
    SUBROUTINE HEAD(X); PRINT *, X; END
    SUBROUTINE RELAY(N, W); CALL INC(N, W); END`;
  const caller = `DIMENSION A(0:2); DATA A /3*1./; S = 1; T = 2
    DO 5 I = 1, 3; 5 IF (I .GT. 1) CALL INC(1, S)
    CALL HEAD(A); CALL RELAY(3, A); CALL RELAY(1, T)
    PRINT *, TOTAL(1, S), TOTAL(1, 2.5), TOTAL(3, A), T; END`;

  test('exact repairs', async () => {
    const result = await run({ 'main.f': caller, 'v.f': vectors });
    expect(own(result)).toEqual([]);
    for (const part of ['head(a(0))', '[2.5]', '[s]', 's = s_array(1)', ':: w(*)']) expect(result.text).toContain(part);
    expect(result.text).not.toMatch(/x\([19]\)/);
  });

  test('the same repairs with no other codemod', async () => {
    expect(own(await convertAndRun([externalToModule], files({ 'main.f': caller, 'v.f': vectors })))).toEqual([]);
  });

  test('a scalar that is passed twice is declared as an array, not copied', async () => {
    const { text } = await run({
      'a.f': 'S = 3; CALL ADD(S, S); PRINT *, S; END; SUBROUTINE ADD(X, Y); DIMENSION X(*), Y(*); Y(1) = X(1) + 1; END',
    });
    expect(text).toContain('print *, s(1)');
  });

  test('nothing is copied back into a constant', async () => {
    await run({
      'main.f': 'CALL OUTER(0, 2.0); END',
      'b.f': 'SUBROUTINE OUTER(N, S); PRINT *, S; CALL ZERO(N, S); END',
      'c.f': 'SUBROUTINE ZERO(N, X); DIMENSION X(*); DO 1 I = 1, N; 1 X(I) = 0; END',
    });
  });

  test('a scalar in COMMON may start a sequence, and is not repaired', async () => {
    const sources = files({ 'main.f': 'COMMON P, Q; P = 1; Q = 2; PRINT *, TOTAL(2, P); END', 'v.f': vectors });
    expect(own(await convertAndRun([externalToModule], sources))).toEqual(['mismatch']);
  });

  test('a character function gets the length that all its callers give it', async () => {
    const result = await run({
      'a.f': `CHARACTER*3 CUT; PRINT *, CUT('abcdef'), '|'; END
              FUNCTION CUT(S); CHARACTER*(*) CUT, S; CUT = S; END`,
    });
    expect(own(result)).toEqual([]);
  });

  test('a string that is longer than its argument takes its length, unless it is used whole', async () => {
    const { text } = await run({
      'a.f': `CHARACTER*9 W; CALL PART('ab', W); CALL PART('abcdefgh', W(1:2)); END
              SUBROUTINE PART(S, T); CHARACTER*8 S, T; PRINT *, S(1:2), LEN(T); END`,
    });
    expect(text).toMatch(/len=\*\), intent\(in\) :: s\n.*len=8\), intent\(in\) :: t\n/);
  });

  test('a pun keeps only its callee external, in a file of its own', async () => {
    const result = await run({
      'a.f': `REAL W(2); INTEGER K(2); CALL MARK(W); CALL MARK(K); CALL OTHER(W); END
        SUBROUTINE MARK(I); INTEGER I(2); I(1) = 7; PRINT *, I(1); END
        SUBROUTINE OTHER(W); REAL W(2); CALL MARK(W); END`,
    });
    expect(own(result)).toEqual(['mismatch']);
    expect(result.files['a_interfaces.f90']).toContain('type(*), intent(inout) :: i(*)');
    expect(result.text).not.toContain('pointer');
    expect(result.files['mark.f90']).toMatch(/^subroutine mark/);
    const { message, related } = result.diagnostics.find(({ messageId }) => messageId === 'mismatch');
    expect(message).toContain('(w) is real(4) array, and the dummy i is integer(4) array');
    expect(related[0].place).toMatchObject({ file: 'a.f', line: 3 });
  });

  const put = 'SUBROUTINE PUT(N, K); DIMENSION K(*); PRINT *, (K(I), I = 1, N); END';
  const uneven = 'DIMENSION K(1); K = 1; CALL PUT(1, K); CALL PUT(1, K, 0); END';

  test('a call with an argument too many costs only its own unit the interface', async () => {
    const result = await run({
      'a.f': `DIMENSION K(2); K = 2; CALL PUT(2, K); CALL PUT(1, 0.5); CALL ODD; END
        SUBROUTINE ODD; CALL PUT(1, 5, 0); CALL PUT(1, 5., 0); END`,
      'b.f': put,
    });
    expect(own(result).sort()).toEqual(['loose', 'mismatch']);
    expect(result.files['b_interfaces.f90']).toMatch(/integer, intent\(in\) :: n[^]*no_arg_check :: k/);
    expect(result.files['a.f90']).toMatch(/subroutine put\(n, k, arg3\)[^]*use b_interfaces, only: put/);
  });

  test('calls that no interface takes go through a pointer, unless the build allows them', async () => {
    expect(own(await run({ 'a.f': uneven, 'b.f': put })).sort()).toEqual(['mismatch', 'unchecked']);
    const lenient = await convert([externalToModule], files({ 'a.f': uneven, 'b.f': put }), { fflags: '-std=legacy' });
    expect(own(lenient)).toEqual(['mismatch']);
  });
});

describe('dummy procedures', () => {
  const solver = `SUBROUTINE OUTER(F, N, Y); EXTERNAL F; DIMENSION Y(N); CALL INNER(F, N, Y); END
    SUBROUTINE INNER(F, N, Y); DIMENSION Y(N); CALL F(N, Y); END`;

  test('all that are passed come to agree with one interface', async () => {
    const { text } = await run({
      'main.f': `EXTERNAL LOOK, BUMP; DIMENSION Y(2); DATA Y /1., 2./; CALL OUTER(BUMP, 2, Y); CALL OUTER(LOOK, 2, Y); END
        SUBROUTINE LOOK(N, Y); DIMENSION Y(2); PRINT *, Y(1); END
        SUBROUTINE BUMP(N, Y); DIMENSION Y(N); Y(1) = 5; END`,
      'solver.f': solver,
    });
    expect(text.match(/procedure\(f_interface\) :: f/g)).toHaveLength(2);
    expect(text.match(/intent\(inout\) :: y\(\*\)/g)).toHaveLength(3);
  });

  test('a library gets the interface from its calls', async () => {
    expect((await plan({ 'solver.f': solver })).text).toMatch(/subroutine f_interface\(n, y\)[^]*?real :: y\(n\)\n/);
  });

  test('functions that disagree keep an implicit interface, and one that is passed on gets its type', async () => {
    const result = await run({
      'main.f': `EXTERNAL ONE, TWO; CALL RELAY(ONE); CALL RELAY(TWO); END
        SUBROUTINE RELAY(G); EXTERNAL G; CALL APPLY(G); END`,
      'b.f': `SUBROUTINE APPLY(F); REAL*8 F; PRINT *, F(1.0); END
        REAL*8 FUNCTION ONE(X); ONE = X; END; REAL*8 FUNCTION TWO(X); DIMENSION X(*); TWO = 2*X(1); END`,
    });
    expect(own(result)).toEqual(['callback']);
  });
});

describe('modern code', () => {
  const apply = `
    subroutine apply(f, k)
      interface
        subroutine f(i, j)
          integer, intent(in) :: i
          integer, intent(inout) :: j
        end subroutine
      end interface
      call f(1, k)
    end`;

  test.each([
    ['j = i', []],
    ['if (i > 5) i = 5', ['declared']],
  ])('a procedure with %s moves only if it can match the interface that it is passed for', async (action, withheld) => {
    const main = `external s\nk = 0\ncall apply(s, k)\nprint *, k\nend\nsubroutine s(i, j)\n${action}\nend\n`;
    expect(own(await convertAndRun(codemods, { 'main.f90': main, 'apply.f90': apply }))).toEqual(withheld);
  });

  test('components are checked, and a type that is defined twice is two types', async () => {
    const main = `
      use shapes
      type pair
        integer :: k = 3
      end type
      type(box) :: b
      type(pair) :: p
      call fill(b%corners(2)%x, b%corners(2)%x(2), b%n)
      call pun(b%n)
      call show(p)
      end`;
    const shapes =
      'module shapes\ntype point\nreal :: x(2) = 1\nend type\ntype box\ntype(point) :: corners(2)\ninteger :: n = 2\nend type\nend\n';
    const others = `
      subroutine fill(x, y, n)
        real x(n)
        print *, x, y
      end
      subroutine pun(x)
      end
      subroutine show(p)
        type pair
          integer :: k
        end type
        type(pair) :: p
        print *, p%k
      end`;
    const result = await convertAndRun(codemods, { 'main.f90': main, 'shapes.f90': shapes, 'others.f90': others });
    expect(own(result)).toEqual(['mismatch', 'doubt']);
  });
});

describe('linking', () => {
  test('programs keep their own routines, and a replaced one stays external', async () => {
    const result = await plan({
      'lib/solve.f': 'SUBROUTINE SOLVE; CALL FAIL; CALL MISSING; END',
      'lib/fail.f': 'SUBROUTINE FAIL; STOP; END',
      'test/main.f': 'CALL SOLVE; CALL SETUP; END',
      'test/fail.f': 'SUBROUTINE FAIL; END',
      'test/setup.f': 'SUBROUTINE SETUP; END',
      'demo/main.f': 'CALL SETUP; END',
      'demo/setup.f': 'SUBROUTINE SETUP; END',
    });
    expect(own(result)).toEqual(['replaced', 'replaced']);
    expect(result.files['lib/solve.f90']).toContain('external :: fail, missing');
    expect(result.files['demo/main.f90']).toContain('use demo_setup_mod, only: setup');
  });

  test('a caller that may not be edited keeps its callee external', async () => {
    const result = await plan({ 'main.f': 'CALL S; END', 's.f': 'SUBROUTINE S; END' }, { exclude: ['main.f'] });
    expect(own(result)).toEqual(['caller']);
  });

  test('wrappers keep such a caller linking', async () => {
    const result = await run(
      {
        'main.f': `CHARACTER*2 NAME; REAL*8 X(2), TWICE; EXTERNAL TWICE; DATA X /1D0, 2D0/
          CALL APPLY(TWICE, 2, X, NAME(), *9); STOP; 9 PRINT *, X; END`,
        'lib.f': `SUBROUTINE APPLY(F, N, X, TEXT, *); IMPLICIT REAL*8 (A-H, O-Z); CHARACTER TEXT*(*); DIMENSION X(N)
          X(N) = F(X(N)); PRINT *, TEXT; RETURN 1; END
          FUNCTION TWICE(X); REAL*8 TWICE, X; TWICE = 2*X; END
          CHARACTER*2 FUNCTION NAME(); NAME = 'ab'; END`,
      },
      { exclude: ['main.f'], externalWrappers: true, skip: ['alternate-return'] },
    );
    expect(result.files['lib.f90']).toContain('public :: apply, twice, name');
  });

  test('what C calls gets BIND(C) where that is exact', async () => {
    const sources = files({ 'a.f': 'SUBROUTINE STEP(X); END; SUBROUTINE SAY(T); CHARACTER*(*) T; END' });
    const result = await convert(codemods, { ...sources, 'c.c': 'void f() { step_(0); say_("", 0); }' });
    expect(result.text).toContain("subroutine step(x) bind(c, name='step_')");
    expect(own(result)).toEqual(['pinned']);
  });
});

test('adds no loose interface to code that needs nothing else', async () => {
  const sources = {
    'main.f90': 'program p\n  implicit none\n  real :: w(2)\n  external :: s\n  call s(w)\nend program p\n',
    's.f90': 'subroutine s(k)\n  implicit none\n  integer, intent(out) :: k(2)\n  k = 1\nend subroutine s\n',
  };
  expect((await convert(codemods, sources)).files).toEqual(sources);
  expect((await convert(codemods, sources, { only: ['external-to-module'] })).text).toContain('type(*)');
});
