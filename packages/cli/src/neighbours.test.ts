import { readdirSync } from 'node:fs';
import { fixedForm, fortlift, makeTree } from '../test/fortlift';
import { shell } from '../test/own-build';

jest.setTimeout(300_000);

/** One process, which talks to itself. The last two let Open MPI run in a container. */
const ONE_RANK = [
  'OMPI_MCA_btl=self',
  'OMPI_MCA_pml=ob1',
  'OMPI_MCA_ess_singleton_isolated=1',
  'OMPI_ALLOW_RUN_AS_ROOT=1',
  'OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1',
].join(' ');

test('MPI_IN_PLACE keeps working with Open MPI, though its headers are in view', () => {
  const root = makeTree({
    'total.f': fixedForm(
      'PROGRAM TOTAL',
      "INCLUDE 'mpif.h'",
      'COMMON /SUMS/ K',
      'CALL MPI_INIT(IERR)',
      'K = 42',
      'CALL MPI_ALLREDUCE(MPI_IN_PLACE, K, 1, MPI_INTEGER, MPI_SUM,',
    ).concat('     & MPI_COMM_WORLD, IERR)\n', fixedForm("PRINT '(I0)', K", 'CALL MPI_FINALIZE(IERR)', 'END')),
  });
  const flags = shell(root, 'mpif90 --showme:compile').trim();
  expect(fortlift(root, 'apply', '.', `--fflags=${flags}`).stderr).toContain('Nothing withheld');
  expect(shell(root, 'grep -i -E "^ *(include|common)" total.f90')).toBe("  include 'mpif.h'\n");
  expect(shell(root, `mpif90 total.f90 && ${ONE_RANK} ./a.out`)).toBe('42\n');
});

test('Python sees the same signatures, values and COMMON blocks through f2py', () => {
  const root = makeTree({
    'scale.f': [
      fixedForm('SUBROUTINE TIMES(A, B, N)', 'REAL*8 A(N), B(N), FACTOR, TWICE', 'COMMON /KNOBS/ FACTOR'),
      'Cf2py intent(out) b\n',
      fixedForm('DO 10 I = 1, N'),
      '   10 B(I) = FACTOR*TWICE(A(I))\n',
      fixedForm('END'),
    ].join(''),
    'twice.f': fixedForm('DOUBLE PRECISION FUNCTION TWICE(X)', 'DOUBLE PRECISION X', 'TWICE = 2*X', 'END'),
  });
  expect(fortlift(root, 'apply', '.').status).toBe(0);
  expect(readdirSync(root).filter((name) => !name.startsWith('.'))).toEqual(['scale.f90', 'twice.f90']);
  const python = shell(
    root,
    'for p in /usr/bin/python3 python3; do $p -c "import numpy" && echo $p && break; done',
  ).trim();
  shell(root, `CFLAGS=-O0 ${python} -m numpy.f2py -c --opt=-O0 -m m scale.f90 twice.f90`);
  const script = 'import m; m.knobs.factor = 0.1; print(m.times([1, 2]).tolist(), m.twice(0.1))';
  expect(shell(root, `${python} -c '${script}'`)).toBe('[0.2, 0.4] 0.2\n');
});

test('a header that the Makefile generates still decides the sizes when it is made again', () => {
  const uses = ["INCLUDE 'size.h'", 'COMMON /GRID/ U(N)'];
  const root = makeTree({
    'main.f': fixedForm('PROGRAM P', ...uses, 'CALL FILL', "PRINT '(I0)', NINT(SUM(U))", 'END'),
    'fill.f': fixedForm('SUBROUTINE FILL', ...uses, 'U = 1', 'END'),
    Makefile:
      'FC = gfortran\nOBJS = main.o fill.o\nprog: $(OBJS)\n\t$(FC) -o $@ $(OBJS)\nmain.o fill.o: size.h\n' +
      "size.h:\n\tprintf 'C Generated.\\n      PARAMETER (N = $(N))\\n' > $@\n",
  });
  shell(root, 'make -s size.h N=4');
  expect(fortlift(root, 'apply', '.').stderr).toMatch(/COMMON declarations +2 -> 0/);
  expect(shell(root, 'make -s && ./prog && rm size.h && make -s N=9 && ./prog')).toBe('4\n9\n');
});
