import type { BuildFlags } from '@fortlift/syntax';
import { UserError } from '../errors';
import type { Diagnostic, FileChange, Plan, PlanOptions } from '../plan';
import type { Project, ProjectFile } from '../project';
import { PROTECTOR } from '../read/protection';
import type { Repair } from '../repairs';

type Planner = (project: Project, options: PlanOptions) => Promise<Plan>;

const reason = 'it is built in more than one way, and the rewrite would differ between them';
const hint = 'if only one way matters, record that build with fortlift init, or give its flags and --no-build-flags';

const pathOf = ({ before, after }: FileChange): string => (before ?? after)!.path;
const bytesOf = (change: FileChange | undefined): Uint8Array => change?.after?.bytes ?? new Uint8Array();

/** The changes that are not the same in all plans, under the file that must be held back to make them so. */
function disagreements(plans: Plan[]): Map<string, FileChange[]> {
  const tables = plans.map(({ changes }) => new Map(changes.map((change) => [pathOf(change), change])));
  const oldNames = new Map(
    plans.flatMap(({ changes }) => changes.map(({ before, after }) => [after?.path, before?.path])),
  );
  const result = new Map<string, FileChange[]>();
  for (const path of new Set(tables.flatMap((table) => [...table.keys()]))) {
    const [first, ...others] = tables.map((table) => table.get(path));
    const isSame = (other: FileChange | undefined): boolean =>
      !other === !first &&
      other?.after?.path === first?.after?.path &&
      Buffer.compare(bytesOf(other), bytesOf(first)) === 0;
    if (others.every(isSame)) continue;
    for (const change of [first, ...others].filter((each) => each !== undefined)) {
      const file = change.before?.path ?? oldNames.get(change.companion) ?? change.companion ?? path;
      result.set(file, [...(result.get(file) ?? []), change]);
    }
  }
  return result;
}

/** The diagnostics of one kind that some plans have and others lack. */
function unshared(plans: Plan[], kind: Diagnostic['kind']): Diagnostic[] {
  const keyOf = ({ id, messageId, place }: Diagnostic): string => `${id} ${messageId} ${place.file}:${place.line}`;
  const lists = plans.map(({ diagnostics }) => diagnostics.filter((each) => each.kind === kind));
  const keys = lists.map((list) => new Set(list.map(keyOf)));
  return lists.flat().filter((each) => !keys.every((set) => set.has(keyOf(each))));
}

/** What to hold back next: the first of these guesses, from the narrowest, that is not held back yet. */
function* suspects(
  plans: Plan[],
  differing: Map<string, FileChange[]>,
  ways: Map<string, BuildFlags[]>,
): Generator<Omit<Repair, 'reason'>[]> {
  const blamed = (kind: Diagnostic['kind']): Omit<Repair, 'reason'>[] =>
    unshared(plans, kind).flatMap(({ id, place }) =>
      differing.has(place.file) ? { file: place.file, codemod: id } : [],
    );
  const using = (test: (id: string, file: string) => boolean): Omit<Repair, 'reason'>[] =>
    [...differing].flatMap(([file, changes]) =>
      changes.flatMap(({ codemods }) => codemods.filter((id) => test(id, file)).map((codemod) => ({ file, codemod }))),
    );
  const hasTwoDoubles = (file: string): boolean =>
    new Set(ways.get(file)?.map(({ doubleBytes }) => doubleBytes)).size > 1;
  yield [...blamed('withheld'), ...using((id, file) => id === 'kinds' && hasTwoDoubles(file))];
  yield blamed('change');
  yield using((id) => id === 'kinds');
  yield using((id) => ['intrinsics', 'hollerith', 'extensions', 'equivalence', 'do-loops'].includes(id));
  yield using((id) => id !== 'free-form' && id !== 'layout');
  yield [...differing.keys()].map((file) => ({ file }));
}

/** Drops a way of reading a file under which it does not even parse, as no build can mean that. */
function dropUnreadable(plans: Plan[], ways: Map<string, BuildFlags[]>): boolean {
  const broken = plans.map(
    ({ diagnostics }) => new Set(diagnostics.filter(({ kind }) => kind === 'error').map(({ place }) => place.file)),
  );
  let hasDropped = false;
  for (const [file, all] of ways) {
    const includes = plans.flatMap(({ sources }) => sources.before.find(({ path }) => path === file)?.includes ?? []);
    const fails = (n: number): boolean => [file, ...includes].some((path) => broken[n].has(path));
    const good = all.find((_, n) => !fails(n));
    if (!good || !all.some((flags, n) => fails(n) && flags !== good)) continue;
    const kept = all.map((flags, n) => (fails(n) ? good : flags));
    hasDropped ||= kept.some((flags, n) => flags !== all[n]);
    ways.set(file, kept);
  }
  return hasDropped;
}

function reworded(diagnostic: Diagnostic, held: Repair[]): Diagnostic {
  const { messageId, message, id, place } = diagnostic;
  if (messageId === 'repair' && message.endsWith(reason)) {
    const what = id === 'repair' ? 'is left as it is' : `is left out of ${id}`;
    return {
      ...diagnostic,
      id: id === 'repair' ? 'build' : id,
      messageId: 'two-builds',
      message: `${place.file} ${what}, because ${reason}`,
      hint,
    };
  }
  if (!message.includes(PROTECTOR) || !held.some(({ codemod = id }) => codemod === id)) return diagnostic;
  return { ...diagnostic, message: message.replace(PROTECTOR, 'a difference between its builds, or a setting,') };
}

const sizesOf = ({ realBytes, integerBytes, doubleBytes, promotions }: BuildFlags): string =>
  JSON.stringify([realBytes, integerBytes, doubleBytes, promotions]);

/**
 * For each file that has several ways, its flags in each plan. Files that are linked together have the same sizes,
 * so a plan takes one set of sizes for all that have it.
 */
function aligned(files: ProjectFile[]): Map<string, BuildFlags[]> {
  const varied = files.flatMap(({ path, flags, variants }) => (variants ? [{ path, all: [flags, ...variants] }] : []));
  const slots = new Map<string, { like: BuildFlags; nth: number }>();
  const alike = (all: BuildFlags[], like: BuildFlags): BuildFlags[] =>
    all.filter((each) => sizesOf(each) === sizesOf(like));
  for (const { all } of varied) {
    for (const like of all) {
      const nth = alike(all, like).indexOf(like);
      slots.set(`${sizesOf(like)} ${nth}`, { like, nth });
    }
  }
  // A file that one compiler's build leaves out takes that compiler's DOUBLE PRECISION all the same. Else it would
  // seem to disagree with the files whose headers it shares, in a mixture that nobody builds.
  const pick = (all: BuildFlags[], like: BuildFlags, nth: number): BuildFlags => {
    const same = alike(all, like);
    const near = all.find((each) => sizesOf({ ...each, doubleBytes: like.doubleBytes }) === sizesOf(like));
    return same.at(nth) ?? same.at(0) ?? (near ? { ...near, doubleBytes: like.doubleBytes } : all[0]);
  };
  return new Map(
    varied.map(({ path, all }) => [path, [...slots.values()].map(({ like, nth }) => pick(all, like, nth))]),
  );
}

/**
 * Plans a project whose files are built in several ways. It is planned once for each way, and rewrites are held back
 * until the plans are the same, byte for byte. That plan is then right for each.
 */
export async function planForEachBuild(project: Project, options: PlanOptions, plan: Planner): Promise<Plan> {
  const ways = aligned(project.files);
  if (ways.size === 0) return plan(project, options);
  const [{ length: count }] = ways.values();
  const held = options.heldBack ?? new Map<string, Repair>();
  const builtAs = (n: number): Project => ({
    ...project,
    files: project.files.map((file) => ({ ...file, flags: ways.get(file.path)?.at(n) ?? file.flags })),
    settings: { ...project.settings, repairs: [...(project.settings.repairs ?? []), ...held.values()] },
  });
  for (let isFirst = true; ; isFirst = false) {
    const plans: Plan[] = [];
    for (let n = 0; n < count; n++)
      plans.push(await plan(builtAs(n), { ...options, focus: undefined, listChanges: true }));
    if (isFirst && dropUnreadable(plans, ways)) continue;
    const differing = disagreements(plans);
    if (differing.size === 0) {
      const agreed = options.focus ? await plan(builtAs(0), options) : plans[0];
      const listed = agreed.diagnostics.filter(({ kind }) => kind !== 'change' || options.listChanges !== false);
      return { ...agreed, diagnostics: listed.map((each) => reworded(each, [...held.values()])) };
    }
    const before = held.size;
    for (const guesses of suspects(plans, differing, ways)) {
      for (const guess of guesses) held.set(`${guess.file}\n${guess.codemod}`, { ...guess, reason });
      if (held.size > before) break;
    }
    if (held.size === before)
      throw new UserError(
        `no one conversion of ${[...differing.keys()][0]} suits all the ways in which it is built`,
        hint,
      );
  }
}
