import { SourceGraph } from '@fortlift/builds';
import type { Plan, Repair, Rewrite } from '@fortlift/engine';
import { addTo } from '@fortlift/semantics';

/** Its rewrites are known by their block. */
const blockCodemod = 'common-to-module';
const moduleCodemod = 'external-to-module';

/**
 * Where rewrites fail only together, the last is taken back, so those that others rest on come first. The codemods
 * that are not listed take the place of `*` file by file, so that each step of a search rebuilds few files.
 */
const order = [['free-form', 'layout'], ['include-to-module'], [blockCodemod], ['*'], [moduleCodemod], ['intent']];

export const codemodOf = ({ common, codemod }: Rewrite): string =>
  common === undefined ? (codemod ?? '') : blockCodemod;
export const keyOf = ({ common, codemod, file, procedure }: Rewrite): string =>
  [common, codemod, file, procedure].join('\n');

function rankOf(rewrite: Rewrite): number {
  const rank = order.findIndex((ids) => ids.includes(codemodOf(rewrite)));
  return rank < 0 ? order.findIndex(([id]) => id === '*') : rank;
}

/** The rewrites of a plan that lists its changes, and the repairs that take any of them back. */
export class Rewrites {
  /** In the order of the search. */
  readonly all: Rewrite[];
  private readonly filesByProcedure = new Map<string, Set<string>>();

  constructor(plan: Plan, repairs: readonly Repair[]) {
    const found: Rewrite[] = [];
    const procedures = new Map<string, Set<string>>();
    for (const { kind, id, place, within = { file: place.file } } of plan.diagnostics) {
      if (kind !== 'change') continue;
      if (id !== blockCodemod) found.push({ codemod: id, ...within });
      const { file, procedure } = within;
      if (procedure === undefined) continue;
      procedures.set(file, (procedures.get(file) ?? new Set<string>()).add(procedure));
      this.filesByProcedure.set(procedure, (this.filesByProcedure.get(procedure) ?? new Set<string>()).add(file));
    }
    // One change moves all the procedures of a file, but each can stay behind.
    for (const file of new Set(found.flatMap(({ codemod, file }) => (codemod === moduleCodemod && file) || [])))
      for (const procedure of procedures.get(file) ?? []) found.push({ codemod: moduleCodemod, file, procedure });
    if (plan.changes.some(({ codemods }) => codemods.includes(blockCodemod))) found.push(...blocksOf(plan));

    const taken = new Set(repairs.map(keyOf));
    const isOpen = (rewrite: Rewrite): boolean => !taken.has(keyOf(rewrite)) && !taken.has(keyOf(this.named(rewrite)));
    this.all = sorted([...new Map(found.filter(isOpen).map((rewrite) => [keyOf(rewrite), rewrite])).values()], plan);
  }

  /** As a repair is to name it: a procedure may move to another file, so its file is given only where it must be. */
  named(rewrite: Rewrite): Rewrite {
    const { procedure } = rewrite;
    const isUnique =
      procedure !== undefined && procedure !== 'main' && this.filesByProcedure.get(procedure)?.size === 1;
    return isUnique ? { codemod: rewrite.codemod, procedure } : rewrite;
  }

  /**
   * Repairs that leave just `made`. A codemod that has nothing made in a file, or at all, is left out of it as a whole,
   * since a half-converted project can give it work that the plan did not list.
   */
  repairsLeaving(made: ReadonlySet<Rewrite>): Repair[] {
    const wider = (rewrite: Rewrite): Rewrite[] => [
      { codemod: codemodOf(rewrite) },
      ...(rewrite.procedure === undefined ? [] : [{ codemod: rewrite.codemod, file: rewrite.file }]),
    ];
    const active = new Set([...made].flatMap(wider).map(keyOf));
    const repairs = new Map<string, Repair>();
    for (const rewrite of this.all) {
      if (made.has(rewrite)) continue;
      const widest = wider(rewrite).find((each) => !active.has(keyOf(each))) ?? rewrite;
      repairs.set(keyOf(widest), { ...widest, reason: '' });
    }
    return [...repairs.values()];
  }
}

/** Programs that share no file with a block have one each, which is known by the first of them that has it. */
function blocksOf({ sources }: Plan): Rewrite[] {
  const graph = new SourceGraph(sources.before);
  const [programsOf, declarers] = [new Map<string, string[]>(), new Map<string, string[]>()];
  for (const { path, program, commons = [] } of sources.before) {
    for (const linked of program === undefined ? [] : graph.linkClosure([path])) addTo(programsOf, linked, path);
    for (const name of commons) addTo(declarers, `/${name}/`, path);
  }
  return [...declarers].flatMap(([common, paths]) => {
    let groups: string[][] = [];
    for (const programs of paths.map((path) => programsOf.get(path) ?? [])) {
      const meets = (group: string[]): boolean => group.some((program) => programs.includes(program));
      if (programs.length > 0)
        groups = [
          ...groups.filter((group) => !meets(group)),
          [...new Set([...groups.filter(meets).flat(), ...programs])],
        ];
    }
    const isInPrograms = paths.every((path) => programsOf.has(path));
    return groups.length > 1 && isInPrograms
      ? groups.map((group) => ({ common, file: group.toSorted()[0] }))
      : [{ common }];
  });
}

function sorted(rewrites: Rewrite[], { sources }: Plan): Rewrite[] {
  // A procedure moves into a module only with all its callers, and it costs least to keep the procedure itself back.
  const calls = new SourceGraph(
    sources.before.map((source) => ({ ...source, defines: [source.path], uses: source.links })),
  );
  const callersFirst = calls.compileOrder(sources.before.map(({ path }) => path)).reverse();
  const places = new Map(callersFirst.map((path, place) => [path, place]));
  const position = (rewrite: Rewrite): number[] => [
    rankOf(rewrite),
    places.get(rewrite.file ?? '') ?? -1,
    Number(rewrite.procedure !== undefined),
  ];
  const positions = new Map(rewrites.map((rewrite) => [rewrite, position(rewrite)]));
  return rewrites.sort((a, b) => {
    const [left, right] = [positions.get(a)!, positions.get(b)!];
    return left.map((value, n) => value - right[n]).find(Boolean) ?? 0;
  });
}
