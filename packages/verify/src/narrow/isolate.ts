/** What the search needs to know of the items. With none of them made, the test is expected to pass. */
export interface Oracle<Item, Failure> {
  /** Tries the result with just these items made. */
  test(made: ReadonlySet<Item>): Promise<Failure | undefined>;
  /** The items that a failure points to: several guesses, the narrowest first. */
  suspects(failure: Failure): ((item: Item) => boolean)[];
  /** The test passes with `made`, and fails once `item` is added. */
  blame(item: Item, failure: Failure, made: ReadonlySet<Item>): void;
}

/** A fault that every file has would otherwise be peeled off one file at a time. */
const mostGuessesInARow = 2;

/**
 * Finds items without which the test passes, given that it fails with all. It grows a set that is known to pass, so
 * several causes cannot hide each other, and each costs about log2(n) tests. Where items fail only together, the last
 * of them is blamed. Gives false if the test fails with no item at all.
 */
export async function isolate<Item, Failure>(
  all: readonly Item[],
  failure: Failure,
  oracle: Oracle<Item, Failure>,
): Promise<boolean> {
  const made = new Set<Item>();
  let canPass: boolean | undefined;

  const add = async (items: readonly Item[]): Promise<Failure | undefined> => {
    const failed = await oracle.test(new Set([...made, ...items]));
    if (failed) return failed;
    for (const item of items) made.add(item);
    canPass = true;
    return undefined;
  };

  const guess = (items: readonly Item[], failed: Failure): [Item[], Item[]] | undefined => {
    for (const isSuspect of oracle.suspects(failed)) {
      const suspects = items.filter(isSuspect);
      if (suspects.length > 0 && suspects.length < items.length)
        return [items.filter((item) => !isSuspect(item)), suspects];
    }
    return undefined;
  };

  /** Blames at least one of `items`, which are known to fail, and gives those that are still untried. */
  const findCause = async (items: readonly Item[], failed: Failure, guesses: number): Promise<Item[]> => {
    if (items.length === 1) {
      canPass ??= !(await add([]));
      if (canPass) oracle.blame(items[0], failed, made);
      return [];
    }
    const guessed = guesses < mostGuessesInARow ? guess(items, failed) : undefined;
    const [first, second] = guessed ?? [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
    const earlier = await add(first);
    if (!earlier) return findCause(second, failed, 0);
    const untried = await findCause(first, earlier, guessed ? guesses + 1 : 0);
    if (!guessed) return [...untried, ...second];
    await settle(untried);
    return second;
  };

  const settle = async (items: readonly Item[]): Promise<void> => {
    for (let left = items; left.length > 0 && canPass;) {
      const failed = await add(left);
      left = failed ? await findCause(left, failed, 0) : [];
    }
  };

  if (all.length > 0) await settle(await findCause(all, failure, 0));
  return canPass ?? false;
}
