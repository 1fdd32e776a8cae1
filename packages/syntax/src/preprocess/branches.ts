import type { BuildFlags } from '../flags';
import type { Directive, Item } from '../items';
import { conditionOf, decide, negated } from './conditions';
import { includeGuardOf } from './guards';

interface Branch {
  /** What must hold for no earlier branch to be taken. */
  earlier: string[];
  /** Whether an earlier branch is always taken. */
  settled: boolean;
  guard: string;
  dead: boolean;
}

/** Follows the conditionals of a source, to give each item its guard. */
export class Branches {
  private readonly open: Branch[] = [];
  private readonly included = new Set<string>();

  constructor(private readonly flags: BuildFlags) {}

  /** Takes the items in the order that they are read. `includeGuard` is the #ifndef that guards the item's whole file. */
  visit(item: Item, includeGuard: Directive | undefined): void {
    const isDivider = item.kind === 'directive' && /^(?:el|endif)/.test(item.name);
    const context = this.open.length > 0 ? this.open.at(isDivider ? -2 : -1) : undefined;
    item.guard = context?.guard ?? '';
    item.dead = context?.dead ?? false;
    if (item.kind !== 'directive') return;
    const { name, argument } = item;
    if (name.startsWith('if')) this.open.push({ earlier: [], settled: false, guard: '', dead: false });
    if (item === includeGuard) {
      this.enter('', !this.included.has(argument));
      if (item.guard === '') this.included.add(argument);
    } else if (name === 'else') this.enter('', true);
    else if (name.startsWith('if') || name === 'elif') {
      const condition = conditionOf(name, argument);
      this.enter(condition, decide(condition, this.flags));
    } else if (name === 'endif') this.open.pop();
  }

  /** Starts the next branch of the innermost conditional. */
  private enter(condition: string, holds: boolean | undefined): void {
    const branch = this.open.at(-1);
    if (!branch) return;
    const outer = this.open.at(-2);
    const own = holds === undefined ? [condition] : [];
    branch.guard = [outer?.guard ?? '', ...branch.earlier, ...own].filter(Boolean).join('\n');
    branch.dead = (outer?.dead ?? false) || branch.settled || holds === false;
    branch.earlier.push(...own.map(negated));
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
