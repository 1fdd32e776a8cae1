import {
  insertAfter,
  insertBefore,
  remove,
  removeWithComments,
  splice,
  type Edit,
  type NewItem,
} from '@fortlift/engine';
import type { FortranSymbol, Unit } from '@fortlift/semantics';
import { given, includeGuardOf, or, under, type Condition, type Item, type Statement } from '@fortlift/syntax';
import { dropItems } from '../shared/lists';
import { placeOfUses } from '../shared/places';
import {
  blocksTouched,
  declaringGuards,
  endOfHeaders,
  guardOf,
  isIncludeLine,
  placeOfCopies,
  type Contents,
} from './contents';
import type { Decision, Outcome } from './decide';
import { emptiedConditionals, isConditional } from './macros';
import { commentsLeaving, movedBy, usesFor, type Imported } from './module';
import { allBut, copyOf, cutDown, namesKept, type Selection } from './statements';

const withNestedScopes = (unit: Unit): Unit[] => [
  unit,
  ...[...unit.children, ...unit.interfaces.flatMap(({ bodies }) => bodies)].flatMap(withNestedScopes),
];

/** A unit's own declarations of some blocks, beside an include that stays. */
function copiesOf(contents: Contents, copied: Selection): Edit[] {
  const place = placeOfCopies(contents);
  if (!place) return [];
  const items = contents.declaring.flatMap((statement) => {
    const copy = copyOf(statement, copied);
    const guard = given(statement.guard, place.outer.guard);
    return copy ? under(guard, [copy]) : [];
  });
  return [(place.side === 'before' ? insertBefore : insertAfter)(place.outer, items)];
}

/** Rewrites one unit for what becomes of its includes. */
export class Includer {
  /** The names that now come from a module, in the order of their declarations. */
  private readonly provided = new Map<FortranSymbol, string>();
  private readonly providedBlocks = new Set<string>();
  /** What the unit still declares of each declaring statement in those includes. */
  private readonly kept = new Map<Statement, Selection>();
  private readonly copies: Edit[] = [];
  private readonly comments = new Map<string, string>();

  /** `unowned` are the includes without a module whose comments have yet to find a place. */
  constructor(
    private readonly unit: Unit,
    private readonly inclusions: ReadonlyMap<Item, Contents>,
    private readonly decision: Decision,
    private readonly unowned: Set<string>,
  ) {}

  edits(): Edit[] {
    const edits: Edit[] = [];
    for (const contents of this.inclusions.values()) this.share(contents);
    const lists = new Set<readonly Item[]>();
    for (const contents of this.inclusions.values()) {
      const { line } = contents;
      if (!this.isDissolved(line)) {
        edits.push(...this.thin(contents));
        continue;
      }
      if (this.isDissolved(line.parent)) continue;
      const left = this.remains(contents);
      edits.push(...(left.length > 0 ? [insertBefore(line, left)] : []), remove(line));
      if (left.length === 0) lists.add(line.parent?.included?.items ?? this.unit.items.filter((item) => !item.parent));
    }
    const filled = new Set(edits.map((edit) => edit.kind === 'insert' && edit.anchor));
    const gone = new Set(edits.map((edit) => edit.kind === 'remove' && !filled.has(edit.item) && edit.item));
    for (const list of lists) edits.push(...[...emptiedConditionals(list, (item) => gone.has(item))].map(remove));
    const used = this.used();
    return [...this.uses(used), ...this.copies, ...edits, ...this.blockMentions()];
  }

  private outcomeOf(line: Item['parent']): Outcome | undefined {
    const path = line?.included?.path;
    return path !== undefined && Object.hasOwn(this.decision.outcomes, path) ? this.decision.outcomes[path] : undefined;
  }

  private isDissolved(line: Item['parent']): boolean {
    return this.outcomeOf(line)?.isDissolved ?? false;
  }

  /** Whether what is left of an include lands in the source. In another include, it must suit all units alike. */
  private isOwnText(line: Item['parent']): boolean {
    return !line || (this.isDissolved(line) && this.isOwnText(line.parent));
  }

  /** Sorts the names of an include into those that the module provides, and those that the unit goes on declaring. */
  private share(contents: Contents): void {
    const { line, constants, blockOf, locals, declaring } = contents;
    const outcome = this.outcomeOf(line);
    if (!outcome) return;
    const moved = movedBy(contents, outcome);
    const touched = blocksTouched(contents);
    const copied = { names: new Set<string>(), blocks: new Set<string>() };
    for (const [{ name }, block] of blockOf) if (touched.has(block) && moved.names.delete(name)) copied.names.add(name);
    for (const block of touched.keys()) if (moved.blocks.delete(block)) copied.blocks.add(block);
    for (const block of moved.blocks) this.providedBlocks.add(block);
    for (const symbol of [...constants, ...blockOf.keys()])
      if (moved.names.has(symbol.name)) this.provided.set(symbol, outcome.module);
    if (copied.blocks.size > 0 && !this.isOwnText(line)) this.copies.push(...copiesOf(contents, copied));
    for (const { name, used } of this.isOwnText(line) && this.unit.kind !== 'module' ? locals : [])
      if (!used && !this.decision.blockData.includes(name)) moved.names.add(name);
    for (const statement of declaring) this.kept.set(statement, allBut(moved));
    if (line.kind === 'statement' && line.comment && !line.parent) this.comments.set(outcome.module, line.comment);
  }

  /** What takes the place of the line of an include that goes. */
  private remains(contents: Contents): NewItem[] {
    const { line } = contents;
    const carried = [...contents.rules, ...contents.functions];
    const outcome = this.outcomeOf(line);
    const alike = outcome && !this.isOwnText(line) ? allBut(movedBy(contents, outcome)) : undefined;
    const { items, path } = line.included;
    const keepsComments = this.unowned.delete(path);
    const guard = new Set<Item>(includeGuardOf(items));
    const left = new Map<Item, NewItem[]>();
    for (const item of items) {
      const nested = this.inclusions.get(item);
      const selection = item.kind === 'statement' ? this.kept.get(item) : undefined;
      const copy = item.kind === 'statement' && selection ? copyOf(item, alike ?? selection) : undefined;
      const isRemark = item.kind === 'comments' || (item.kind === 'directive' && item.name === 'comment');
      if (nested && this.isDissolved(nested.line)) left.set(item, this.remains(nested));
      else if (isIncludeLine(item)) left.set(item, [item]);
      else if (copy) left.set(item, [copy]);
      else if (item.kind === 'statement' ? carried.includes(item) : isRemark && keepsComments) left.set(item, [item]);
      else if (isConditional(item) && !guard.has(item)) left.set(item, [item]);
      else if (item.kind === 'statement' && item.comment && keepsComments) left.set(item, [{ lines: [item.comment] }]);
    }
    if (!items.some((item) => !isConditional(item) && left.get(item)?.length)) return [];
    for (const item of emptiedConditionals(items, (one) => !left.get(one)?.length)) left.delete(item);
    return [...left.values()].flat();
  }

  /** Takes out of an include that stays what its module has. */
  private thin(contents: Contents): Edit[] {
    const outcome = this.outcomeOf(contents.line);
    if (!outcome) return [];
    const moved = movedBy(contents, outcome);
    const cuts = contents.declaring.flatMap((statement) => cutDown(statement, allBut(moved)));
    const gone = new Set(cuts.flatMap((edit) => (edit.kind === 'remove' ? [edit.item] : [])));
    const conditionals = emptiedConditionals(contents.line.included.items, (item) => gone.has(item));
    return [
      ...cuts.map((edit) => (edit.kind === 'remove' ? removeWithComments(edit.item) : edit)),
      ...[...commentsLeaving(contents, moved), ...conditionals].map(remove),
    ];
  }

  /** The provided names that the unit, or a procedure in it, still mentions. */
  private used(): Set<FortranSymbol | undefined> {
    const used = new Set<FortranSymbol | undefined>();
    for (const scope of withNestedScopes(this.unit)) {
      const settledOut = scope.items.filter(
        (item): item is Statement => item.kind === 'statement' && item.dead && !this.outcomeOf(item.parent),
      );
      const head = scope.header ? [scope.header] : [];
      for (const statement of [...head, ...scope.statements, ...scope.definitions.flat(), ...settledOut]) {
        const selection = this.kept.get(statement);
        if (selection) for (const name of namesKept(statement, selection)) used.add(scope.lookup(name));
        else for (const { name } of statement.syntax.names) used.add(scope.lookup(name));
        for (const { name } of this.clauseBlocks(statement))
          for (const member of this.membersOf(name)) used.add(member);
      }
    }
    return used;
  }

  private uses(used: ReadonlySet<FortranSymbol | undefined>): Edit[] {
    const { unit } = this;
    const imports: Imported[] = [];
    for (const [symbol, from] of this.provided) {
      // A module passes on all its names, and code that we cannot see may need any.
      const needsAll = unit.kind === 'module' || unit.scope.opaque !== undefined;
      if (!needsAll && !used.has(symbol)) continue;
      const guards = needsAll ? this.lineGuards(from) : declaringGuards(symbol);
      const name = needsAll ? '*' : symbol.spelling;
      imports.push({ name, from, guard: or(...guards.map((guard) => given(guard, guardOf(unit)))) });
    }
    if (imports.length === 0) return [];
    const statements = usesFor(imports, (module) => {
      const comment = this.comments.get(module);
      this.comments.delete(module);
      return comment;
    });
    const headersEnd = unit.irregular && endOfHeaders(unit);
    if (headersEnd) return [insertAfter(headersEnd, statements)];
    const isOwn = ({ node, parent }: Statement): boolean => node.kind !== 'use' || parent === unit.start.parent;
    if (unit.scope.specification.every(isOwn)) return [placeOfUses(unit)(statements)];
    return [unit.header ? insertAfter(unit.header, statements) : insertBefore(unit.items[0], statements)];
  }

  private lineGuards(module: string): Condition[] {
    const lines = [...this.inclusions.values()].map(({ line }) => line);
    return lines.flatMap((line) => (this.outcomeOf(line)?.module === module ? [line.guard] : []));
  }

  private membersOf(block: string): FortranSymbol[] {
    return this.unit.scope.commons.get(block)?.members ?? [];
  }

  private clauseBlocks(statement: Statement): { name: string; start: number; end: number }[] {
    const { node } = statement;
    if (node.kind !== 'parallelDirective' || this.kept.has(statement)) return [];
    return node.clauses.flatMap(({ blocks }) => blocks.filter(({ name }) => this.providedBlocks.has(name)));
  }

  /** A USE brings in the members of a block, but not its name. A module's blocks are saved as they are. */
  private blockMentions(): Edit[] {
    if (this.providedBlocks.size === 0) return [];
    return withNestedScopes(this.unit).flatMap((scope) =>
      scope.statements.flatMap((statement) => {
        const { node } = statement;
        if (node.kind === 'attributeStatement' && scope === this.unit && !this.kept.has(statement)) {
          const isProvided = (item: { kind: string; name: unknown }): boolean =>
            typeof item.name === 'string' && this.providedBlocks.has(item.name);
          const list = [...node.entities, ...node.blocks].sort((a, b) => a.start - b.start);
          return node.blocks.some(isProvided) ? dropItems(statement, list, isProvided) : [];
        }
        return this.clauseBlocks(statement).map((block) => {
          const members = this.membersOf(block.name).map(({ spelling }) => spelling);
          return splice(statement, block, members.join(', '));
        });
      }),
    );
  }
}
