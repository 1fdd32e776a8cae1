import { fixedForm, fortlift, makeTree, run } from '../test/fortlift';

jest.setTimeout(120_000);

test('a module in a folder that no rule covers is compiled as the Makefile compiles the rest', () => {
  const root = makeTree({
    'include/c.inc': fixedForm('COMMON /C/ K'),
    'src/main.f': fixedForm("INCLUDE 'c.inc'", 'K = 7', 'CALL SHOW', 'END'),
    'lib/show.f': fixedForm('SUBROUTINE SHOW', "INCLUDE 'c.inc'", "PRINT '(I1)', K", 'END'),
    'obj/keep': '',
    makefile: [
      'F77 = gfortran\nFLAGS = -Iinclude -Jobj\n',
      'p: obj/main.o obj/show.o\n\t$(F77) $^ -o $@\n',
      ...['src', 'lib'].map((folder) => `obj/%.o: ${folder}/%.f\n\t$(F77) $(FLAGS) -c $< -o $@\n`),
    ].join(''),
  });
  expect(fortlift(root, 'apply', '.').status).toBe(0);
  expect(run(root, 'sh', ['-c', 'make -s FC=false && ./p']).stdout).toBe('7\n');
});
