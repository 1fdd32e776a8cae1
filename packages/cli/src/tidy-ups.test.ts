import { fortlift, makeTree, readTree } from '../test/fortlift';

test('a tidy-up never fails `check`, and runs in a modern file only when it is named', () => {
  const files = { 'a.f90': 'program p\n  implicit none\n  real :: idle\nend program p\n' };
  const root = makeTree(files);
  expect(fortlift(root, 'check', '--only', 'unused').status).toBe(0);
  fortlift(root, 'apply');
  expect(readTree(root)['a.f90']).toContain('idle');
  fortlift(root, 'apply', '--only', 'unused');
  expect(readTree(root)['a.f90']).toContain('program p\n  implicit none\nend program p\n');
});
