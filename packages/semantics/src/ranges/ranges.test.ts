import { model } from '../../test/sources';
import { exactly, GUESS, isSeen, samplesOf } from './corners';
import { Ranges } from './ranges';

/** The values seen for what the last PRINT prints, with `?` if there may be more. The dummy `n` is 4. */
function range(code) {
  const [unit] = model(`subroutine s(n, m); ${code}; end`).allUnits;
  const ranges = new Ranges(unit);
  const print = unit.scope.execution.findLast(({ node }) => node.kind === 'io' && node.verb === 'print');
  const terms = [];
  const wanted = ranges.terms.copier(terms)(ranges.at(print).termOf(print.node.items[0]));
  const outside = {
    dummy: (name) => (name === 'n' ? exactly(4) : GUESS),
    shared: () => [GUESS],
    passed: () => [GUESS],
    result: () => [GUESS],
  };
  const samples = samplesOf(terms, [wanted], outside).flat();
  const seen = samples.filter(isSeen).map(({ value }) => value);
  const ends = seen.length > 0 ? `${Math.min(...seen)}..${Math.max(...seen)}` : '';
  return ends + (seen.length < samples.length ? '?' : '');
}

describe('counted loops', () => {
  test.each([
    ['a computed index', 'do j = 0, 2; k = 3*j + 1; print *, k; end do', '1..7'],
    ['both ends of a difference', 'do i = 1, n; print *, n - i + 1; end do', '1..4'],
    ['a triangle', 'do i = 1, n; do j = i + 1, n; print *, j - i; end do; end do', '1..3'],
    ['a step that stops short', 'do i = 1, 9, 3; print *, i + 2; end do', '3..9'],
    ['backwards', 'do i = n, -1, -1; print *, i; end do', '-1..4'],
    ['an unknown limit', 'do i = 2, m; print *, i; end do', '2..2?'],
    ['an unknown start', 'do i = m, 7; print *, i; end do', '7..7?'],
    ['no trip at all', 'do i = 5, n; print *, i; end do', ''],
    ['a running index', 'k = 0; do j = 1, 3; do i = 1, n; k = k + 1; print *, k; end do; end do', '1..12'],
    ['a running index afterwards', 'k = 1; do 1 i = 1, n; 1 k = k + 2; print *, k', '9..9'],
    ['a count of some trips', 'k = 0; do i = 1, 99; if (x > 0) k = k + 1; print *, k; end do', '0..1?'],
  ])('%s', (_, code, expected) => expect(range(code)).toBe(expected));
});

describe('tests', () => {
  test.each([
    ['keep the last trip away', 'do i = 1, n; if (i < n) then; print *, i + 1; end if; end do', '2..4'],
    ['by inequality', 'do i = 1, n; if (i == 1) cycle; print *, i - 1; end do', '1..3'],
    ['by an arithmetic IF', 'do 2 i = 1, 9; if (i - 5) 1, 2, 2; 1 print *, i; 2 continue', '1..4'],
    ['are forgotten where the paths meet', 'do i = 1, n; if (i == 2) x = 0; print *, i; end do', '1..4'],
    ['rule a path out', 'k = 1; if (n < 0) k = 9*n; print *, k', '1..1'],
    ['end a loop of jumps', 'i = 0; 1 i = i + 1; print *, i; if (i < 5) go to 1', '1..5'],
    ['end a DO WHILE', 'i = 6; do while (i > 2); print *, i; i = i - 1; end do', '3..6'],
    ['choose a label', 'go to (1, 2, 2), m; 1 return; 2 print *, m', '?'],
  ])('%s', (_, code, expected) => expect(range(code)).toBe(expected));
});

describe('values', () => {
  test.each([
    ['of one branch go together', 'if (x > 0) then; i = 1; j = 9; else; i = 7; j = 2; end if; print *, i + j', '9..10'],
    ['that are set again are gone', 'k = 50; k = 2; print *, k', '2..2'],
    ['that are read are unknown', 'k = 2; read *, k; print *, k', '?'],
    ['that a callee may set', 'k = 2; call t(k); print *, k', '?'],
    ['of a statement function', 'ix(i, j) = i + 3*j; do i = 1, 2; print *, ix(n, i); end do', '7..10'],
    ['of a remainder', 'print *, mod(m, 3) + 1', '1..3'],
    ['of a table', 'integer t(3); data t /1, 7, 4/; print *, t(m)', '1..7'],
    ['of one entry in a table', 'integer t(3); data t /1, 2*4/; print *, t(n - 1)', '4..4'],
    ['of a table that changes', 'integer t(2); data t /1, 7/; t(m) = 9; print *, t(1)', '?'],
    [
      'that are nested too deeply to follow',
      `k = n; ${'k = k*n; '.repeat(24)}do i = 1, 2; k = k*i; end do; print *, k + m`,
      '?',
    ],
    ['without a flow graph', 'go to 99; do i = 1, 6; print *, i; end do', '1..6'],
  ])('%s', (_, code, expected) => expect(range(code)).toBe(expected));
});
