import { codeUnits, defineCodemod, type MessageData } from '@fortlift/engine';
import { addTo, positionAt, programsBySource, spellType, storageOf, typeOfSymbol } from '@fortlift/semantics';
import type { Position, Unit } from '@fortlift/semantics';
import { hasInnerDirectives } from '../shared/text';

interface Member {
  name: string;
  type: string;
  offset: number;
  bytes: number;
  isScalar: boolean;
}

/** One way to divide a block, with the units of one source that do so. */
interface Layout {
  block: string;
  members: Member[];
  bytes: number;
  at: Position;
  count: number;
}

type Id = 'size' | 'type' | 'order';

/** Those that are the same in every configuration. */
function layoutsOf(unit: Unit): Layout[] {
  if (unit.scope.commons.size === 0 || unit.scope.opaque) return [];
  return storageOf(unit).flatMap(({ common, slots }) => {
    const block = common === undefined ? undefined : unit.scope.commons.get(common);
    const first = block?.statements[0];
    if (!block || !first || block.statements.some((one) => one.guard !== first.guard || hasInnerDirectives(one)))
      return [];
    const members = slots.slice(0, block.members.length).flatMap(({ symbol, offset, bytes }) => {
      const type = typeOfSymbol(symbol);
      if (!type || offset === undefined || bytes === undefined) return [];
      // Complex numbers are pairs of reals, and strings runs of characters.
      const stored = type.base === 'complex' ? { ...type, base: 'real' as const } : type;
      const spelled = type.base === 'character' ? 'character' : spellType(stored, unit.flags);
      return [{ name: symbol.name, type: spelled, offset, bytes, isScalar: symbol.rank === 0 }];
    });
    const bytes = slots.reduce((most, slot) => Math.max(most, (slot.offset ?? 0) + (slot.bytes ?? 0)), 0);
    return members.length < block.members.length
      ? []
      : [{ block: block.name, members, bytes, at: positionAt(first), count: 1 }];
  });
}

const keyOf = ({ block, members, bytes }: Layout): string =>
  `${block} ${bytes} ${members.map(({ name, type, offset }) => `${name} ${type} ${offset}`).join()}`;

/** Each layout once, with the counts added up. */
function merged(layouts: readonly Layout[], keyFor: (layout: Layout) => string): Layout[] {
  const distinct = new Map<string, Layout>();
  for (const layout of layouts) {
    const known = distinct.get(keyFor(layout));
    distinct.set(keyFor(layout), known ? { ...known, count: known.count + layout.count } : layout);
  }
  return [...distinct.values()];
}

/** Dividing the same types in another way is no disagreement, and blank COMMON may have any length. */
function disagreement(one: Layout, usual: Layout): [Id, MessageData] | undefined {
  const byName = new Map(usual.members.map((member) => [member.name, member]));
  const endOf = ({ offset, bytes }: Member): number => offset + bytes;
  let index = 0;
  for (const member of one.members) {
    const namesake = byName.get(member.name);
    if (namesake && namesake.offset !== member.offset && member.isScalar && namesake.isScalar)
      return ['order', { name: member.name, here: member.offset, there: namesake.offset }];
    while (index < usual.members.length && endOf(usual.members[index]) <= member.offset) index++;
    for (let next = index; next < usual.members.length && usual.members[next].offset < endOf(member); next++) {
      const { name, type } = usual.members[next];
      if (type !== member.type) return ['type', { name: member.name, here: member.type, other: name, there: type }];
    }
  }
  return one.block !== '' && one.bytes !== usual.bytes ? ['size', { here: one.bytes, there: usual.bytes }] : undefined;
}

export const commonLayout = defineCodemod<Layout[], never, Id>({
  id: 'common-layout',
  summary: 'Declarations of a COMMON block that disagree.',
  stage: 'features',
  reportsOnly: true,
  messages: {
    size: { text: '/{block}/ has {here} bytes here, and {there} elsewhere' },
    type: { text: 'in /{block}/, {name} is {here}, and shares its storage with {other}, which is {there}' },
    order: { text: 'in /{block}/, {name} starts at byte {here} here, and at byte {there} elsewhere' },
  },

  summarise({ model }) {
    const layouts = codeUnits(model).flatMap(layoutsOf);
    return layouts.length > 0 ? merged(layouts, keyOf) : undefined;
  },

  decide(context) {
    if (context.facts.size === 0) return new Map<string, never>();
    const programs = programsBySource(context.link);
    const groups = new Map<string, Layout[]>();
    const keys = new Map<Layout, string>();
    for (const [path, layouts] of context.facts) {
      for (const layout of layouts) {
        keys.set(layout, keyOf(layout));
        for (const program of programs.get(path) ?? []) addTo(groups, `${program} ${layout.block}`, layout);
      }
    }
    for (const group of groups.values()) {
      const [usual, ...others] = merged(group, (layout) => keys.get(layout) ?? '').sort((a, b) => b.count - a.count);
      for (const one of others) {
        const found = disagreement(one, usual);
        const related = [{ at: usual.at, message: 'the other declaration' }];
        if (found) context.finding(found[0], one.at, { block: one.block, ...found[1] }, related);
      }
    }
    return new Map<string, never>();
  },
});
