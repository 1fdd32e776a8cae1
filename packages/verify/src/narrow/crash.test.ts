import { describeRewrite } from '@fortlift/engine';
import { repairsForCrash } from './crash';

const files = Array.from({ length: 40 }, (_, n) => `s${n}.f`);

/** Planning fails while codemod `two` runs in any of the `bad` files. */
async function repairsFor(bad: string[], always = false) {
  const replan = async (repairs): Promise<any> => {
    const left = bad.find(
      (path) => always || !repairs.some(({ codemod, file = path }) => codemod === 'two' && file === path),
    );
    if (left) throw new Error(`our own output for ${left} does not parse`);
  };
  const error = await replan([]).catch((thrown) => thrown);
  return repairsForCrash(error, ['one', 'two', 'three'], files, { replan });
}

test('takes back one codemod in the files on which the conversion fails, and says whose fault it is', async () => {
  const repairs = await repairsFor(['s3.f', 's30.f']);
  expect(repairs.map(describeRewrite).sort()).toEqual(['two in s3.f', 'two in s30.f']);
  expect(repairs[0].reason).toMatch(
    /the conversion fails: our own output for s30?.f does not parse. This is a fault of fortlift/,
  );
});

test('takes it back everywhere if it fails on many, and nothing if no codemod is to blame', async () => {
  expect((await repairsFor(files)).map(describeRewrite)).toEqual(['two in the whole project']);
  expect(await repairsFor(['s3.f'], true)).toEqual([]);
});
