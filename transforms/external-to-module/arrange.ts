import { blankLine, insertAfter, insertBefore, insertText, remove, type Edit, type NewItem } from '@fortlift/engine';
import type { Unit } from '@fortlift/semantics';
import { always, given, under, type Condition, type Item } from '@fortlift/syntax';
import type { Context, Separate } from './decision';
import type { ModuleHead } from './module-head';
import { interfaceModuleOf, wrapperOf } from './restate';

const rootOf = (item: Item): Item => (item.parent ? rootOf(item.parent) : item);
const depthChange = (item: Item): number =>
  item.kind !== 'directive' ? 0 : item.name.startsWith('if') ? 1 : item.name === 'endif' ? -1 : 0;
const isConditional = (item: Item): boolean => item.kind === 'directive' && /^(?:if|el|endif)/.test(item.name);

function modulesUsedBy(unit: Unit): string[] {
  const bodies = unit.withContained.flatMap((member) => [
    member,
    ...member.interfaces.flatMap((block) => block.bodies),
  ]);
  const used = bodies.flatMap(({ statements }) =>
    statements.flatMap(({ node }) => (node.kind === 'use' ? [node.module.name] : [])),
  );
  return unit.start.node.kind === 'submodule' ? [unit.start.node.parents[0].name, ...used] : used;
}

/** Puts the program units of a source into modules and files. */
export class Arrangement {
  readonly edits: Edit[] = [];
  private readonly items: readonly Item[];
  private readonly indices: Map<Item, number>;
  private readonly taken = new Set<Item>();

  constructor(
    private readonly context: Context,
    private readonly separate: readonly Separate[],
  ) {
    this.items = context.model.document.items;
    this.indices = new Map(this.items.map((item, index) => [item, index]));
  }

  /** Puts a module around its procedures where they stand. `others` are the file's other units. */
  wrap(head: ModuleHead, others: readonly Unit[]): void {
    const { members } = head;
    let [first] = this.rangeOf(members[0]);
    let [, last] = this.rangeOf(members[members.length - 1]);
    const { guard } = members[0].start;
    const isPlain =
      !this.hasConditionalBetween(members) &&
      others.every((unit) => unit.start.guard === guard || this.rangeOf(unit)[0] > last);
    if (!isPlain) [first, last] = this.outermost(first, last);
    const early = this.modulesBefore(members, others);
    const late = new Set([head.name]);
    const mustFollow = (unit: Unit): boolean => {
      const follows =
        this.rangeOf(unit)[0] >= first || unit.kind === 'program' || modulesUsedBy(unit).some((name) => late.has(name));
      if (follows) late.add(unit.name);
      return follows;
    };
    const outer = isPlain ? guard : always;
    const raised = others.filter((unit) => early.has(unit) && this.rangeOf(unit)[0] >= first);
    const lowered = others.filter((unit) => !early.has(unit) && this.rangeOf(unit)[0] <= last && mustFollow(unit));
    const listsPublic = members.every(({ start }) => start.guard === outer);
    this.edits.push(
      insertBefore(this.items[first], [
        ...raised.flatMap((unit) => [...this.take(unit, outer), blankLine]),
        ...head.items(listsPublic),
      ]),
    );
    const after = [
      `end module ${head.name}`,
      ...this.wrappers(members, head.name, outer),
      ...lowered.flatMap((unit) => [blankLine, ...this.take(unit, outer)]),
    ];
    this.edits.push(insertAfter(this.items[last], after));
  }

  /** Moves units into a new file, with a module around the members of `head`. */
  extract(stem: string, head: ModuleHead | undefined, others: readonly Unit[]): void {
    const members = head?.members ?? [];
    const early = this.modulesBefore(members, others);
    const listsPublic = members.every(({ start }) => start.guard === always);
    const module = head
      ? [
          ...head.items(listsPublic),
          ...members.flatMap((unit) => this.take(unit, always)),
          `end module ${head.name}`,
          ...this.wrappers(members, head.name, always),
        ]
      : [];
    const [before, after] = [true, false].map((isEarly) =>
      others.flatMap((unit) => (early.has(unit) === isEarly ? this.take(unit, always) : [])),
    );
    this.context.createFile({ stem, items: [...this.prologue(), ...before, ...module, ...after] });
  }

  /** Makes procedures separate. Call it after all moves, as it sees to those that have not moved. */
  addSubmodules(): void {
    for (const { key, module, stem } of this.separate) {
      const unit = this.context.model.units.find((one) => one.key === key);
      if (!unit) continue;
      this.edits.push(insertText(unit.start, unit.start.node.start, 'module '));
      this.context.createFile({ stem, items: [...this.prologue(), ...interfaceModuleOf(unit, module)] });
      const [first, last] = this.rangeOf(unit);
      const [opening, closing] = this.submoduleAround(unit);
      if (!this.taken.has(unit.start))
        this.edits.push(insertBefore(this.items[first], opening), insertAfter(this.items[last], closing));
    }
  }

  /** Removes the conditionals that held nothing but units which have moved. */
  dropEmptyConditionals(): void {
    const open: { lines: Item[]; hasLost: boolean; hasKept: boolean }[] = [];
    for (const item of this.taken.size > 0 ? this.items : []) {
      if (this.taken.has(item)) for (const conditional of open) conditional.hasLost = true;
      else if (!isConditional(item)) for (const conditional of open) conditional.hasKept = true;
      else {
        if (depthChange(item) > 0) open.push({ lines: [], hasLost: false, hasKept: false });
        open.at(-1)?.lines.push(item);
        // A comment on such a line has to stay.
        if (item.kind === 'directive' && item.text.includes('/*'))
          for (const conditional of open) conditional.hasKept = true;
        const closed = depthChange(item) < 0 ? open.pop() : undefined;
        if (closed?.hasLost && !closed.hasKept) this.edits.push(...closed.lines.map(remove));
      }
    }
  }

  private submoduleAround(unit: Unit): [NewItem[], NewItem[]] {
    const separate = this.separate.find(({ key }) => key === unit.key);
    if (!separate) return [[], []];
    const { module, submodule } = separate;
    const implicit = unit.scope.implicitNone ? ['implicit none'] : [];
    return [
      [`submodule (${module}) ${submodule}`, ...implicit, 'contains'],
      [`end submodule ${submodule}`, ...this.wrappers([unit], module, unit.start.guard)],
    ];
  }

  /** From the comments just before a unit to its END, as indices of the file's own items. */
  private rangeOf(unit: Unit): [first: number, last: number] {
    let first = this.indices.get(rootOf(unit.items[0])) ?? 0;
    while (first > 0 && this.items[first - 1].kind === 'comments') first--;
    return [first, this.indices.get(rootOf(unit.end)) ?? first];
  }

  private hasConditionalBetween(members: readonly Unit[]): boolean {
    const { units } = this.context.model;
    const between = units.slice(units.indexOf(members[0]) + 1, units.indexOf(members[members.length - 1]) + 1);
    return between.some(({ leading }) => leading.some((item) => !item.parent && isConditional(item)));
  }

  /** Widens a range until it lies in no conditional. */
  private outermost(from: number, to: number): [number, number] {
    let [first, last, depth] = [0, this.items.length - 1, 0];
    for (const [index, item] of this.items.entries()) {
      if (depth === 0 && index <= from) first = index;
      depth += depthChange(item);
      if (depth > 0 || index < to) continue;
      last = index;
      break;
    }
    return [first, last];
  }

  /** The modules among `others` that `members` need, at any depth. */
  private modulesBefore(members: readonly Unit[], others: readonly Unit[]): Set<Unit> {
    const modules = others.filter(({ kind }) => kind === 'module');
    const users = new Set(modules.length > 0 ? members : []);
    for (const user of users)
      for (const name of modulesUsedBy(user)) for (const module of modules) if (module.name === name) users.add(module);
    return new Set(modules.filter((module) => users.has(module)));
  }

  private cut(unit: Unit): Item[] {
    const [first, last] = this.rangeOf(unit);
    const items = this.items.slice(first, last + 1).filter((item) => !this.taken.has(item));
    for (const item of items) {
      this.taken.add(item);
      this.edits.push(remove(item));
    }
    return items;
  }

  /** Removes a unit, and gives it back for a place where `outer` holds. */
  private take(unit: Unit, outer: Condition): NewItem[] {
    const items = this.cut(unit);
    const [opening, closing] = this.submoduleAround(unit);
    return under(given(rootOf(unit.items[0]).guard, outer), [...opening, ...items, ...closing]);
  }

  private wrappers(members: readonly Unit[], module: string, outer: Condition): NewItem[] {
    const wrapped = this.context.settings.externalWrappers ? members.filter(({ signature }) => !signature?.bind) : [];
    return wrapped.flatMap((unit) =>
      under(
        given(unit.start.guard, outer),
        wrapperOf(unit, module, this.context.decision?.units.get(unit.key)?.unstated),
      ),
    );
  }

  /** The preprocessor lines before the first unit, which a new file needs too. */
  private prologue(): NewItem[] {
    const leading = this.context.model.units.at(0)?.leading ?? [];
    const lines = leading.filter((item) => !item.parent && item.kind !== 'comments');
    // A conditional that the first unit stands in is written again around each unit.
    const needed = lines.slice(0, lines.findLastIndex((item) => !isConditional(item) || depthChange(item) < 0) + 1);
    const depth = needed.reduce((sum, item) => sum + depthChange(item), 0);
    return [...needed, ...Array.from({ length: depth }, () => ({ directive: '#endif' }))];
  }
}
