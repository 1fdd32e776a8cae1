// Programs of a given size, in the shapes that tend to make a converter quadratic.
const lines = (...texts) =>
  texts
    .map((text) => `${/^\d/.test(text) ? text.replace(/^\d+/, (label) => label.padStart(5)) : `      ${text}`}\n`)
    .join('');
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index + 1));

function routine(n, ...declarations) {
  return lines(
    `SUBROUTINE S${n}(N, X, Y)`,
    'IMPLICIT REAL*8 (A-H,O-Z)',
    'DIMENSION X(N)',
    ...declarations,
    'DO 10 I = 1, N',
    `IF (X(I) .LT. ${n}.D0) GO TO 10`,
    ...times(17, (k) => `Y = Y + X(I)*${k}.${n}D0 + G`),
    '10 CONTINUE',
    n > 1 ? `CALL S${n >> 1}(N, X, Y)` : 'CONTINUE',
    'END',
  );
}

function labels(count) {
  const steps = times(count, (n) => lines(`IF (K .GT. ${n}) GO TO ${n}`, `K = K + ${n}`, `${n} K = K - 1`));
  return lines('SUBROUTINE S(K)') + steps.join('') + lines('END');
}

/** Each takes a scale of 1 or 10, and gives files by name. */
export const shapes = {
  'many files': (scale) => Object.fromEntries(times(400 * scale, (n) => [`s${n}.f`, routine(n, 'PARAMETER (G = 1)')])),
  'one long file': (scale) => ({ 'all.f': times(200 * scale, (n) => routine(n, 'PARAMETER (G = 1)')).join('') }),
  'one routine with many labels': (scale) => ({ 's.f': labels(900 * scale) }),
  'a block that all routines share': (scale) =>
    Object.fromEntries(times(400 * scale, (n) => [`s${n}.f`, routine(n, 'COMMON /C/ G, H(9)')])),
};
