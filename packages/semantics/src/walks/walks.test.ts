import { graphOf, model } from '../../test/sources';
import { Sequences, summariseReach, Walks } from '.';

/** What the first unit reaches through `a`, which starts a block of 12 reals: in elements, with the evidence. */
function walk(text, elements = 3, more = {}) {
  const graph = graphOf(text);
  const [file] = graph.link.files.values();
  const walks = new Walks(graph, new Map([[file.path, summariseReach(model(text))]]));
  const stretch = { offset: 0, bytes: 4 * elements, element: 4, isArray: elements > 1, isNominal: false };
  const { to, evidence } = walks.of({ file, unit: file.units[0] }, 'a', {
    ...stretch,
    isTable: false,
    isSizedByName: false,
    run: [24, 36],
    end: 48,
    ...more,
  });
  return evidence ? `${evidence.kind} ${to / 4}` : 'none';
}
const unit = (code, a = 'a(3)') => `subroutine s(m); common /c/ ${a}; common /n/ nc; ${code}; end; `;
const fill = 'subroutine fill(v, n); real v(*); do i = 1, n; v(i) = 0; end do; end; ';

describe('counts', () => {
  const relays =
    'subroutine r1(v, n); call r2(v, n + 1); end; subroutine r2(v, k); real v(1); call fill(v(2), 2*k); end; ';
  const matrix = 'subroutine t(v, l, n); real v(l,*); do j = 1, n; v(1,j) = 0; end do; end; ';
  test.each([
    ['that fit', unit('call fill(a, 3)') + fill, 'none'],
    ['that fit from each element on', unit('do i = 1, 3; call fill(a(i), 4 - i); end do') + fill, 'none'],
    ['through scalar and array dummies', unit('call r1(a, 1)') + relays + fill, 'subscript 5'],
    ['through a matrix', unit('call t(a, 3, 3)') + matrix, 'subscript 7'],
    [
      'from callers',
      unit('call fill(a, m)') + fill + 'subroutine p(k); call s(k + 2); end; call p(3); end',
      'subscript 5',
    ],
    ['from COMMON by another name', unit('call fill(a, nc)') + fill + 'common /n/ many; many = 5; end', 'subscript 5'],
    ['from a callee', unit('call size(k); a(k) = 0') + 'subroutine size(n); n = 4; end', 'subscript 4'],
    ['from a function', unit('a(last(2)) = 0') + 'function last(n); last = 2*n; end', 'subscript 4'],
    ['past a callee that only reads', unit('k = 4; call fill(x, k); a(k) = 0') + fill, 'subscript 4'],
    [
      'through a callback',
      unit('external fill; call apply(fill, a, 5)') + 'subroutine apply(f, v, n); call f(v, n); end; ' + fill,
      'subscript 5',
    ],
    [
      'through an ENTRY',
      unit('call e(5, a)') + 'subroutine t(v); real v(*); entry e(n, v); v(n) = 0; end',
      'subscript 5',
    ],
    [
      'through a recursion',
      unit('call t(a, 5)') + 'recursive subroutine t(v, n); real v(*); v(1) = 0; if (n > 1) call t(v(2), n - 1); end',
      'count 9',
    ],
    ['in an internal procedure', unit('call t; contains; subroutine t; x = a(4); end subroutine'), 'subscript 4'],
    ['by the bounds of a dummy', unit('call t(a)') + 'subroutine t(v); real v(2,2); print *, v; end', 'subscript 4'],
    ['that are too large on another path', unit('k = 2; if (m > 0) k = 99; if (x > 0) a(k) = 0'), 'none'],
    ['of a routine without source', unit('call clear(a, 5)'), 'count 9'],
    ['that are too large for the block', unit('call plot(a, 500)'), 'none'],
    ['of the BLAS', unit('call scopy(2, 0., 0, a, 4)'), 'subscript 5'],
    ['of the BLAS, with a step of 0', unit('call scopy(9, a, 0, x, 1)'), 'none'],
  ])('%s', (_, text, expected) => expect(walk(text)).toBe(expected));
});

describe('unknown subscripts', () => {
  test.each([
    ['leave an ordinary array alone', unit('x = a(m)'), 3, {}, 'none'],
    ['keep a short one with its neighbours', unit('x = a(m)', 'a(2)'), 2, {}, 'short 9'],
    ['but not where a PARAMETER gives its size', unit('x = a(m)', 'a(2)'), 2, { isSizedByName: true }, 'none'],
    ['nor where they index its twin too', unit('x = a(m)*b(m)', 'a(2), b(2)'), 2, {}, 'none'],
    ['nor where another type follows', unit('x = a(m)', 'a(2)'), 2, { run: [] }, 'none'],
    ['nor where a test keeps them inside', unit('if (m > 2) return; x = a(m)', 'a(2)'), 2, {}, 'none'],
    ['nor where all callers do', unit('x = a(m)', 'a(2)') + 'call s(1); call s(2); end', 2, {}, 'none'],
    ['keep a table of DATA that is a little longer', unit('x = a(m)'), 3, { isTable: true }, 'short 9'],
    ['keep what adds up to another array of that subscript', unit('real w(6); x = a(m)*w(m)'), 3, {}, 'short 9'],
    ['take a size of 1 to the end', unit('x = a(m)', 'a(1)'), 1, { isArray: true, isNominal: true }, 'open 12'],
    ['take a scalar to the end', unit('call fill(a, m)', 'a') + fill, 1, {}, 'open 12'],
    ['leave a scalar for a scalar alone', unit('call t(a, 5)', 'a') + 'subroutine t(x, n); x = n; end', 1, {}, 'none'],
  ])('%s', (_, text, elements, more, expected) => expect(walk(text, elements, more)).toBe(expected));
});

describe('addresses', () => {
  const send = (type, count = 1) => `call mpi_send(a, ${count}, ${type}, 2, 3, nc, ierr)`;
  test.each([
    ['in a callee', unit('k = where(a)', 'a') + 'function where(x); where = loc(x); end', 'address 12'],
    ['for MPI', unit('call mpi_get_address(a, k, ierr)', 'a'), 'address 12'],
    [
      "with the program's own datatype",
      unit(`call mpi_type_contiguous(4, mpi_real, k, ierr); ${send('k')}`, 'a'),
      'datatype 12',
    ],
    ['with a count of bytes', unit(send('mpi_byte', 8), 'a'), 'subscript 2'],
    ['not for a rank or a tag', unit(send('mpi_real'), 'a'), 'none'],
    ['not for a datatype that only has another name', unit(send('mytype'), 'a'), 'none'],
  ])('%s', (_, text, expected) => expect(walk(text, 1)).toBe(expected));
});

test('an element starts a sequence where a scalar dummy hands it on', () => {
  const graph = graphOf(
    'call relay(x, y, z); end; subroutine relay(a, b, c); call fill(a, 2); call relay(b, b, b); call far(c); end; ' +
      'subroutine one(d); call two(d); end; subroutine two(e); e = 0; call one(e); end; ' +
      fill,
  );
  const taken = new Sequences(graph).takenIn('a.f90');
  expect(['relay 0', 'relay 1', 'relay 2', 'two 0'].map((key) => taken.get(key))).toEqual([
    'array',
    'array',
    'unknown',
    'element',
  ]);
});
