import { Intents, reentriesOf } from '..';
import { graphOf } from '../../test/sources';

/** The intent of `k` in `s`, or why it has none. */
function verdict(text) {
  const graph = graphOf(text);
  const intents = new Intents(graph, { isLocked: () => false, hasHiddenCallers: () => false });
  const dummy = graph.routines.find(({ name }) => name === 's').dummies.find(({ name }) => name === 'k');
  return intents.of(dummy) || intents.refusals.get(dummy).reason;
}

describe('an argument that changes through shared storage', () => {
  const reader = 'subroutine s(k); call t; print *, k; end';
  test.each([
    ['common /c/ m, n; call s(n)', 'common /c/ i, j; j = 1', 'aliased'],
    ['common /c/ m, n; call s(m)', 'common /c/ i, j; j = 1', 'in'],
    ['common /c/ m, n; call s(n)', 'common /c/ i, j; print *, j', 'in'],
    ['common /c/ m, n; call s(n + 0)', 'common /c/ i, j; j = 1', 'in'],
    ['common /c/ m, n; call s(n)', 'common /c/ i(1); i(2) = 1', 'aliased'],
    ['common /c/ m(2); equivalence (m(2), n); call s(n)', 'common /c/ i, j; read *, j', 'aliased'],
    ['common /c/ n; call s(n)', 'common /c/ j; call unseen(j)', 'aliased'],
    ['common /c/ n; call relay(n); end; subroutine relay(n); call s(n)', 'common /c/ j; j = 1', 'aliased'],
    ['use m; call s(a)', 'use m, only: j => a; j = 1', 'aliased'],
    ['use m; call s(a)', 'use m; b = 1', 'in'],
    ['use m; integer, pointer :: p; p => v(2); call s(p)', 'use m; v(2) = 1', 'aliased'],
    ['use m; integer, pointer :: p; p => v(1); call s(p)', 'use m; v(2) = 1', 'in'],
    ['use m; call s(second)', 'use m; v(2) = 1', 'aliased'],
    ['use m; call s(v(1))', 'use m; second = 1', 'in'],
    ['use m; call s(tail)', 'use m; e(2) = 1', 'aliased'],
    ['use m; call s(tail)', 'use m; e(1) = 1', 'in'],
  ])('%s, while t does %s: %s', (caller, writer, expected) => {
    const views = 'integer, pointer :: second => v(2); integer e(2), tail; equivalence (e(2), tail)';
    const module = `module m; integer a, b; integer, target :: v(2); ${views}; end module`;
    expect(verdict(`${module}; program p; ${caller}; end; ${reader}; subroutine t; ${writer}; end`)).toBe(expected);
  });

  test('or in its host', () =>
    expect(verdict('n = 1; call s(n); contains; subroutine s(k); n = 2; print *, k; end subroutine; end')).toBe(
      'aliased',
    ));
});

test.each([
  ['call s(n, n)', '', 'aliased'],
  ['call s(n, m)', '', 'in'],
  ['integer w(9); call s(w(i), w(i))', '', 'aliased'],
  ['integer w(9); call s(w(i), w(i + 1))', '', 'in'],
  ['integer w(9); call s(w(i), w)', 'integer j(*)', 'aliased'],
  ['integer w(9); call s(w(i), w)', 'integer j(*), k(*)', 'in'],
  ['integer w(9); call s(w(1), w)', 'integer j(*), k(*)', 'aliased'],
  ['equivalence (m, n); call s(m, n)', '', 'aliased'],
  ['call relay(n, n); end; subroutine relay(i, j); call s(i, j)', '', 'aliased'],
  ['common n; call relay(n); end; subroutine relay(i); common n; call s(i, n)', '', 'aliased'],
])('an argument that changes as another: %s with %s is %s', (caller, declarations, expected) =>
  expect(
    verdict(`${caller}; end; subroutine s(k, j); ${declarations}; call set(j); end; subroutine set(j); j = 1; end`),
  ).toBe(expected),
);

test.each([
  ['integer a(4); call s(a, 2)', 'out'],
  ['integer a(4); call s(a(2), 2)', 'out'],
  ['integer a(8); call s(a(::2), 2)', 'inout'],
  ['integer, pointer :: a(:); call s(a, 2)', 'inout'],
  ['subroutine p(a); integer a(:); call s(a, 2)', 'inout'],
  ['type t; integer i, j; end type; type(t) q(4); call s(q%i, 2)', 'inout'],
])('an array that is filled, after %s, is %s', (caller, expected) =>
  expect(verdict(`${caller}; end; subroutine s(k, n); integer k(n); do i = 1, n; k(i) = 0; end do; end`)).toBe(
    expected,
  ),
);

test('calls may overlap in a cycle, and below a parallel region', () => {
  const graph = graphOf(
    'call a; call c; end; subroutine a; call b; end; subroutine b; call a; call e; end; subroutine e; end; ' +
      'subroutine c; !$omp parallel; call d; !$omp end parallel; end; subroutine d; end',
  );
  const found = Object.fromEntries([...reentriesOf(graph)].map(([{ name }, how]) => [name, how]));
  expect(found).toEqual({ a: 'recursion', b: 'recursion', c: 'threads', d: 'threads' });
});
