import { defaultFlags } from '@fortlift/syntax';

const before = `C     Advance the field.
      SUBROUTINE STEP(N, X)
      IMPLICIT REAL*8 (A-H,O-Z)
      DIMENSION X(N)
      COMMON /PHYS/ G, DELT
      A = 1
      B = 2
      C = A +                                                           STEP0080
     &    B
      IF (A.LT.B) C = 0
      D = 4
      E = 5
      F = 6
      H = 7
      P = 8
      Q = 9
      R = 10
      PRINT *, 'Same Case'
      PRINT *, '</script><img src=x onerror="alert(1)">'
      DO 10 I = 1, N
      IF (X(I).LT.0.D0) GO TO 10
      X(I) = X(I) + G*DELT
   10 CONTINUE
      END
`;

const after = `! Advance the field.
subroutine step(n, x)
  use phys_common, only: g, delt => dt
  implicit real*8 (a-h,o-z)
  dimension x(n)
  a = 1
  b = 2
  c = a + b
  if (a < b) c = 0
  d = 4
  e = 5
  f = 6
  h = 7
  p = 8
  q = 9
  r = 10
  print *, 'same case'
  print *, '</script><img src=x onerror="alert(1)">'
  do i = 1, n
    if (x(i) < 0.0_real64) cycle
    x(i) = x(i) + &
      g*delt
  end do
end subroutine step
`;

const version = (path, text) => ({ path, bytes: Buffer.from(text, 'latin1') });
const at = (file, line) => ({ file, line, column: 7 });
const totals = (n) => ({
  fixedFormFiles: 3 * n,
  commonDeclarations: 12 * n + 1,
  externalProcedures: 20 * n,
  implicitNames: 1400 * n,
  dummiesWithoutIntent: 55 * n + 4,
  goTos: 30 * n + 2,
  equivalenceSets: 0,
});

export const odd = 'src/a b/<i>é#1.f';

/** A plan with every kind of change and diagnostic, and `more` further files of some 500 lines. */
export function sample(more = 0): any {
  const converted = (path, times) => ({
    before: version(path, before.repeat(times)),
    after: version(`${path}90`, after.repeat(times)),
    codemods: ['free-form', 'layout', 'goto', 'common-to-module'],
  });
  const extra = Array.from({ length: more }, (_, n) => `zlib/r${String(n).padStart(4, '0')}.f`);
  const note = (kind, id, messageId, message, place, rest = {}) => ({
    kind,
    id,
    messageId,
    message,
    place,
    anchor: 'step',
    ...rest,
  });
  const plan = {
    root: '/projects/flow solver',
    changes: [
      {
        before: version(odd, "      PRINT *, 'caf\xe9'\n      END\n"),
        after: version(`${odd}90`, "print *, 'caf\xe9'\nend\n"),
        codemods: ['free-form', 'layout'],
      },
      { after: version('src/phys_common.f90', 'module phys_common\nend module\n'), codemods: ['common-to-module'] },
      { before: version('src/phys.inc', '      COMMON /PHYS/ G, DT\n'), codemods: ['include-to-module'] },
      converted('src/step.f', 1),
      ...extra.map((path) => converted(path, path.endsWith('0000.f') ? 2000 : 20)),
    ],
    diagnostics: [
      note('change', 'goto', 'cycle', 'GO TO 10 becomes CYCLE', at('src/step.f', 21)),
      note('withheld', 'intent', 'aliased', 'x gets no intent: a caller passes <b>a</b> twice', at('src/step.f', 2), {
        hint: 'pass a copy',
      }),
      note('finding', 'common-layout', 'sizes', '/phys/ is 16 bytes here', at('src/step.f', 5), {
        related: [{ place: at('src/main.f', 2), message: 'and 8 bytes here' }],
      }),
      note('error', 'syntax', 'expected', 'expected ")"', { file: odd, line: 0, column: 0 }),
      ...extra.map((path) => note('withheld', 'goto', 'tangled', 'this GO TO stays', at(path, 21))),
    ],
    sources: { before: [], after: [] },
    totals: { before: totals(1), after: totals(0) },
    renamedSymbols: 2,
  };
  const graph = {
    procedures: [
      { name: 'flow', kind: 'program', place: at('src/main.f', 1) },
      { name: 'step', kind: 'subroutine', place: at('src/step.f', 2) },
      { name: 'step', kind: 'subroutine', place: at('old/"step".f', 1) },
      { name: 'dgesv', kind: 'unknown' },
      ...extra.map((path, n) => ({ name: `r${n}`, kind: 'subroutine', place: at(path, 2) })),
    ],
    calls: [[0, 1], [0, 1], [1, 3], [2, 3], ...extra.map((_, n) => [n + 4, 3])].map(([from, to]) => ({
      from,
      to,
      place: at('src/main.f', 3),
    })),
    variables: [{ owner: '/phys/', name: 'g', readers: [1], writers: [0] }],
  };
  const overlay = new Map([
    ['src/main.f', Buffer.from('      PROGRAM FLOW\n      COMMON /PHYS/ G, DT\n      CALL STEP\n      END\n')],
  ]);
  const project = {
    root: plan.root,
    overlay,
    files: [{ path: 'src/step.f', language: 'fortran', flags: defaultFlags }],
  };
  return { project, plan, graph };
}
