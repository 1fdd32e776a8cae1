import type { Link, SourceModel } from '@fortlift/semantics';

/** By `callKey`: the highest rank that a dummy has in the definitions that a file's calls may reach. */
export type DummyRanks = Map<string, number>;

export function calleesOf({ allUnits }: SourceModel): string[] {
  const names = allUnits.flatMap(({ scope }) =>
    [...scope.symbols.values()].filter(({ category, isDummy }) => category === 'external' && !isDummy),
  );
  return [...new Set(names.map(({ name }) => name))];
}

export function dummyRanksOf(callees: readonly string[], from: string, link: Link): DummyRanks {
  const ranks: DummyRanks = new Map();
  for (const name of callees) {
    for (const { file, unit } of link.resolve(name, from)) {
      const { signatures, dummies } = file.calls.units[file.units.indexOf(unit)];
      signatures
        .find((signature) => signature.name === name)
        ?.dummies.forEach((index, position) => {
          const key = `${name} ${position}`;
          ranks.set(key, Math.max(ranks.get(key) ?? 0, Math.abs(dummies[index].rank)));
        });
    }
  }
  return ranks;
}
