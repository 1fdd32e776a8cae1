import { convert, fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';
import { codemods } from '..';
import { implicitNone } from '../implicit-none/implicit-none';
import { intent } from './intent';

/** Each dummy with an intent, as `procedure.dummy`. */
function intentsIn(text) {
  const found = {};
  let unit = '';
  for (const line of text.toLowerCase().split('\n')) {
    unit = /^(?!\s*end)[\w ()*]*(?:subroutine|function) (\w+)/.exec(line)?.[1] ?? unit;
    const [, direction, list = ''] = /intent\((\w+)\).*::(.*)/.exec(line) ?? [];
    for (const name of list.replace(/\(.*?\)/g, '').match(/\w+/g) ?? []) found[`${unit}.${name}`] = direction;
  }
  return found;
}

async function infer(source, others = {}, options = {}) {
  const converted = await convert([implicitNone, intent], { 'a.f90': source, ...others }, options);
  return { ...converted, intents: intentsIn(converted.text) };
}

const body = (dummies, ...lines) => `subroutine s(${dummies})\n${lines.join('\n')}\nend\n`;

describe('intent', () => {
  test.each([
    ['a read', 'in', 'print *, k'],
    ['no use', 'in', 'continue'],
    ['an assignment', 'out', 'k = 1'],
    ['an update', 'inout', 'k = k + 1'],
    ['both branches', 'out', 'if (n > 0) then', 'k = 1', 'else', 'k = 2', 'end if'],
    ['one branch', 'inout', 'if (n > 0) k = 1'],
    ['an early return', 'inout', 'if (n > 0) return', 'k = 1'],
    ['a jump past the write', 'inout', 'if (n > 0) go to 1', 'k = 1', '1 continue'],
    ['a STOP on the other path', 'out', 'if (n > 0) stop', 'k = 1'],
    ['a loop that may not run', 'inout', 'do i = 1, n', 'k = i', 'end do'],
    ['a DO variable', 'out', 'do k = 1, n', 'end do'],
    ['a READ that may fail', 'inout', "read (5, '(i3)', iostat=i) k"],
    ['a list-directed READ', 'inout', 'read *, k'],
    ['IOSTAT', 'out', 'rewind (5, iostat=k)'],
    ['INQUIRE', 'inout', 'inquire (5, recl=k)'],
    ['a NAMELIST that is read', 'inout', 'namelist /g/ k', 'read (5, g)'],
    ['a NAMELIST that is written', 'in', 'namelist /g/ k', 'write (6, g)'],
    ['an intrinsic subroutine', 'inout', 'call system_clock(k)'],
    ['a bound', 'inout', 'real x(k)', 'k = 1'],
    ['an internal procedure', 'inout', 'call t', 'contains', 'subroutine t', 'k = 1', 'end subroutine'],
    ['a routine with no source', 'inout', 'call unknown(k)'],
    ['a statement function', 'inout', 'f(j) = unknown(j)', 'print *, f(k)'],
    ['a BLAS input', 'in', 'real x(9)', 'call sscal(k, 2.0, x, 1)'],
    ['a LAPACK output', 'inout', 'real x(9)', "call spotrf('u', n, x, n, k)"],
    ['a namesake of a BLAS routine', 'inout', 'call sscal(k)'],
  ])('%s gives %s', async (_, expected, ...lines) => {
    expect((await infer(body('n, k', ...lines))).intents['s.k']).toBe(expected);
  });

  test.each([
    ['out', 'x = 0'],
    ['out', 'do j = 1, 2', 'do i = 1, n', 'x(i, j) = i', 'end do', 'end do'],
    ['inout', 'do i = 1, n', 'x(i, 1) = i', 'end do'],
    ['inout', 'do j = 1, 2', 'do i = 1, n', 'if (i == j) cycle', 'x(i, j) = i', 'end do', 'end do'],
    ['inout', 'do j = 1, 2', 'do i = 1, n', 'x(i, j) = x(1, 1)', 'end do', 'end do'],
    ['inout', 'n = n - 1', 'do j = 1, 2', 'do i = 1, n', 'x(i, j) = i', 'end do', 'end do'],
  ])('an array is %s after %s; %s', async (expected, ...lines) => {
    expect((await infer(body('n, x', 'real x(n, 2)', ...lines))).intents['s.x']).toBe(expected);
  });

  test('tells an element of a component from a type-bound function', async () => {
    const type = 'module m\ntype t\nreal :: v(2)\ncontains\nprocedure :: next\nend type\nend\n';
    const { intents } = await infer(body('a, i, b, j', 'use m', 'type(t) a, b', 'print *, a%v(i), b%next(j)'), {
      'm.f90': type,
    });
    expect(intents).toEqual({ 's.a': 'in', 's.i': 'in', 's.b': 'inout', 's.j': 'inout' });
  });

  test('follows calls and recursion to a fixed point', async () => {
    const { intents } = await infer(`
      recursive subroutine ping(n, k, m)
        if (n > 0) call pong(n - 1, k, m)
      end
      recursive subroutine pong(n, k, m)
        call set(k)
        call ping(n, k, m)
      end
      subroutine set(k)
        k = 1
      end`);
    expect(intents).toMatchObject({ 'ping.k': 'inout', 'pong.k': 'out', 'ping.m': 'in', 'pong.n': 'in' });
  });

  test('never gives out to what a caller aliases, also two calls away', async () => {
    const { intents } = await infer(`
      common /c/ t
      call outer(a, a)
      call viacommon(t)
      call apart(t)
      end
      subroutine outer(x, y)
        call inner(x, y)
      end
      subroutine inner(x, y)
        y = x + 1
      end
      subroutine viacommon(r)
        r = total()
      end
      function total()
        common /c/ t
        total = t
      end
      subroutine apart(r)
        r = 1
      end`);
    expect(intents).toMatchObject({ 'inner.y': 'inout', 'viacommon.r': 'inout', 'apart.r': 'out' });
  });

  test.each(['call s(1)', 'call s(i + 1)', 'do i = 1, 2\ncall s(i)\nend do', 'parameter (i = 1)\ncall s(i)'])(
    'gives none to a possible writer that gets %j',
    async (call) => {
      const { intents, withheld } = await infer(`${call}\nend\n${body('k', 'if (k > 5) k = 5')}`);
      expect([intents, withheld]).toEqual([{}, ['intent/constant']]);
    },
  );

  test('counts every definition that the link step may choose', async () => {
    const { intents } = await infer(body('k', 'call hook(k)'), {
      'one/hook.f90': 'subroutine hook(j)\nend\n',
      'two/hook.f90': 'subroutine hook(j)\nj = 1\nend\n',
    });
    expect(intents['s.k']).toBe('inout');
  });

  test.each([
    ['interface\n', 'end interface\n'],
    ['module m\ninterface\n', 'end interface\nend module\n'],
  ])('takes descriptions from an interface file that starts with %j', async (start, end) => {
    const described = `${start}subroutine lib(i, j)\ninteger, intent(in) :: i\ninteger j\nend subroutine\n${end}`;
    const options = { interfaceFiles: ['lib.f90'] };
    const { intents, files, diagnostics } = await infer(
      body('n, k', 'call lib(n, k)'),
      { 'lib.f90': described },
      options,
    );
    expect(intents).toMatchObject({ 's.n': 'in', 's.k': 'inout' });
    expect([files['lib.f90'], diagnostics]).toEqual([described, []]);
  });

  test('keeps the intents that are there, and reports those that the code contradicts', async () => {
    const source = body('n, k', 'integer, intent(in) :: n', 'integer, intent(out) :: k', 'call t(n)', 'k = k + 1');
    const { intents, diagnostics } = await infer(`${source}subroutine t(j)\nj = 0\nend\n`);
    expect(intents).toMatchObject({ 's.n': 'in', 's.k': 'out' });
    const findings = diagnostics.filter(({ kind }) => kind === 'finding').map(({ messageId }) => messageId);
    expect(findings.sort()).toEqual(['readOut', 'writtenIn']);
  });

  test('works alone, with entries and interface bodies', async () => {
    const source = fixed(
      'INTERFACE',
      'SUBROUTINE TWICE(I, J)',
      'END SUBROUTINE',
      'END INTERFACE',
      'CALL TWICE(2, K)',
      'CALL PUT(K)',
      'CALL GET(L)',
      'PRINT *, L',
      'END',
      'SUBROUTINE TWICE(I, J)',
      'J = 2*I',
      'END',
      'SUBROUTINE PUT(M)',
      'SAVE KEPT',
      'KEPT = M',
      'RETURN',
      'ENTRY GET(N)',
      'N = KEPT',
      'END',
    );
    const { text } = await convertAndRun([intent], { 'a.f': source }, { builds: [['-O2']] });
    expect(intentsIn(text)).toEqual({ 'twice.i': 'in', 'twice.j': 'out', 'put.m': 'in', 'put.n': 'inout' });
  });

  test('keeps modern code compiling: generics, bindings, pointers and keywords', async () => {
    const source = `
      module m
        type t
        contains
          procedure, nopass :: bound
        end type
        interface clip
          module procedure clip_i
        end interface
      contains
        subroutine bound(k)
          if (k > 5) k = 5
        end subroutine
        subroutine clip_i(k)
          if (k > 5) k = 5
        end subroutine
        subroutine fill(from, to)
          real, allocatable :: to(:)
          to = [from]
        end subroutine
      end module
      use m
      type(t) :: x
      real, allocatable :: v(:)
      call x%bound(1)
      call clip(2)
      call fill(to=v, from=1.0)
      print *, v
      end`;
    const { text, withheld } = await convertAndRun(codemods, { 'a.f90': source });
    expect(intentsIn(text)).toEqual({ 'fill.from': 'in', 'fill.to': 'inout' });
    expect(withheld).toEqual(['intent/interface', 'intent/constant']);
  });
});
