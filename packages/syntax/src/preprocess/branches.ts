import {
  always,
  and,
  conditionOf,
  intelCondition,
  macrosTested,
  not,
  retested,
  type Condition,
} from '../conditions/condition';
import type { BuildFlags } from '../flags';
import { isPreprocessorLine, type Directive, type Item } from '../items';
import { decide } from './evaluate';
import { includeGuardOf } from './guards';

interface Branch {
  /** What must hold for no earlier branch to be taken. */
  earlier: Condition;
  /** The same for `!DEC$ IF`, as Fortran expressions. */
  refused: string[];
  /** The macros that it tests, and that have changed within it. */
  changed: string[];
  /** Whether an earlier branch is always taken. */
  settled: boolean;
  guard: Condition;
  dead: boolean;
}

/** Follows the conditionals of a source, to give each item its guard. */
export class Branches {
  private readonly open: Branch[] = [];
  private readonly included = new Set<string>();

  /** The macros that the guards of the statements so far test. */
  private readonly tested = new Set<string>();
  /** How often each macro has changed since it was tested. */
  private readonly changes = new Map<string, number>();

  constructor(private readonly flags: BuildFlags) {}

  /** Takes the items in the order that they are read. `includeGuard` is the #ifndef that guards the item's whole file. */
  visit(item: Item, includeGuard: Directive | undefined): void {
    const isDivider = item.kind === 'directive' && /^(?:el|endif)/.test(item.name);
    const context = this.open.length > 0 ? this.open.at(isDivider ? -2 : -1) : undefined;
    item.guard = context?.guard ?? always;
    item.dead = context?.dead ?? false;
    if (item.kind === 'statement' && item.guard !== always)
      for (const macro of macrosTested(item.guard)) this.tested.add(macro);
    if (item.kind !== 'directive') return;
    const { name, argument } = item;
    if (name.startsWith('if'))
      this.open.push({ earlier: always, refused: [], changed: [], settled: false, guard: always, dead: false });
    if (item === includeGuard) {
      this.enter(always, !this.included.has(argument));
      if (item.guard === always) this.included.add(argument);
    } else if (/^(?:if|el)/.test(name) && !isPreprocessorLine(item)) this.enterIntel(argument);
    else if (name === 'else') this.enter(always, true);
    else if (name.startsWith('if') || name.startsWith('elif')) {
      const condition = conditionOf(name, argument);
      this.enter(this.current(condition), decide(condition, this.flags));
    } else if (name === 'endif') this.open.pop();
    else if ((name === 'define' || name === 'undef') && !item.dead) this.change(/^\w*/.exec(argument)?.[0] ?? '');
  }

  private change(macro: string): void {
    if (this.tested.delete(macro)) this.changes.set(macro, (this.changes.get(macro) ?? 0) + 1);
    else this.open.find(({ guard }) => macrosTested(guard).includes(macro))?.changed.push(macro);
  }

  /** A test of a macro that has changed says nothing about an earlier one. */
  private current(condition: Condition): Condition {
    const changesOf = (macro: string): number =>
      (this.changes.get(macro) ?? 0) + Number(this.open.some(({ changed }) => changed.includes(macro)));
    return retested(
      condition,
      macrosTested(condition).reduce((sum, macro) => sum + changesOf(macro), 0),
    );
  }

  private enterIntel(test: string): void {
    const branch = this.open.at(-1);
    if (!branch) return;
    const outer = this.open.at(-2);
    const own = test === '' ? [] : [`(${test})`];
    const expression = branch.refused.length === 0 ? test : [...branch.refused, ...own].join(' .AND. ');
    branch.guard = and(outer?.guard ?? always, intelCondition(expression));
    branch.dead = outer?.dead ?? false;
    branch.refused.push(`.NOT. (${test})`);
  }

  /** Starts the next branch of the innermost conditional. */
  private enter(condition: Condition, holds: boolean | undefined): void {
    const branch = this.open.at(-1);
    if (!branch) return;
    const outer = this.open.at(-2);
    branch.changed = [];
    const own = holds === undefined ? condition : always;
    branch.guard = and(outer?.guard ?? always, branch.earlier, own);
    branch.dead = (outer?.dead ?? false) || branch.settled || holds === false;
    if (holds === undefined) branch.earlier = and(branch.earlier, not(own));
    branch.settled ||= holds === true;
  }
}

/** Gives the items their guards anew, after edits have moved them or added directives. */
export function updateGuards(items: readonly Item[], flags: BuildFlags, branches = new Branches(flags)): void {
  const includeGuard = items.at(0)?.parent?.kind === 'directive' ? includeGuardOf(items)?.[0] : undefined;
  for (const item of items) {
    branches.visit(item, includeGuard);
    if (item.kind === 'statement' && item.node.kind === 'invalid') item.dead = true;
    if (item.kind !== 'comments' && item.included) updateGuards(item.included.items, flags, branches);
  }
}
