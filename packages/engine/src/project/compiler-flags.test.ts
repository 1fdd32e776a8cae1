import { defaultFlags } from '@fortlift/syntax';
import { splitWords } from '../flags/command-line';
import { withCompilerFlags } from './compiler-flags';

test.each([
  ['-O2 -g -Wall -std=legacy -fopenmp -o save -J free -module -r8 -ffree-line-length-none', {}],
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
  ['-save -auto', {}],
  ['-fd-lines-as-code', { debugLines: true }],
  ['-DD', { debugLines: true }],
  ['-fbackslash', { backslash: true }],
  ['-assume byterecl,bscc', { backslash: true }],
  ['-assume nobscc', {}],
  ['-ffree-form -cpp', { form: 'free', preprocess: true }],
  ['-fixed -nofpp', { form: 'fixed', preprocess: false }],
  ['-x f77-cpp-input', { preprocess: true }],
  ['-Ia -I "b c" -I /usr/include', { includeDirs: ['a', 'b c', '/usr/include'] }],
  [`-DA -D B=2 '-DC="x y"' -DE= -Wp,-DF`, { defines: { A: '1', B: '2', C: '"x y"', E: '', F: '1' } }],
  ['-DA -UA -UB -DB', { defines: { B: '1' }, undefines: ['A'] }],
])('%s', (command, expected) => {
  expect(withCompilerFlags(defaultFlags, splitWords(command), String)).toEqual({ ...defaultFlags, ...expected });
});

test('flags that leave the 4-byte real without a name are refused', () => {
  const words = ['-freal-4-real-8', '-freal-8-real-4'];
  expect(() => withCompilerFlags(defaultFlags, words, String)).toThrow('no source can name');
});

test('a later source of flags does not promote a kind again', () => {
  const configured = withCompilerFlags(defaultFlags, ['-freal-4-real-8', '-freal-8-real-16'], String);
  expect(withCompilerFlags(configured, [], String)).toMatchObject({ realBytes: 8, doubleBytes: 16 });
});

test('an open quote is refused', () => {
  expect(() => splitWords('-I "a')).toThrow('cannot split the flags');
});
