import { firstRead, flowGraphOf, Lifetimes, localsOf, sharesNewLocals, unsavedState, usesIn } from '..';
import { model } from '../../test/sources';

const unitOf = (text, flags = {}) => model(`${text}; end`, flags).units[0];

describe('the locals that gfortran keeps static', () => {
  const locals = 'real big(20000), small(10), e(2), f(20000); equivalence (e, e2), (f, f2)';
  test.each([
    ['', {}, 'big f'],
    ['', { staticLocals: true }, 'big small e f'],
    ['', { stackLocals: true }, ''],
    ['', { threaded: true }, ''],
    ['', { threaded: true, stackLimit: 20 }, 'big small f'],
    ['', { stackLocals: true, stackLimit: 20 }, ''],
    ['', { stackLocals: true, staticLocals: true }, 'big small e f'],
    ['recursive', {}, 'f'],
    ['recursive', { staticLocals: true }, 'e f'],
  ])('%s %j', (prefix, flags, expected) => {
    const statics = localsOf(unitOf(`${prefix} subroutine s; ${locals}`, flags)).filter(
      ({ duration }) => duration === 'static',
    );
    expect(statics.map(({ symbols }) => symbols[0].name).join(' ')).toBe(expected);
  });
});

test.each([
  ['save', 'saved'],
  ['data x /1./', 'saved'],
  ['equivalence (x, y); save y', 'saved'],
  ['real x(16384)', 'automatic'],
  ['real x(16385)', 'static'],
  ['type t; real a; end type; type(t) x(9)', 'unknown'],
  ['real, allocatable :: x(:)', 'automatic'],
  ['real x(n)', undefined],
  ['common x', undefined],
])('%s makes x %s', (declarations, expected) => {
  const locals = localsOf(unitOf(`subroutine s(n); ${declarations}; x = 1`));
  expect(locals.find(({ symbols }) => symbols.some(({ name }) => name === 'x'))?.duration).toBe(expected);
});

test.each([
  ['subroutine s; save', {}, false],
  ['recursive subroutine s', {}, false],
  ['recursive subroutine s; save', {}, true],
  ['subroutine s; save', { threaded: true }, true],
  ['subroutine s; !$omp barrier', {}, true],
])('a new variable in %s with %j is shared: %s', (text, flags, expected) =>
  expect(sharesNewLocals(unitOf(text, flags))).toBe(expected),
);

test.each([
  ['x = 1; y = x', false, false],
  ['x = x + 1', true, true],
  ['if (n > 0) x = 1; y = x', true, false],
  ['real x(2); x(1) = 1; y = x(2)', true, false],
  ['call t(x); y = x', true, false],
  ['call random_number(x); y = x', true, false],
  ['call mvbits(1, 0, 1, x, 0)', true, true],
  ['character(9) x; call get_command_argument(1, value=x)', false, false],
  ['integer x; call get_command_argument(number=x)', true, true],
  ['character(9) x(2); write (x, *) n', false, false],
  ['real, allocatable :: w(:); integer x; allocate (w(n), stat=x)', false, false],
  ['real x(2); y = transfer(n, x(1)) + epsilon(x(2))', false, false],
  ['real x(2); y = etime(x)', false, false],
  ['integer x; !$omp parallel private(x); !$omp end parallel', false, false],
  ['integer x; !$omp parallel num_threads(x); !$omp end parallel', true, true],
  ['real x; call t; contains; subroutine t; print *, x; end subroutine', true, true],
])('in `%s`, x may be read unset: %s; and is: %s', (body, may, is) => {
  const unit = unitOf(`subroutine s(n); ${body}`);
  const uses = usesIn(unit).get(unit.lookup('x')) ?? new Map();
  const isRead = (sets) => firstRead([flowGraphOf(unit).entry], uses, { sets }) !== undefined;
  expect([isRead('surely'), isRead('possibly')]).toEqual([may, is]);
});

test.each([
  ['real x(3); do i = 1, 3; x(i) = 0; end do; print *, x', false, false],
  ['real x(3); do i = 1, 2; x(i) = 0; end do; print *, x', true, false],
  ['real x(1); x(1) = 0; print *, x', false, false],
  ['x = n; call s(n - 1); print *, x', false, true],
  ['x = n; return; entry t; print *, x', true, false],
  ['real, pointer :: x; x = 1', true, false],
])('in `%s`, x outlives a call: %s; spans one: %s', (body, outlives, spans) => {
  const unit = unitOf(`recursive subroutine s(n); ${body}`);
  const [lifetimes, symbols] = [new Lifetimes(unit), [unit.lookup('x')]];
  expect([lifetimes.outlivesCall(symbols), lifetimes.spansCall(symbols)]).toEqual([outlives, spans]);
});

test('state is what is static, and may be read through any of its names', () => {
  const text =
    'subroutine s(n); real a(20000), b(20000), c(9); equivalence (a(2), x); a(n) = 1; b = 1; print *, x, b, c';
  expect(unsavedState(unitOf(text)).map(({ name }) => name)).toEqual(['a', 'x']);
});
