import { codemods } from '.';
import { convert, fixed } from './shared/testing';
import { convertAndRun } from './test/behaviour';

const lines = (text) => fixed(...text.split(/; |\n\s*/));
const words = (printed) => printed.map((text) => text.trim().split(/\s+/).join(' '));
const run = (sources, options = {}) => convertAndRun(codemods, sources, { builds: [['-O2']], ...options });
const converted = (text, options = {}) => convert(codemods, { 'a.f': lines(text) }, options);

test('what is static stays static', async () => {
  const main = `DO 10 I = 1, 3; 10 J = KEEP(I, 10*I); CALL PUSH(3); CALL PUSH(4); CALL POP(K); CALL POP(L)
    CALL TIED(1, M); CALL TIED(0, M); PRINT *, KEEP(2, 0), K, L, M; END`;
  const library = `FUNCTION KEEP(I, N); DIMENSION M(50000); IF (N .GT. 0) M(I) = N; KEEP = M(I); END
    SUBROUTINE PUSH(K); DIMENSION ITEMS(20000); DATA N /0/; N = N + 1; ITEMS(N) = K; RETURN
    ENTRY POP(K); K = ITEMS(N); ITEMS(N) = 0; N = N - 1; END
    SUBROUTINE TIED(K, M); DIMENSION LARGE(20000); EQUIVALENCE (LARGE, N); IF (K .EQ. 1) N = 7; M = N; END`;
  const { printed, withheld } = await run({ 'main.f': lines(main), 'library.f': lines(library) });
  expect(words(printed)).toEqual(['20 4 3 7']);
  expect(withheld).toEqual([]);
});

test('each level of a recursion keeps what was its own, and shares what it shared', async () => {
  const source = `L = 0; CALL WALK(3, L); CALL OUTER(1); CALL DOWN(1); PRINT *, L; END
    RECURSIVE SUBROUTINE WALK(N, L); LOGICAL ADD; M = N*N; ADD = .TRUE.; GO TO 5
    ENTRY SKIM(N, L); ADD = .FALSE.; 5 IF (N .GT. 1) CALL WALK(N-1, L); IF (ADD) L = L + M; END
    RECURSIVE SUBROUTINE OUTER(N); SAVE; CALL INNER(N, *10); PRINT *, 'plain'; RETURN; 10 PRINT *, 'other'; END
    RECURSIVE SUBROUTINE INNER(N, *); IF (N .EQ. 0) RETURN 1; CALL OUTER(N-1); END
    RECURSIVE SUBROUTINE DOWN(N); SAVE; M = 1; CALL UP; PRINT *, M; RETURN; ENTRY UP; M = 2; END`;
  const { printed, withheld } = await run({ 'a.f': lines(source) });
  expect(words(printed)).toEqual(['other plain 2 14']);
  expect(withheld.filter((id) => !id.startsWith('goto/'))).toEqual([]);
});

test('a status is not shared in a recursion that only the calls show', async () => {
  const { text } = await converted(`SUBROUTINE OUTER(N); SAVE; CALL INNER(N, *10); N = 1; 10 END
    SUBROUTINE INNER(N, *); IF (N .EQ. 0) RETURN 1; CALL OUTER(N); END`);
  expect(text).toMatch(/block\s+integer :: call_status/);
});

describe('entries', () => {
  const handOver = 'SUBROUTINE PUT(K); M = K; RETURN; ENTRY GET(K); K = M; END';
  const threads = 'C$OMP PARALLEL; CALL PUT(K); C$OMP END PARALLEL; END';
  test('share what one sets for another', async () =>
    expect((await converted(handOver)).text).toContain('use put_state, only: m'));

  test('stay where threads might share that', async () =>
    expect((await converted(`${threads}; ${handOver}`)).withheld).toContain('entry/lifetime'));

  test('stay where the first counts on the value that the compiler presets', async () => {
    const source = handOver.replace('M = K', 'M = M + K');
    expect((await converted(source, { fflags: '-finit-local-zero' })).withheld).toContain('entry/lifetime');
  });

  test('each get a constant that they have in common', async () => {
    const { text } = await converted('SUBROUTINE A(X); DATA C /2./; X = C; RETURN; ENTRY B(X); X = -C; END');
    expect(text.match(/parameter :: c = 2/g)).toHaveLength(2);
  });

  test('share no saved variable that each sets for itself', async () => {
    const { text } = await converted(`SUBROUTINE A; SAVE I, T; DO 10 I = 1, 3; 10 T = I; RETURN
      ENTRY B; DO 20 I = 1, 2; 20 PRINT *, T; END`);
    expect(text.match(/use a_state, only: .*/g)).toEqual(['use a_state, only: t', 'use a_state, only: t']);
  });
});

test('a module is not ours for its name', async () => {
  const source = 'module tick_state\ninteger total\nend\nsubroutine tick\nuse tick_state\ntotal = 1\nend\n';
  expect((await convert(codemods, { 'a.f90': source })).text).toContain('use tick_state');
});

test('a function that keeps a large array stays external unless that gets its SAVE', async () => {
  const source = 'FUNCTION KEEP(I); DIMENSION M(50000); M(I) = I; KEEP = M(1); END';
  expect((await converted(source, { skip: ['data-to-initializer'] })).withheld).toEqual([
    'external-to-module/remembers',
  ]);
});

test('and one in a module gets no intents', async () => {
  const source = 'MODULE A; CONTAINS; FUNCTION KEEP(I); DIMENSION M(50000); M(I) = I; KEEP = M(1); END; END';
  expect((await converted(source, { only: ['intent'] })).withheld).toEqual(['intent/overlooked']);
});

test('a function that writes through a Cray pointer stays external', async () => {
  const source = 'FUNCTION ISET(IA); INTEGER*8 IA; POINTER (IP, K); IP = IA; K = 5; ISET = 0; END';
  expect((await converted(source)).withheld).toContain('external-to-module/pokes');
});

test.each([
  'SUBROUTINE S(N, X); REAL W(50000); W(N) = 1; X = W(1); END',
  'FUNCTION F(N); REAL W(50000); W(N) = 1; PRINT *, W(1); F = 0; END',
])('a large work array gets no SAVE where nothing looks pure: %s', async (source) => {
  const { text } = await converted(source);
  expect(text).not.toContain('save');
});

test('a real loop keeps its control where SAVE would share the count', async () => {
  const source = 'RECURSIVE SUBROUTINE S(N); SAVE; DO 10 X = 1., N; 10 CALL S(N - 1); END';
  expect((await converted(source)).withheld).toEqual(['do-loops/realControl']);
});

test('an argument that changes through COMMON, or is copied in part, keeps its values', async () => {
  const { printed, diagnostics } = await run({
    'main.f': lines(`TYPE POINT; INTEGER X, Y; END TYPE; TYPE(POINT) Q(3); COMMON /COUNT/ N; N = 1; Q%X = 1; Q%Y = 2
      CALL GROWTH(N, J); CALL FILL(Q%X, 2); PRINT *, J, Q%X; END`),
    'growth.f': lines(`SUBROUTINE GROWTH(K, J); M = K; CALL BUMP; J = K - M; END
      SUBROUTINE FILL(K, N); DIMENSION K(N); DO 10 I = 1, N; 10 K(I) = 5; END`),
    'bump.f': lines('SUBROUTINE BUMP; COMMON /COUNT/ N; N = N + 1; END'),
  });
  expect(words(printed)).toEqual(['1 5 5 1']);
  expect(diagnostics.find(({ messageId }) => messageId === 'aliased')).toMatchObject({
    message:
      'k of growth gets no intent, because n is passed for it, and may change under another name during the call',
    related: [{ place: { file: 'main.f', line: 9 } }],
  });
});

test('counts and differences that do not fit an integer behave as before', async () => {
  const source = `INTEGER KEY(2); READ *, KEY, FAR; N = 0
    DO 10 T = 0.0, 1.0E10, 0.5; N = N + 1; 10 IF (T .GE. 3.0) GO TO 20
    20 DO 30 T = 0.0, FAR; N = N + 1; 30 IF (T .GE. 3.0) GO TO 40
    40 IF (KEY(1) - KEY(2)) 50, 50, 60; 50 N = -N; 60 PRINT *, N; END`;
  const { printed } = await run({ 'a.f': lines(source) }, { builds: [['-O0']], input: '-1900000000 1700000000 1e12' });
  expect(words(printed)).toEqual(['11']);
});

test('a count is compared without a difference', async () => {
  const { text } = await converted('SUBROUTINE S(A, I, N); REAL A(*); IF (I - N) 1, 2, 2; 1 A(I) = 0; 2 END');
  expect(text).toContain('if (i >= n) return');
});

test('AMAX0 of constants stays under wider reals', async () => {
  const { text, withheld } = await converted('N = 1; PRINT *, AMAX0(1, 3), AMAX0(N, 3); END', {
    fflags: '-fdefault-real-8',
  });
  expect(text).toContain('amax0(1, 3), real(max(n, 3))');
  expect(withheld).toEqual(['intrinsics/folded']);
});

test('an address still reaches its callee, as a value or from C_FUNLOC', async () => {
  const source = `USE ISO_C_BINDING; INTERFACE; SUBROUTINE BACK() BIND(C); END SUBROUTINE; END INTERFACE
    INTEGER*8 IP; IP = MALLOC(12); CALL FILL(%VAL(IP), 3); CALL TAKE(C_FUNLOC(BACK)); END
    SUBROUTINE FILL(K, N); DIMENSION K(N); K = 4; PRINT *, K; END
    SUBROUTINE TAKE(P); USE ISO_C_BINDING; TYPE(C_FUNPTR) P; PRINT *, C_ASSOCIATED(P); END
    SUBROUTINE BACK() BIND(C); END`;
  expect(words((await run({ 'a.f': lines(source) })).printed)).toEqual(['4 4 4 T']);
});

test('a function stays external where an optimiser would merge calls that differ', async () => {
  const main = `COMMON /B/ N; N = 1; K = 1; I = NOW()*100 + NEXT()*10 + NOW(); J = IV(K)*100 + INC(K)*10 + IV(K)
    L = ISQ(K) + NEXT() + ISQ(K); PRINT *, I, J, L; END`;
  const library = `FUNCTION NOW(); COMMON /B/ N; NOW = N; END; FUNCTION NEXT(); COMMON /B/ N; N = N + 1; NEXT = N; END
    FUNCTION IV(K); IV = K; END; FUNCTION INC(K); K = K + 1; INC = 0; END; FUNCTION ISQ(K); ISQ = K*K; END`;
  const { printed, withheld } = await run({ 'main.f': lines(main), 'library.f': lines(library) });
  expect(words(printed)).toEqual(['122 102 11']);
  expect(withheld).toEqual(['external-to-module/merged', 'external-to-module/merged']);
});

test('and where the call between has no source', async () => {
  const source = 'PRINT *, NOW() + NEXT() + NOW(); END; FUNCTION NOW(); COMMON /B/ N; NOW = N; END';
  expect((await converted(source)).withheld).toContain('external-to-module/merged');
});

test('a set stays where a blanket SAVE may or may not make the levels of a recursion share it', async () => {
  const source = (save) =>
    `RECURSIVE SUBROUTINE S(N); EQUIVALENCE (K, J); ${save}; K = N; CALL S(N - 1); PRINT *, J; END`;
  expect((await converted(source('SAVE'))).withheld).toEqual(['equivalence/blanketSave']);
  expect((await converted(source('SAVE K'))).withheld).toEqual([]);
});
