import { defaultFlags } from '@fortlift/syntax';
import { moveUnits } from './unit-moves';

const file = (...parts) => ({ path: 'a.f90', bytes: Buffer.from(parts.join('')) });
const routine = (name) => `! About ${name}.\nsubroutine ${name}\nend subroutine ${name}\n`;
const inModule = (...names) => `module m\ncontains\n${names.map(routine).join('')}end module m\n`;
const main = 'program p\n  call a\nend program p\n';
const texts = (source, ...targets) =>
  moveUnits(source, targets, defaultFlags)?.texts.map((bytes) => Buffer.from(bytes).toString());

test('units go, with their comments, to the files and places that they will have', () => {
  const source = file(main, routine('a'), routine('b'), '! The end.\n');
  expect(texts(source, file(inModule('a'), main), file(inModule('b')), file('module x\nend module x\n'))).toEqual([
    `${routine('a')}${main}! The end.\n`,
    routine('b'),
    '',
  ]);
});

test('a module around the units is no move', () => {
  expect(texts(file(routine('a'), routine('b')), file(inModule('a', 'b')))).toBeUndefined();
});
