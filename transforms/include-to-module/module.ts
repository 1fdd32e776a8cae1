import { blankLine, type NewFile, type NewItem } from '@fortlift/engine';
import { addTo } from '@fortlift/semantics';
import { always, includeGuardOf, under, type Condition, type Item } from '@fortlift/syntax';
import { useStatement } from '../shared/uses';
import type { Contents } from './contents';
import type { Draft, Outcome } from './decide';
import { emptiedConditionals, isConditional } from './macros';
import { copyOf, type Selection } from './statements';

/** The names and blocks of an include that go into its module. */
export function movedBy(
  { constants, blockOf }: Contents,
  { parts }: Outcome,
): { names: Set<string>; blocks: Set<string> } {
  const storage = parts.includes('storage') ? [...blockOf] : [];
  const symbols = [...(parts.includes('constants') ? constants : []), ...storage.map(([symbol]) => symbol)];
  return { names: new Set(symbols.map(({ name }) => name)), blocks: new Set(storage.map(([, block]) => block)) };
}

export interface Imported {
  name: string;
  from: string;
  guard: Condition;
  source?: string;
}

/** USE statements, one for each module and condition. Those that always hold come first. */
export function usesFor(imports: readonly Imported[], commentFor?: (module: string) => string | undefined): NewItem[] {
  const byCondition = new Map<Condition, Map<string, Imported[]>>([[always, new Map()]]);
  for (const one of imports) {
    const byModule = byCondition.get(one.guard) ?? new Map<string, Imported[]>();
    byCondition.set(one.guard, byModule);
    addTo(byModule, one.from, one);
  }
  return [...byCondition].flatMap(([guard, byModule]) => {
    const statements = [...byModule].map(([module, list]) => {
      const names = [...new Set(list.map(({ name }) => name))];
      const intrinsic = list[0].source === 'intrinsic';
      const text = names.includes('*') ? `use ${module}` : useStatement({ module, names, intrinsic });
      return { text, comment: commentFor?.(module) };
    });
    return under(guard, statements);
  });
}

export function implicitRules({ letters, hasImplicitNames }: Draft): string[] {
  if (!hasImplicitNames) return ['implicit none'];
  const byType = new Map<string, string[]>();
  for (const letter of Object.keys(letters).sort()) addTo(byType, letters[letter], letter);
  return [...byType].map(([type, list]) => `implicit ${type} (${list.join(', ')})`);
}

const isRemark = (item: Item): boolean =>
  item.kind === 'comments' || (item.kind === 'directive' && item.name === 'comment');

/** The comments that leave a header which stays: those above a statement that leaves it, with any #if between. */
export function commentsLeaving({ line, declaring }: Contents, moved: Selection): Set<Item> {
  const moving = new Set<Item>(declaring.filter((statement) => copyOf(statement, moved) === statement));
  const leaving = new Set<Item>();
  const { items } = line.included;
  let leaves = moving.has(items.findLast((item) => !isRemark(item) && !isConditional(item)) ?? line);
  for (const item of items.toReversed()) {
    if (!isRemark(item) && !isConditional(item)) leaves = moving.has(item);
    else if (isRemark(item) && leaves) leaving.add(item);
  }
  return leaving;
}

/** The module for an include. The comments at its top come to stand above the MODULE statement. */
export function moduleFor(contents: Contents, outcome: Outcome, draft: Draft): NewFile {
  const { items, path } = contents.line.included;
  const moved = movedBy(contents, outcome);
  const guard = new Set<Item>(includeGuardOf(items));
  const comments = outcome.isDissolved ? new Set(items.filter(isRemark)) : commentsLeaving(contents, moved);
  const copies = new Map<Item, NewItem | undefined>(contents.declaring.map((one) => [one, copyOf(one, moved)]));
  for (const item of items) {
    const isSettledOut = item.dead && item.kind === 'statement' && outcome.isDissolved;
    if (comments.has(item) || isSettledOut || (isConditional(item) && !guard.has(item))) copies.set(item, item);
  }
  for (const item of emptiedConditionals(items, (one) => !copies.get(one))) copies.delete(item);
  // A kind in a rule may be one of the include's own constants, which then has to come first.
  const rule = contents.rules.find(({ node, syntax }) => node.kind === 'implicit' && syntax.names.length > 0);
  const isRuleLate = rule?.syntax.names.some(({ name }) => moved.names.has(name)) ?? false;
  const first = items.findIndex((item) => !isRemark(item) && !guard.has(item));
  const copied = (list: Item[]): NewItem[] =>
    list.flatMap((item) => {
      if (item === rule && isRuleLate) return implicitRules(draft);
      const isDropped = outcome.isDissolved && item.kind === 'statement' && item.comment && !copies.get(item);
      return isDropped && ![...contents.rules, ...contents.functions].includes(item)
        ? [{ lines: [item.comment] }]
        : (copies.get(item) ?? []);
    });
  return {
    stem: draft.stem,
    replaces: outcome.isDissolved ? path : undefined,
    items: [
      ...draft.preamble.map((directive) => ({ directive })),
      ...(draft.preamble.length > 0 ? [blankLine] : []),
      ...copied(items.slice(0, first)),
      `module ${outcome.module}`,
      ...usesFor(draft.needs),
      ...(isRuleLate ? [] : implicitRules(draft)),
      ...copied(items.slice(first)),
      `end module ${outcome.module}`,
    ],
  };
}
