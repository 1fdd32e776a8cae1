import { errorMessage, type MadeRepair, type Repair } from '@fortlift/engine';
import { isolate } from './isolate';
import { meanings } from './reasons';
import { manyCauses, type SearchOptions } from './search';

/** The repairs under which a conversion that ends in an error of ours can be planned. Empty if there are none. */
export async function repairsForCrash(
  error: unknown,
  codemods: string[],
  files: string[],
  { replan, onStep }: SearchOptions,
): Promise<MadeRepair[]> {
  const crashOf = (repairs: Omit<Repair, 'reason'>[]): Promise<string | undefined> =>
    replan(
      repairs.map((repair) => ({ ...repair, reason: '' })),
      false,
    ).then(() => undefined, errorMessage);
  const repairOf = (rewrite: Omit<Repair, 'reason'>, crash: string): MadeRepair => ({
    ...rewrite,
    cause: 'fortlift',
    reason: `With it, the conversion fails: ${crash.split('\n')[0]}. ${meanings.fortlift}`,
  });
  const isNamedIn = (crash: string): ((name: string) => boolean)[] => [(name) => crash.includes(` ${name}`)];

  onStep?.('The conversion failed; looking for the rewrite at fault');
  const crashes = new Map<string, string>();
  await isolate(codemods, errorMessage(error), {
    test: (made) => crashOf(codemods.filter((id) => !made.has(id)).map((codemod) => ({ codemod }))),
    suspects: isNamedIn,
    blame: (codemod, crash) => crashes.set(codemod, crash),
  });

  let repairs = [...crashes].map(([codemod, crash]) => repairOf({ codemod }, crash));
  for (const [codemod, crash] of crashes) {
    const others = repairs.filter((repair) => repair.codemod !== codemod);
    const narrow: MadeRepair[] = [];
    const canPass = await isolate(files, crash, {
      test: async (made) =>
        narrow.length >= manyCauses
          ? undefined
          : crashOf([...others, ...files.filter((file) => !made.has(file)).map((file) => ({ codemod, file }))]),
      suspects: isNamedIn,
      blame: (file, failure) => narrow.push(repairOf({ codemod, file }, failure)),
    });
    if (canPass && narrow.length < manyCauses) repairs = [...others, ...narrow];
  }
  return repairs;
}
