import { moduleName, type LinkContext } from '@fortlift/engine';
import { addTo, folderOf, type Position } from '@fortlift/semantics';
import { always } from '@fortlift/syntax';
import type { Part } from './contents';
import type { Facts, InclusionFacts, Need } from './facts';
import type { Id, Obstacle, Reason } from './obstacles';

/** What becomes of an include. */
export interface Outcome {
  /** The parts that go into `module`. */
  parts: Part[];
  module: string;
  /** Whether the file goes. Its includers then take over what the module does not. */
  isDissolved: boolean;
}

/** A module that one of the includers writes. */
export interface Draft {
  stem: string;
  preamble: string[];
  /** `from` is a module in each. */
  needs: Need[];
  /** The type of each letter that does not have the default one. */
  letters: Record<string, string>;
  hasImplicitNames: boolean;
}

export interface Decision {
  outcomes: Record<string, Outcome>;
  /** For the includes of which this source is the first includer; no draft where no module is made. */
  owned: Record<string, Draft | undefined>;
  /** EXTERNAL statements that name these keep a BLOCK DATA in the link. */
  blockData: string[];
}

type Context = LinkContext<Facts, Id>;

class Include {
  /** The first is the one that writes its module. */
  seen: InclusionFacts[] = [];
  sources: string[] = [];
  /** Whether it has to go whole or not at all, since its text cannot be edited. */
  isSealed = false;
  readonly parts = new Set<Part>();
  readonly children = new Set<string>();
  /** Why it is not dissolved. Null where no report is due. */
  obstacle: Obstacle | null | undefined;

  constructor(readonly path: string) {}

  get top(): Position {
    return { file: this.path, line: 1, column: 1 };
  }

  get foreign(): InclusionFacts['foreign'] {
    return this.seen[0].foreign;
  }

  /** The constants bound the storage, so that cannot go without them. */
  keep(part: Part | 'rest', obstacle: Obstacle | null): boolean {
    const { size } = this.parts;
    const wasDissolved = this.obstacle === undefined;
    if (part === 'constants') this.parts.clear();
    else if (part === 'storage') this.parts.delete(part);
    if (this.parts.size < size || !this.obstacle) this.obstacle = obstacle;
    return wasDissolved || this.parts.size < size;
  }

  because(reason: Reason, name: string, other?: Position): Obstacle {
    return { reason, name, at: this.top, other };
  }

  needs(part: Part): Need[] {
    return this.seen.find((one) => one.parts[part])?.parts[part]?.needs ?? [];
  }

  /** An inclusion that differs from the first. Those that an include guard leaves empty do not count. */
  dissenter(keyOf: (facts: InclusionFacts, index: number) => unknown): InclusionFacts | undefined {
    const keys = this.seen.map((one, index) => JSON.stringify(keyOf(one, index)) as string | undefined);
    const first = keys.find((key) => key !== undefined);
    return this.seen.find((_, index) => keys[index] !== undefined && keys[index] !== first);
  }
}

function partObstacle(include: Include, part: Part): Obstacle | undefined {
  const { seen } = include;
  const own = seen.map((one) => one.parts[part]?.obstacle).find(Boolean);
  if (own) return own;
  for (const letter of new Set(seen.flatMap((one) => Object.keys(one.parts[part]?.letters ?? {})))) {
    const typeIn = ({ parts }: InclusionFacts): string | undefined =>
      parts.constants?.letters[letter]?.type ?? (part === 'storage' ? parts.storage?.letters[letter]?.type : undefined);
    const other = include.dissenter(typeIn);
    if (other) return include.because('implicit', letter.toUpperCase(), other.at);
  }
  const sourcesOf = ({ parts }: InclusionFacts): string[] | undefined =>
    parts[part]?.needs.map(({ name, from }) => `${name} ${from}`.toLowerCase());
  const other = include.dissenter(sourcesOf);
  if (other) return include.because('disagree', 'where they get the constants that it needs', other.at);
  for (const block of part === 'storage' ? new Set(seen.flatMap(({ blocks }) => blocks)) : []) {
    const copies = seen.filter(({ touched }) => Object.hasOwn(touched, block));
    if (2 * copies.length > seen.length) return include.because('redeclared', block, copies[0].touched[block]);
  }
  return undefined;
}

/** What rules out any change to an include. */
function fileObstacle(context: Context, include: Include): Obstacle | null | undefined {
  const { path, seen, sources } = include;
  const stopped = seen.find(({ obstacle }) => obstacle !== undefined);
  if (stopped) return stopped.obstacle;
  if (context.isProtected(path) || seen.some(({ parent }) => parent && context.isProtected(parent))) return null;
  const isReachable =
    include.foreign ??
    (!context.includes.get(path)?.hasBrokenIncluder &&
      context.link.includersOf(path).every((file) => context.isEditable(file.path)));
  if (!isReachable || seen.some(({ parent }) => parent && !context.isEditable(parent)))
    return include.parts.size > 0 ? include.because('closed', '') : null;
  if (include.parts.size === 0) return undefined;
  const otherFlags = include.dissenter(({ preamble }, index) => {
    const { realBytes, doubleBytes, integerBytes, backslash, debugLines, defines } = context.flagsOf(sources[index]);
    return preamble && [realBytes, doubleBytes, integerBytes, backslash, debugLines, preamble.isMacroBound && defines];
  });
  if (otherFlags) return include.because('disagree', 'the flags that they are built with', otherFlags.at);
  const otherMacros = include.dissenter(({ preamble }) => preamble?.signature);
  if (otherMacros) return include.because('disagree', 'the macros that they define for it', otherMacros.at);
  // A module is compiled in every configuration, also in those that never included the file.
  const isFragile =
    seen.some(({ preamble }) => preamble?.isConditional) ||
    [...include.parts].some((part) => include.needs(part).some(({ guard }) => guard !== always));
  const isOptional = seen.every(({ isGuarded }) => isGuarded);
  return isFragile && isOptional ? include.because('conditional', 'what it needs', seen[0].at) : undefined;
}

/** Whether a module is, or needs, one of the sources that would use the new module. */
function leadsBack({ link }: Context, module: string, { sources }: Include): boolean {
  const files = new Set(link.resolveModule(module, sources[0]));
  for (const file of files)
    for (const name of file.uses) for (const next of link.resolveModule(name, file.path)) files.add(next);
  return [...files].some(({ path }) => sources.includes(path));
}

/** Whether a foreign header gets a module that includes it. That has to serve a purpose, and be one for all includers. */
function isWrapped(context: Context, { path, seen, sources, foreign }: Include, wanted: ReadonlySet<string>): boolean {
  const holdsForm =
    foreign?.owner === 'build' && !context.includes.get(path)?.isFormNeutral && new Set(sources).size > 1;
  if (!holdsForm && !wanted.has(path) && !seen.some((one) => one.foreign?.sizesCommon)) return false;
  const programs = context.link.programs.filter(({ file }) => sources.includes(file.path));
  const isOneChoice =
    foreign?.versions.length === 1 ||
    (new Set(programs.map(({ file }) => folderOf(file.path))).size < 2 &&
      new Set(sources.map((source) => String(context.flagsOf(source).includeDirs))).size === 1);
  // The module stands beside a source, and must find the header by the same name.
  const isFound = ({ parent, hasFolder }: InclusionFacts, index: number): boolean =>
    !parent || folderOf(parent) === folderOf(sources[index]) || !hasFolder;
  return isOneChoice && seen.every((one, index) => one.foreign?.canWrap && isFound(one, index));
}

function judgeAlone(context: Context, include: Include, wanted: ReadonlySet<string>): void {
  const { seen, parts } = include;
  for (const one of seen) for (const part of ['constants', 'storage'] as const) if (one.parts[part]) parts.add(part);
  const hasParts = parts.size > 0;
  include.isSealed = !context.isEditable(include.path);
  if (include.foreign && !(hasParts && isWrapped(context, include, wanted))) {
    const isWorthSaying = hasParts && include.foreign.owner !== 'library';
    return void include.keep('constants', isWorthSaying ? include.because('foreign', include.foreign.reason) : null);
  }
  const stop = fileObstacle(context, include);
  if (stop !== undefined) return void include.keep('constants', stop);
  const residues = seen.map(({ residue }) => residue);
  include.obstacle = residues.find(Boolean) ?? residues.find((residue) => residue === null);
  for (const part of [...parts]) {
    const cycle = include
      .needs(part)
      .find((need) => need.source === 'module' && leadsBack(context, need.from, include));
    const obstacle = partObstacle(include, part) ?? (cycle && include.because('cycle', cycle.from));
    if (obstacle && parts.has(part)) include.keep(part, obstacle);
  }
  if (hasParts || (include.children.size > 0 && seen.every(({ procedures }) => procedures.length === 0))) return;
  // With no module to make, the file goes only where later codemods would leave it empty.
  const procedures = seen.flatMap((one) => one.procedures);
  const isEmptied =
    procedures.length > 0
      ? context.isEnabled('external-to-module') && procedures.every((name) => context.link.definitionsOf(name).length)
      : seen.some((one) => one.hasFunctions || (one.hasImplicit && context.isEnabled('implicit-none')));
  if (!isEmptied) include.keep('rest', null);
}

/** Passes on what stays to the includes that depend on it. Returns whether that changed anything. */
function judgeAmong(include: Include, all: ReadonlyMap<string, Include>): boolean {
  let changed = false;
  const keep = (part: Part | 'rest', obstacle: Obstacle | null): void =>
    void (changed = include.keep(part, obstacle) || changed);
  const isDissolved = (path: string): boolean => all.has(path) && all.get(path)?.obstacle === undefined;
  for (const part of [...include.parts]) {
    const lost = include
      .needs(part)
      .find(({ source, from }) => source === 'include' && !all.get(from)?.parts.has('constants'));
    if (lost) keep(part, include.because('depends', lost.from));
  }
  const isLeftWithMacros = (path: string): boolean => {
    const header = all.get(path);
    const isMoved = ({ hasOthers, parts }: InclusionFacts): boolean =>
      !hasOthers && Object.keys(parts).length === header?.parts.size;
    return header !== undefined && header.seen.every(isMoved) && [...header.children].every(isLeftWithMacros);
  };
  const emptied = new Set(include.parts.size > 0 ? include.seen.flatMap((one) => one.preamble?.emptied ?? []) : []);
  const header = [...emptied].find((path) => !isLeftWithMacros(path));
  if (header) keep('constants', include.because('depends', `the macros of ${header}`));
  // The line of a nested include that stays can move to the includers, if they are sure to find it by the same name.
  const canHandOn = (child: string): boolean =>
    include.parts.size > 0 && folderOf(child) === folderOf(include.path) && !include.seen.some((one) => one.hasFolder);
  if (![...include.children].every((child) => isDissolved(child) || canHandOn(child))) keep('rest', null);
  // Where the line and all around it go, a unit's own copy of a block can simply take their place.
  const isOpen = (one: Include | undefined): boolean =>
    one?.obstacle === undefined && (one?.seen.every(({ parent }) => !parent || isOpen(all.get(parent))) ?? false);
  const copier = include.parts.has('storage') && include.seen.find(({ canCopy }) => !canCopy);
  if (copier && !isOpen(include)) keep('storage', include.because('redeclared', ...Object.entries(copier.touched)[0]));
  if (include.isSealed && include.obstacle !== undefined && include.parts.size > 0)
    keep(
      'constants',
      include.foreign ? include.because('foreign', include.foreign.reason) : include.because('closed', ''),
    );
  return changed;
}

const fileNameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** The one block of an include, if other units declare it for themselves, and so will use the module too. */
function sharedBlockOf({ link }: Context, { parts, seen }: Include): string | undefined {
  const [block, ...others] = parts.has('storage') ? seen[0].blocks : [];
  if (others.length > 0 || !parts.has('storage')) return undefined;
  const users = [...link.files.values()].flatMap(({ units }) =>
    units.filter(({ kind, commons }) => kind !== 'blockData' && commons.includes(block)),
  );
  // Among several programs, the others may mean a block of their own.
  const programs = new Set(link.programs.map(({ file }) => folderOf(file.path)));
  return users.length > seen.length && programs.size < 2 ? block || 'blank' : undefined;
}

/** `grid.inc` gives `grid_inc`, and `bt/header.h` gives `bt_header_inc` where other folders have a header too. */
function moduleNames(context: Context, includes: readonly Include[]): Map<string, string> {
  const paths = includes.map(({ path }) => path);
  const baseOf = (path: string): string =>
    fileNameOf(path)
      .toLowerCase()
      .replace(/(?<=.)\.[^.]*$/, '');
  const alike = new Map<string, string[]>();
  for (const path of paths) addTo(alike, baseOf(path), folderOf(path));
  return new Map(
    includes.map((include) => {
      const { path } = include;
      const block = sharedBlockOf(context, include)?.replace(/\W/g, '_');
      if (block) return [path, context.freshName(moduleName(context.settings.style.commonModule, block))];
      const folder = new Set(alike.get(baseOf(path))).size > 1 ? fileNameOf(folderOf(path)).toLowerCase() : '';
      const name = `${folder}_${baseOf(path)}`.replace(/[^a-z0-9]+/g, '_').replace(/^_|_$|_inc$/g, '');
      return [
        path,
        context.freshName(/^[a-z]/.test(name) ? moduleName(context.settings.style.includeModule, name) : `inc_${name}`),
      ];
    }),
  );
}

function draftOf(context: Context, include: Include, modules: ReadonlyMap<string, string>): Draft {
  const { path, seen, sources, parts } = include;
  const preamble = seen.find((one) => one.preamble)?.preamble?.lines ?? [];
  // Builds look for sources beside the other sources, and that is where the preamble is known to resolve.
  const folder =
    preamble.length > 0 || include.foreign || sources.every((one) => folderOf(one) === folderOf(sources[0]))
      ? sources[0]
      : path;
  const rules = seen.flatMap((one) => [...parts].flatMap((part) => Object.entries(one.parts[part]?.letters ?? {})));
  const chosen = new Map([...rules.toReversed(), ...rules.filter(([, { type }]) => type).toReversed()]);
  const needs = [...parts].flatMap((part) => include.needs(part));
  return {
    stem: context.freshStem([folderOf(folder), modules.get(path)].filter(Boolean).join('/')),
    preamble,
    needs: needs.map((need) => (need.source === 'include' ? { ...need, from: modules.get(need.from) ?? '' } : need)),
    letters: Object.fromEntries([...chosen].flatMap(([letter, { text }]) => (text ? [[letter, text]] : []))),
    hasImplicitNames: chosen.size > 0,
  };
}

/**
 * A module that has includes of its own stands beside a source, so that source should be in every build that needs the
 * module: one in the header's folder, or else in the folder with the most includers. But beside one version of a header
 * that the build chooses, the module would always find that one.
 */
function putWriterFirst(include: Include): void {
  const { path, seen, sources, foreign } = include;
  if (!foreign && !seen.some(({ preamble }) => preamble?.lines.length)) return;
  const counts = new Map<string, number>();
  for (const folder of [...new Set(sources)].map(folderOf)) counts.set(folder, (counts.get(folder) ?? 0) + 1);
  const cases = foreign && foreign.versions.length > 1 ? foreign.versions.map(folderOf) : [];
  const scoreOf = (folder: string): number =>
    cases.includes(folder) ? 0 : folder === folderOf(path) ? sources.length + 1 : (counts.get(folder) ?? 0);
  const scores = sources.map((source) => scoreOf(folderOf(source)));
  const order = [...sources.keys()].sort((a, b) => scores[b] - scores[a]);
  include.seen = order.map((index) => seen[index]);
  include.sources = order.map((index) => sources[index]);
}

function gather(context: Context): Map<string, Include> {
  const { facts } = context;
  const all = new Map<string, Include>();
  const outside = new Set([...facts.values()].flatMap((file) => file.outside));
  for (const [source, { inclusions }] of facts) {
    // Such a source goes on including a foreign header, whatever the others do.
    const keepsLines = !context.isEditable(source) || context.flagsOf(source).readByF2py;
    for (const one of inclusions) {
      all.get(one.parent ?? '')?.children.add(one.path);
      if (one.foreign && keepsLines) continue;
      const include = all.get(one.path) ?? new Include(one.path);
      all.set(one.path, include);
      include.seen.push(outside.has(one.path) ? { ...one, obstacle: null } : one);
      include.sources.push(source);
    }
  }
  all.forEach(putWriterFirst);
  return new Map([...all].sort(([a], [b]) => (a < b ? -1 : 1)));
}

function report(context: Context, { path, parts, obstacle, seen }: Include): void {
  if (!obstacle) return;
  const keepsCommon = !parts.has('storage') && seen.some((one) => one.parts.storage);
  const kept =
    parts.size === 0 ? 'does not become a module' : `keeps ${keepsCommon ? 'its COMMON blocks' : 'part of its text'}`;
  const related = obstacle.other ? [{ at: obstacle.other, message: 'in an includer' }] : [];
  context.withhold(obstacle.reason, obstacle.at, { what: `${fileNameOf(path)} ${kept}`, name: obstacle.name }, related);
}

export function decide(context: Context): Map<string, Decision> {
  const all = gather(context);
  const includes = [...all.values()];
  const own = includes.filter(({ foreign }) => !foreign);
  const wanted = new Set(
    own.flatMap((one) => [...one.needs('constants'), ...one.needs('storage')]).map(({ from }) => from),
  );
  for (const include of includes) judgeAlone(context, include, wanted);
  while (includes.filter((include) => judgeAmong(include, all)).length > 0);
  const modules = moduleNames(
    context,
    includes.filter(({ parts }) => parts.size > 0),
  );
  for (const include of includes) {
    const homeless = include.parts.size > 0 && context.whyForbidden('module', modules.get(include.path) ?? '');
    const named = include.obstacle === undefined && !include.foreign && context.whyForbidden('rename', include.path);
    if (homeless) include.keep('constants', include.because('build', homeless));
    else if (named) include.keep('rest', include.because('build', named));
  }
  while (includes.filter((include) => judgeAmong(include, all)).length > 0);
  const blockData = [...context.link.files.values()].flatMap(({ units }) =>
    units.flatMap(({ kind, name }) => (kind === 'blockData' ? [name] : [])),
  );
  const decisions = new Map<string, Decision>();
  for (const include of includes) {
    const { path, parts, sources } = include;
    const isDissolved = include.obstacle === undefined;
    report(context, include);
    if (parts.size === 0 && !isDissolved) continue;
    if (isDissolved && !include.foreign) context.deleteInclude(path);
    for (const source of new Set(sources)) {
      const decision = decisions.get(source) ?? { outcomes: {}, owned: {}, blockData };
      decisions.set(source, decision);
      decision.outcomes[path] = { parts: [...parts], module: modules.get(path) ?? '', isDissolved };
      if (source === sources[0]) decision.owned[path] = parts.size > 0 ? draftOf(context, include, modules) : undefined;
    }
  }
  return decisions;
}
