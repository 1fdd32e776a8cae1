import type { Unit } from '@fortlift/semantics';
import { withHeadings } from '../shared/headings';
import { listed } from '../shared/text';
import { adjustUnits } from './adjust';
import { Arrangement } from './arrange';
import type { Context, Decision, LooseModule, Part } from './decision';
import { importEdits } from './imports';
import { interfaceBlock } from './interface-body';
import { ModuleHead } from './module-head';

function unitsOf(context: Context, keys: readonly string[]): Unit[] {
  const wanted = new Set(keys);
  return context.model.units.filter(({ key }) => wanted.has(key));
}

/** Whether units change places. They are copied then, and a copy does not get the insertions of its own batch. */
function movesUnits({ model }: Context, { parts, separate }: Decision): boolean {
  if (separate.length > 0 || parts.some(({ stem }) => stem !== undefined)) return true;
  return parts.some(({ members }) => members.some((key, index) => model.units[index].key !== key));
}

function arrange(context: Context, { parts, separate }: Decision, heads: ReadonlyMap<Part, ModuleHead>): void {
  const arrangement = new Arrangement(context, separate);
  for (const part of parts) {
    const head = heads.get(part);
    if (head) head.members = unitsOf(context, part.members);
    const others = unitsOf(context, part.others);
    if (part.stem !== undefined) arrangement.extract(part.stem, head, others);
    else if (head) arrangement.wrap(head, others);
  }
  arrangement.addSubmodules();
  arrangement.dropEmptyConditionals();
  const first = parts.find(({ module }) => module);
  const [named] = unitsOf(
    context,
    first?.members ?? [...parts.flatMap(({ others }) => others), ...separate.map(({ key }) => key)],
  );
  const module = first?.module ?? separate.at(0)?.module;
  context.change(module ? 'move' : 'split', named.start, arrangement.edits, {
    names: listed(first?.members ?? [named.name]),
    module: module ?? '',
  });
}

function declareLoosely(context: Context, { stem, module, bodies }: LooseModule): void {
  const heading = [
    '! These procedures stay external, because their calls do not all agree with them.',
    '! A dummy that is type(*) here gets arguments of more than one type or rank.',
  ];
  const block = interfaceBlock(bodies, context.flags);
  context.createFile({
    stem,
    items: [{ lines: heading }, `module ${module}`, 'implicit none', ...block, `end module ${module}`],
  });
}

export function rewrite(context: Context): void {
  const { decision } = context;
  if (!decision) return;
  const { units: plans, parts, separate } = decision;
  if (decision.loose) declareLoosely(context, decision.loose);
  adjustUnits(context, plans);
  const heads = new Map(
    parts.flatMap((part) =>
      part.module ? [[part, new ModuleHead(context, part, unitsOf(context, part.members), plans)] as const] : [],
    ),
  );
  const described = new Map([...heads.values()].flatMap((head) => [...head.described]));
  const shields = new Map(
    [...heads.values()].flatMap((head) => head.members.map((member) => [member, head.editsFor(member)] as const)),
  );
  for (const unit of context.model.units) {
    const plan = plans.get(unit.key);
    const edits = [
      ...(plan ? importEdits(context, unit, plan, described.get(unit) ?? new Map()) : []),
      ...(shields.get(unit) ?? []),
    ];
    context.change('use', unit.start, withHeadings(unit, edits), { unit: unit.name || 'the main program' });
  }
  if (parts.length + separate.length === 0) return;
  if (movesUnits(context, decision)) context.refresh();
  arrange(context, decision, heads);
}
