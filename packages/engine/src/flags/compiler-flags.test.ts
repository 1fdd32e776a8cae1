import { defaultFlags } from '@fortlift/syntax';
import { joinValues, splitWords, withFolders } from './command-line';
import { classifyFlag, meaningOf } from './compiler-flags';

test.each([
  ['-O2 -g -Wall -std=gnu -o save -J free -module -r8 -ffree-line-length-none', {}],
  ['-ffixed-line-length-132', { fixedLineLength: 132 }],
  ['-ffixed-line-length=80', { fixedLineLength: 80 }],
  ['-ffixed-line-length-none', { fixedLineLength: Infinity }],
  ['-ffixed-line-length-0', { fixedLineLength: Infinity }],
  ['-extend-source -O2', { fixedLineLength: 132 }],
  ['-extend-source 80', { fixedLineLength: 80 }],
  ['/extend-source:132 /real-size:64 /Qsave', { fixedLineLength: 132, realBytes: 8, staticLocals: true }],
  ['-132', { fixedLineLength: 132 }],
  ['-fdefault-real-8', { realBytes: 8, doubleBytes: 16 }],
  ['-fdefault-real-8 -fdefault-double-8', { realBytes: 8 }],
  ['-fdefault-double-8 -fdefault-real-8', { realBytes: 8 }],
  ['-fdefault-real-16', { realBytes: 16, doubleBytes: 16 }],
  ['-r8', { realBytes: 8 }],
  ['-real-size 64 -double-size 128', { realBytes: 8, doubleBytes: 16 }],
  ['-freal-4-real-8', { realBytes: 8, promotions: { 'real:4': 8 } }],
  ['-freal-8-real-16', { doubleBytes: 16, promotions: { 'real:8': 16 } }],
  ['-finteger-4-integer-8', { integerBytes: 8, promotions: { 'integer:4': 8 } }],
  ['-fno-pad-source', { unpadded: true }],
  ['-fdefault-integer-8', { integerBytes: 8 }],
  ['-i8', { integerBytes: 8 }],
  ['-integer-size 16', { integerBytes: 2 }],
  ['-fno-automatic', { staticLocals: true }],
  ['-save', { staticLocals: true }],
  ['-save -auto', { stackLocals: true }],
  ['-frecursive -fmax-stack-var-size=100', { stackLocals: true, stackLimit: 100 }],
  ['-qopenmp -init=zero,arrays', { threaded: true, presetLocals: true }],
  ['-fno-underscoring -fsecond-underscore', { underscoring: 'none' }],
  ['/assume:2underscores,byterecl /4I8 /4L132', { underscoring: 'second', integerBytes: 8, fixedLineLength: 132 }],
  ['-std=legacy', { lenientCalls: true }],
  ['-fno-align-commons', { packedCommons: true }],
  ['-fd-lines-as-code', { debugLines: true }],
  ['-DD', { debugLines: true }],
  ['-fbackslash', { backslash: true }],
  ['-assume byterecl,bscc', { backslash: true }],
  ['-assume nobscc', {}],
  ['-ffree-form -cpp', { form: 'free', preprocess: true }],
  ['-fixed -nofpp', { form: 'fixed', preprocess: false }],
  ['-x f77-cpp-input', { preprocess: true, form: 'fixed' }],
  ['-ffree-form -x f77-cpp-input', { preprocess: true, form: 'free' }],
  ['-Ia -I "b c" -I /usr/include', { includeDirs: ['a', 'b c', '/usr/include'] }],
  [`-DA -D B=2 '-DC="x y"' -DE= -Wp,-DF`, { defines: { A: '1', B: '2', C: '"x y"', E: '', F: '1' } }],
  ['-DA -UA -UB -DB', { defines: { B: '1' }, undefines: ['A'] }],
])('%s', (command, expected) => {
  expect(meaningOf(withFolders(splitWords(command), String))).toEqual({ ...defaultFlags, ...expected });
});

test('flags that leave the 4-byte real without a name are refused', () => {
  const words = ['-freal-4-real-8', '-freal-8-real-4'];
  expect(() => meaningOf(words)).toThrow('no source can name');
});

test.each([
  [
    'harmless',
    '-O3 -g -Wall -march=native -fPIC -ffast-math -fcheck=all -fconvert=swap -std=gnu -ffree-line-length-none',
  ],
  ['harmless', '-fno-sign-zero -fallow-invalid-boz -funroll-loops -mcmodel=large -L/opt -lblas -static-libgfortran'],
  [
    'harmless',
    '-xHost -fp-model precise -traceback -check bounds -assume byterecl -convert big_endian -heap-arrays 10 -ipo',
  ],
  [
    'harmless',
    '/nologo /O2 /Qipo /fp:source /check:all /warn:nousage /libs:static /Qdiag-disable:10448 -align array64byte',
  ],
  [
    'harmless',
    '-fast -Minfo=all -Mvect=simd -Kieee -Mbounds -tp px -gpu=cc80 -Mbyteswapio -fstack-arrays -fapprox-func',
  ],
  ['modelled', '-r8 -Mr8 /Qsave -assume byterecl,bscc -Mextend -mp -finit-real=nan -DA -Iinc -Mdlines'],
  ['unknown', '-ff2c -fmodule-private -std=f95 -ffree-line-length-80 -fpconstant -f66 -vms -names uppercase -onetrip'],
  ['unknown', '-assume byterecl,dummy_aliases -Mupcase -Munixlogical -Mr8intrinsics -qrealsize=8 -fnew-thing @missing'],
  ['unknown', '-fno-init-global-zero -falternative-parameter-statement -fpscomp -intconstant -standard-semantics'],
])('%s: %s', (kind, command) => {
  expect(joinValues(splitWords(command)).filter((option) => classifyFlag(option) !== kind)).toEqual([]);
});

test('an open quote is refused', () => {
  expect(() => splitWords('-I "a')).toThrow('cannot split the flags');
});
