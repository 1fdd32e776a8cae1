import { keyOf, textOf, type Span } from '../build-file';
import { isGlob, stemOf, escapeRegExp } from '../file-index';
import type { Member } from '../listings';
import type { Moves } from '../moves';
import { respell } from '../rename';
import type { SourceGraph } from '../source-graph';
import type { Script, Step } from './model';
import { addTo } from '@fortlift/semantics';

const isOutOfOrder = (sources: string[], graph: SourceGraph): boolean =>
  sources.some((source, n) => graph.providers(source).some((provider) => sources.indexOf(provider) > n));

/** Where each source has a command of its own, a new one gets a copy of its neighbour's. */
export function addCommands({ steps }: Script, moves: Moves): void {
  const compiled = new Set(steps.flatMap(({ compiles, place }) => compiles.map(({ source }) => `${place} ${source}`)));
  for (const { at, place, compiles } of steps.filter((step) => step.isOwnLine && step.compiles.length > 0)) {
    const [{ source }] = compiles;
    const wanted = new Set([...moves.besides(source), ...moves.newNeeds(source)]);
    for (const path of wanted) for (const other of moves.newNeeds(path)) wanted.add(other);
    const names = new RegExp(`[^\\s"']*(?<![\\w-])${escapeRegExp(stemOf(source))}\\.\\w+`, 'g');
    for (const path of [...wanted].filter((each) => !compiled.has(`${place} ${each}`))) {
      compiled.add(`${place} ${path}`);
      at.file.insert(
        at.start,
        `${textOf(at)
          .trimEnd()
          .replace(names, (name) => respell(name, source, path))}\n`,
      );
    }
  }
}

/** A wildcard gives its files in the order of the alphabet. Where that will not do, they are written out. */
export function spellOutWildcards(script: Script, graph: SourceGraph): void {
  for (const { compiles } of script.steps) {
    if (
      !isOutOfOrder(
        compiles.map(({ source }) => source),
        graph,
      )
    )
      continue;
    const matches = new Map<string, Member[]>();
    for (const member of compiles) if (isGlob(textOf(member.origin))) addTo(matches, keyOf(member.origin), member);
    for (const members of matches.values()) {
      const [{ origin }] = members;
      if (script.pinned.has(keyOf(origin))) continue;
      const [first, ...rest] = members.map(({ source }) => respell(textOf(origin), source, source));
      origin.file.replace(origin, first + script.joinAfter(origin, rest));
    }
  }
}

/** Runs of commands that each compile one source, with nothing but comments between them. */
function runsOfCommands(steps: Step[]): Step[][] {
  const runs: Step[][] = [];
  for (const step of steps.filter(({ isOwnLine, compiles }) => isOwnLine && compiles.length > 0)) {
    const last = runs.at(-1)?.at(-1);
    const between = last && step.at.file.code.slice(last.at.end, step.at.start);
    if (between !== undefined && /^(\s|echo\b.*)*$/.test(between)) runs.at(-1)!.push(step);
    else runs.push([step]);
  }
  return runs;
}

/** Puts the names of each list, and the commands of each run, into an order of compilation. */
export function sortSteps({ steps, lists }: Script, graph: SourceGraph): void {
  const groups = new Map<Span | Step, [string, Span][]>();
  for (const run of runsOfCommands(steps))
    groups.set(
      run[0],
      run.map(({ compiles, at }) => [compiles[0].source, at]),
    );
  for (const { source, origin } of steps.flatMap(({ compiles, isOwnLine }) => (isOwnLine ? [] : compiles))) {
    const list = lists.find(({ start, end }) => start <= origin.start && origin.end <= end);
    if (list && !isGlob(textOf(origin))) addTo(groups, list, [source, origin]);
  }
  for (const group of groups.values()) {
    const places = new Map(group);
    if (!isOutOfOrder([...places.keys()], graph) || new Set([...places.values()].map(keyOf)).size < places.size)
      continue;
    const sorted = graph.compileOrder(places.keys()).flatMap((source) => places.get(source) ?? []);
    [...places.values()].forEach((place, n) => place.file.replace(place, textOf(sorted[n])));
  }
}
