import { Folding, isFreeOfEffects, roughValue } from '.';
import { model } from '../test/sources';

const declarations =
  'real :: c = 0.5, zero = 0., big = 1e30, t(2) = [1., 2.]; integer :: k = 3, none = 0; ' +
  "character(4) :: word = '(i2)'; real a(2); complex z";

function folding(body) {
  const [unit] = model(`subroutine s(x, n); ${declarations}; ${body}; end`).units;
  const symbols = [...unit.scope.symbols.values()].filter(({ value, category }) => value && category === 'variable');
  return new Folding(unit, new Map(symbols.map((symbol) => [symbol, roughValue(symbol.value.node, unit)])));
}

test.each([
  ['x = c*x + t(n)/t(1) - max(zero, x) + mod(n, k)', ''],
  ['x = c*c + sqrt(c) + c**2 + c**n + 2**k', ''],
  ['if (k > none .and. word == "a") print *, word(1:k), (t(i), i = 1, k)', ''],
  ['write (k, *) c', ''],
  ['c = 1', 'c'],
  ['t(n) = c', 't'],
  ['read *, c, (t(i), i = 1, 2)', 'c t'],
  ['do k = 1, 2; end do', 'k'],
  ['x = exp(c)', 'c'],
  ['x = exp(t(1))', 't'],
  ['x = exp(t(n)) + exp(c*x)', ''],
  ['x = x**c + x**k', 'c k'],
  ['x = c**3', 'c'],
  ['z = z*c', 'c'],
  ['x = c/zero', 'c zero'],
  ['x = 1/(c - 0.5)', 'c'],
  ['x = big*big', 'big'],
  ['x = 1/big/big', 'big'],
  ['x = sqrt(-c)', 'c'],
  ['n = big', 'big'],
  ['n = mod(n, none)', 'none'],
  ['n = ishft(n, k)', 'k'],
  ['x = a(k)', 'k'],
  ['x = t(3)', 't'],
  ['do i = 1, n, none; end do', 'none'],
  ['print word, n', 'word'],
  ['read (word, *) n', 'word'],
  ['call p(t(1))', 't'],
  ['call random_number(c)', 'c'],
  ['namelist /g/ c', 'c'],
  ['f(c) = c + 1', 'c'],
  ['call p; contains; subroutine p; c = 1; end subroutine', 'c'],
])('in `%s`, these have to stay variables: %s', (body, expected) =>
  expect(
    [...folding(body).unsafe]
      .map(({ name }) => name)
      .sort()
      .join(' '),
  ).toBe(expected),
);

test('a callee would get a constant for a name, and for an expression of such names', () => {
  const { passes, addressed } = folding('call p(t, -c, k + n)');
  expect([...passes].map(([{ name }, [pass]]) => [name, pass])).toEqual([
    ['t', { callee: 'p', position: 0, isArray: true }],
    ['c', { callee: 'p', position: 1, isArray: false }],
  ]);
  expect([...addressed].map(({ name }) => name)).toEqual(['t']);
});

test.each([
  ['x = dsqrt(1d0) + dfloat(2); call p(x)', true],
  ['print *, x', false],
  ['if (x > 0) stop', false],
  ['x = rand()', false],
  ['call cpu_time(x)', false],
  ['save', false],
  ['common /c/ y; save /c/', false],
  ['volatile y', false],
  ['call x', false],
  ['entry t', false],
  ['!$omp barrier', false],
])('`%s` may stand in a pure procedure: %s', (body, expected) =>
  expect(isFreeOfEffects(model(`subroutine s(x); ${body}; end`).units[0])).toBe(expected),
);
