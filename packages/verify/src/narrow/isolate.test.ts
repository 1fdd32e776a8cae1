import { isolate } from './isolate';

/** Each cause is a list of items that fail together. With `tells`, a failure points to its cause's last item. */
async function search(size: number, causes: number[][], tells?: (cause: number[]) => number) {
  const failing = (made) => causes.find((cause) => cause.every((item) => made.has(item)));
  const all = [...Array(size).keys()];
  const blamed: number[] = [];
  let tests = 0;
  await isolate(all, failing(new Set(all))!, {
    test: async (made) => (tests++, failing(made)),
    suspects: (cause) => (tells ? [(item) => item === tells(cause)] : []),
    blame: (item) => void blamed.push(item),
  });
  return { blamed: blamed.sort((a, b) => a - b), tests };
}

test.each([16, 1024, 65536])(
  'finds one cause, or three, among %i in tests that grow with the logarithm',
  async (size) => {
    const steps = Math.log2(size) + 2;
    for (const causes of [[0], [size - 1], [size / 2 + 1], [1, size / 2, size - 2], [5, 6, 7]]) {
      const { blamed, tests } = await search(
        size,
        causes.map((item) => [item]),
      );
      expect(blamed).toEqual(causes);
      expect(tests).toBeLessThanOrEqual(causes.length * steps);
    }
  },
);

test('blames only the last of items that fail together', async () => {
  expect(
    (
      await search(100, [
        [3, 40, 77],
        [10, 20],
      ])
    ).blamed,
  ).toEqual([20, 77]);
});

test('needs no bisection where the failure names its cause', async () => {
  expect(await search(1024, [[700]], ([item]) => item)).toEqual({ blamed: [700], tests: 1 });
  expect((await search(1024, [[5], [700]], ([item]) => item)).tests).toBeLessThanOrEqual(3);
});

test('is not led astray by a false hint', async () => {
  const { blamed, tests } = await search(1024, [[5], [700], [900]], ([item]) => item + 1);
  expect(blamed).toEqual([5, 700, 900]);
  expect(tests).toBeLessThan(3 * 14);
});

test('blames nothing if the test fails without any item', async () => {
  expect(await search(1024, [[]])).toEqual({ blamed: [], tests: 11 });
});
