import { keepMargins } from './margins';

const kept = (before, after) =>
  Buffer.from(keepMargins(Buffer.from(`${before.join('\n')}\n`), Buffer.from(`${after.join('\n')}\n`)))
    .toString()
    .trimEnd()
    .split('\n');

test('a line that is only indented anew stays, and a changed one does not', () => {
  expect(kept(['a = 1', 'b = 1d0', 'c = 1'], ['module m', '  a = 1', '  b = 1.0_dp', '  c = 1'])).toEqual([
    'module m',
    'a = 1',
    '  b = 1.0_dp',
    'c = 1',
  ]);
});

test('the end of a construct keeps the label that it replaces, from step to step', () => {
  const after = ['  do i = 1, 2', '    x = i', '  end do'];
  const first = kept(['  do 10 i = 1, 2', '    x = i', '10 continue'], after);
  expect(first.at(-1)).toBe('10 end do');
  expect(kept(first, after)).toEqual(first);
});

test('but not a label that its unit still has', () => {
  const after = ['end do', 'y = 1', '10 x = 1', 'end subroutine a', 'end do'];
  expect(kept(['10 continue', 'y = 1', 'end subroutine a', '10 continue'], after)).toEqual([
    ...after.slice(0, -1),
    '10 end do',
  ]);
});
