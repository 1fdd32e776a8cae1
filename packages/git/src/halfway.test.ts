import { halfway } from './halfway';

const half = (before, after) => Buffer.from(halfway(Buffer.from(before), Buffer.from(after))).toString();

test('every other line stays, also where lines come and go', () => {
  expect(
    half('  A = 1\n  B = 2\n  IF (A.LT.B) STOP\n!\n!\n  C = 3\n', 'a = 1\nb = 2\nif (a < b) stop\n\nc = 3\n'),
  ).toMatch(/^ {2}A = 1\nb = 2\n {2}IF \(A\.LT\.B\) STOP\n/);
});

test('a line with another string does not stay', () => {
  expect(half("PRINT *, 'A B'\n", "print *, 'ab'\n")).toBe("print *, 'ab'\n");
});
