import { convert } from '../test/converted-project';

jest.setTimeout(60_000);

const link = 'prog: $(OBJS)\n\t$(FC) -o $@ $(OBJS)\nclean:\n\trm -f $(OBJS) prog\n';
const suffixRule = '.f.o:\n\t$(FC) -c $<\n';
const compile = (name) => `${name}.o: $(SRC)/${name}.f $(SRC)/phys.inc\n\t$(FC) -c $(SRC)/${name}.f\n`;

/** Each style is tried with every file converted, or with one left in fixed form, or both. */
const styles: [string, string, any[]][] = [
  [
    'objects and a suffix rule',
    `OBJS = main.o step.o util.o\n${link}${suffixRule}step.o: step.f phys.inc\n`,
    [{}, { mixed: true }],
  ],
  ['built-in rules', `OBJS = main.o \\\n  step.o \\\n  util.o\n${link}`, [{}]],
  [
    'a substitution',
    `SRC = main.f step.f util.f\nOBJS = $(SRC:.f=.o)\n${link}%.o: %.f phys.inc\n\t$(FC) -c $<\n`,
    [{}, { mixed: true }],
  ],
  ['subst', `SRC := main.f step.f\nSRC += util.f\nOBJS = $(subst .f,.o,$(SRC))\n${link}`, [{ mixed: true }]],
  [
    'a wildcard and a folder for objects',
    `O = obj\nSRC = $(wildcard src/*.f)\nOBJS = $(patsubst src/%.f,$(O)/%.o,$(SRC))\n${link}$(O)/%.o: src/%.f\n\tmkdir -p $(O)\n\t$(FC) -c -o $@ $<\n`,
    [{ app: 'src/' }, { app: 'src/', mixed: true }],
  ],
  ['find', `SRC := $(shell find src -name '*.f')\nOBJS = \${SRC:%.f=%.o}\n${link}`, [{ app: 'src/' }]],
  ['a search path', `vpath %.f src\nOBJS = $(addsuffix .o,main step util)\n${link}`, [{ app: 'src/' }]],
  ['a static pattern', `OBJS = main.o step.o util.o\n${link}$(OBJS): %.o: %.f\n\t$(FC) -ffixed-form -c $<\n`, [{}]],
  [
    'a rule for each object',
    `SRC = src\nOBJS = main.o step.o util.o\n${link}${['main', 'step', 'util'].map(compile).join('')}`,
    [{ app: 'src/' }],
  ],
  [
    'rules whose names are variables',
    `SRC = src\nM = main\nS = step\nOBJS = main.o step.o util.o\n${link}${['$(M)', '$(S)', 'util'].map(compile).join('')}`,
    [{ app: 'src/' }],
  ],
  ['one command', 'prog: main.f step.f util.f\n\t$(FC) -o prog main.f step.f util.f\nclean:\n\trm -f prog\n', [{}]],
  ['one command with a wildcard', 'prog: *.f\n\t$(FC) -o prog *.f\nclean:\n\trm -f prog\n', [{}]],
  [
    'one command with two lists',
    'A = main.f\nB = step.f util.f\nprog: $(A) $(B)\n\t$(FC) -o $@ $^\nclean:\n\trm -f prog\n',
    [{}],
  ],
  [
    'a library',
    'prog: main.o libx.a\n\t$(FC) -o $@ $< -L. -lx\nlibx.a: step.o util.o\n\tar rcs $@ $^\nclean:\n\trm -f *.o\n',
    [{}],
  ],
  ['CRLF line ends', `OBJS = main.o step.o util.o\n${link}`.replaceAll('\n', '\r\n'), [{}]],
];

test.concurrent.each(styles.flatMap(([name, text, variants]) => variants.map((variant) => ({ name, text, variant }))))(
  'a Makefile with $name builds in parallel ($variant)',
  async ({ text, variant }) => {
    const { sh, listed } = await convert({ Makefile: text }, variant);
    expect(listed).toEqual([]);
    const sources = await sh("find . -name '*.f*' -not -path './.fortlift*'");
    expect(await sh('make -j2 >&2; ./prog; make -q prog')).toBe('42\n');
    expect(await sh("make clean >&2; find . -name '*.f*' -not -path './.fortlift*'")).toBe(sources);
  },
);

test('writes what a maintainer would, and rebuilds after an edit', async () => {
  const { read, sh } = await convert({
    Makefile: `# Not main.f\nOBJS = main.o step.o util.o\n${link}${suffixRule}step.o: step.f phys.inc\n`,
  });
  expect(read('Makefile')).toBe(`# Not main.f
OBJS = main.o step.o zphys.o util.o
prog: $(OBJS)
\t$(FC) -o $@ $(OBJS)
clean:
\trm -f $(OBJS) prog *.mod
.SUFFIXES: .f90
.f90.o:
\t$(FC) -c $<
step.o: step.f90

# Module dependencies: a file is compiled after the modules that it uses.
%.o: %.mod
main.o: step.o zphys.o
step.o: zphys.o
`);
  expect(await sh('make >&2; touch -d 2001-01-01 zphys.o; make')).toMatch(/-c zphys.f90\n.*-c step.f90\n.*-c main.f90/);
});

test('a new file joins each program that needs it, once', async () => {
  const Makefile = `all: prog other
A = main.o step.o
B = other.o
SHARED = util.o
prog: $(A) $(SHARED)
\t$(FC) -o $@ $(A) $(SHARED)
other: $(B) $(SHARED)
\t$(FC) -o $@ $(B) $(SHARED)
`;
  const { sh } = await convert({ Makefile }, { second: true });
  expect(await sh('make -j2 >&2; ./prog; ./other')).toBe('42\n 7\n');
});

test('programs that share a recipe', async () => {
  const Makefile = 'OBJS = step.o util.o\nall: main other\nmain other: $(OBJS)\n\t$(FC) $@.f -o $@ $(OBJS)\n';
  const { sh } = await convert({ Makefile }, { second: true });
  expect(await sh('make -j2 >&2; ./main; ./other')).toBe('42\n 7\n');
});

test('a file that one of them needs goes to that one alone', async () => {
  const Makefile =
    'all: a/main a/other\na/main: a/main.f\n\t$(FC) $@.f a/step.f a/util.f -o $@\na/none a/other:\n\t$(FC) $@.f a/util.f -o $@\n';
  const { sh } = await convert(
    { Makefile, 'a/none.f': '      END\n' },
    { app: 'a/', second: true, more: ['a/none.f'] },
  );
  expect(await sh('make -j2 >&2; a/main; a/other')).toBe('42\n 7\n');
  expect(await sh('make -n a/none')).not.toContain('zphys');
});

test('modules of a library in another folder are found, through a shared include', async () => {
  const { sh, listed } = await convert(
    {
      'rules.mk': '.f.o:\n\t$(FC) $(FFLAGS) -c $<\n',
      'lib/Makefile': 'libx.a: step.o util.o\n\tar rcs $@ $^\ninclude ../rules.mk\n',
      'app/Makefile': 'prog: main.o\n\t$(FC) -o $@ main.o ../lib/libx.a\ninclude ../rules.mk\n',
    },
    { app: 'app/', lib: 'lib/' },
  );
  expect(await sh('make -j2 -C lib >&2; make -j2 -C app >&2; app/prog')).toBe('42\n');
  expect(listed).toEqual([]);
});

test('a pattern of files to delete is left alone', async () => {
  const { read } = await convert({ Makefile: `OBJS = main.o step.o util.o\n${link}\trm -f *.f\n` });
  expect(read('Makefile')).toContain('rm -f *.f\n');
});

test('what cannot be updated is a limit of the build', async () => {
  const Makefile = `OBJS = main.o step.o util.o\n${link}${suffixRule}FFLAGS = -ffixed-form\nmain.f: main.m4\n\tm4 $< >$@\n`;
  const { listed } = await convert({ Makefile }, { mixed: true });
  expect(listed).toEqual([
    'edit: Makefile generates main.f',
    'edit: Makefile copies main.f, or writes it',
    'rename: Makefile passes -ffixed-form to it',
    'add: Makefile passes -ffixed-form to it',
  ]);
});

test('converted files keep their flags where free form has others', async () => {
  const rules = '.f.o:\n\t$(FC) -fno-automatic -c $<\n%.o: %.f90\n\t$(FC) -fimplicit-none -c $<\n';
  const { listed, sh } = await convert({
    Makefile: `OBJS = main.o step.o util.o\n${link}${rules}`,
    'new.f90': 'end\n',
  });
  expect(listed).toEqual([]);
  expect(await sh('make; ./prog; make -n new.o')).toMatch(
    /^(.* -fno-automatic -c .*\n){4}.*\n42\n.* -fimplicit-none -c new.f90\n$/,
  );
});

test('or their names, where programs are made straight from them', async () => {
  const rules = '%: %.f\n\t$(FC) -fno-automatic $^\n%: %.f90\n\t$(FC) $^\n';
  const { listed } = await convert({ Makefile: `main: main.f step.f util.f\n${rules}` });
  expect(listed).toContain('rename: Makefile compiles .f90 files with other flags than .f files');
});

test('an old compiler is pointed out, and an old standard is raised', async () => {
  const { plan, read } = await convert({
    Makefile: `OBJS = main.o step.o util.o\n${link}FC = g77\nFFLAGS = -std=f95\n`,
  });
  expect(plan.diagnostics).toMatchObject([{ messageId: 'old-compiler', place: { line: 6 } }]);
  expect(read('Makefile')).toContain('FFLAGS = -std=f2008\n');
});
