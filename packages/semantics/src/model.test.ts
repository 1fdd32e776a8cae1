import { constantOf, effectsOf, flowGraphOf, Link, rankOf, reachable, storageOf, summariseFile, typeOf } from '.';
import { model } from '../test/sources';

const lastUnit = (...args) => model(...args).allUnits.at(-1);

describe('scopes', () => {
  test('tell arrays, functions, intrinsics and statement functions apart', () => {
    const unit = lastUnit(
      'subroutine s(abs); real a(2), sqrt; character c*4; external sin; f(x) = x; a(i) = f(g(1)) + sqrt(2.) + sin(1.) + abs(1.); c(1:2) = c; end',
    );
    const categories = Object.fromEntries(
      ['a', 'c', 'f', 'g', 'sqrt', 'sin', 'abs'].map((name) => [name, unit.lookup(name).category]),
    );
    expect(categories).toEqual({
      a: 'variable',
      c: 'variable',
      f: 'statementFunction',
      g: 'external',
      sqrt: 'intrinsic',
      sin: 'external',
      abs: 'external',
    });
  });

  test('follow host and use association', () => {
    const { allUnits } = model(
      'module m; integer, parameter :: n = 3; real(8) x; end; program p; use m, y => x; k = 1; contains; subroutine s; j = k + n + x; end subroutine; end',
    );
    const [, host, inner] = allUnits;
    expect(inner.lookup('k')).toBe(host.lookup('k'));
    expect(host.lookup('j')).toBeUndefined();
    expect(constantOf(inner.lookup('n'))).toBe(3);
    expect(host.lookup('y').imported).toMatchObject({ module: 'm', name: 'x' });
    expect(inner.lookup('x').imported).toBeUndefined();
  });

  test('do not guess where a module or include is missing', () => {
    expect(lastUnit('use absent; x = y(1); end').lookup('y').category).toBe('unknown');
    const mpi = lastUnit("include 'mpif.h'; i = mpi_comm_world; end");
    expect([mpi.scope.opaque, mpi.lookup('mpi_comm_world').category, mpi.lookup('i').category]).toEqual([
      undefined,
      'unknown',
      'variable',
    ]);
  });

  test('report a unit without an END', () => {
    expect(model('subroutine a; subroutine b; end').problems).toHaveLength(1);
  });
});

describe('expressions', () => {
  const declarations =
    'implicit real*8 (d), complex*8 (z), integer*2 (k); character s*6; dimension a(3,3); parameter (n = 7/2)';
  const analyse = (expression, flags) => {
    const unit = lastUnit(`${declarations}; print *, ${expression}; end`, flags);
    const [item] = unit.scope.execution[0].node.items;
    return { ...typeOf(item, unit), rank: rankOf(item, unit) };
  };

  test.each([
    ['k + i', { base: 'integer', kind: 4 }],
    ['k*x', { base: 'real', kind: 4 }],
    ['z*d', { base: 'complex', kind: 8 }],
    ['abs(z)', { base: 'real', kind: 4 }],
    ['real(d)', { base: 'real', kind: 4 }],
    ['real(z*d)', { base: 'real', kind: 8 }],
    ['cmplx(d, d)', { base: 'complex', kind: 4 }],
    ['int(x, kind(k))', { base: 'integer', kind: 2 }],
    ["s(2:n)//'x'", { base: 'character', length: 3 }],
    ['a(:, 1) > 0', { base: 'logical', rank: 1 }],
    ['sum(a)', { base: 'real', rank: 0 }],
  ])('%s has its type and rank', (expression, expected) => {
    expect(analyse(expression)).toMatchObject(expected);
  });

  test('follow the flags that promote kinds', () => {
    const flags = { realBytes: 8, doubleBytes: 16 };
    expect(['1.', '1d0', 'd'].map((expression) => analyse(expression, flags).kind)).toEqual([8, 16, 8]);
  });
});

test('a misaligned member is padded once more for each name that is equivalenced to it', () => {
  const offsetOfD = (more) => storageOf(lastUnit(`real*8 d, e; common /x/ i, d; ${more}end`))[0].slots[1].offset;
  expect([offsetOfD(''), offsetOfD('equivalence (d, e); ')]).toEqual([8, 16]);
});

test('storage is laid out with padding and equivalences', () => {
  const unit = lastUnit('real*8 d; dimension a(2), b(0:3); common /c/ i, d, a; equivalence (a(2), b(0)), (x, y); end');
  const offsets = storageOf(unit).map(({ slots }) =>
    Object.fromEntries(slots.map(({ symbol, offset }) => [symbol.name, offset])),
  );
  expect(offsets).toEqual([
    { i: 0, d: 8, a: 16, b: 20 },
    { x: 0, y: 0 },
  ]);
});

describe('flow', () => {
  const escapes = (body) => {
    const graph = flowGraphOf(lastUnit(`subroutine s(x); ${body}; end`, {}, 'a.F90'));
    return reachable([graph.entry], (node) => node.statement?.text === 'x = 1').has(graph.exit);
  };

  test.each([
    ['if (a) then; x = 1; else; x = 1; end if', false],
    ['if (a) then; x = 1; else if (b) then; x = 1; end if', true],
    ['do 1 i = 1, n; 1 x = 1', true],
    ['do; x = 1; if (a) exit; end do', false],
    ['read (5, *, end=9) y; x = 1; 9 continue', true],
    ['select case (i); case (1); x = 1; case default; stop; end select', false],
    ['\n#ifdef A\nx = 1\n#endif\ncontinue', true],
    ['\n#ifdef A\nx = 1\n#else\nx = 1\n#endif\ncontinue', false],
  ])('finds whether %j can skip the assignment', (body, expected) => {
    expect(escapes(body)).toBe(expected);
  });

  test.each([
    ['a(i) = y', 'y read, i read, a write'],
    ['x = f(y)', 'y argument, x write whole'],
    ['read (5, 1) x, (a(i), i = 1, 2)', 'x write whole, i write whole, i read, a write'],
    ['if (l) x = size(a)', 'l read, x write'],
  ])('lists the accesses of %s', (text, expected) => {
    const unit = lastUnit(`dimension a(2); continue; ${text}; end`);
    const { accesses } = effectsOf(unit.scope.execution[1], unit);
    const described = accesses.map(
      ({ symbol, mode, whole }) => `${symbol.name} ${mode}${whole && mode === 'write' ? ' whole' : ''}`,
    );
    expect(described.join(', ')).toBe(expected);
  });
});

test('a call resolves to the same file, then the same folder, then anywhere', () => {
  const paths = ['a/one.f90', 'a/two.f90', 'b/three.f90'];
  const link = new Link(paths.map((path) => summariseFile(model('subroutine s; end', {}, path))));
  const homes = (from) => link.resolve('s', from).map(({ file }) => file.path);
  expect([homes('a/one.f90'), homes('b/main.f90'), homes('main.f90')]).toEqual([['a/one.f90'], ['b/three.f90'], paths]);
});
