import type { SourceModel, Unit } from '@fortlift/semantics';
import { macrosTested, type Condition, type Directive, type Item } from '@fortlift/syntax';

/** A preprocessor line that a module needs, because it defines a macro in the module's declarations. Plain data. */
export interface PreambleLine {
  text: string;
  guard: Condition;
  /** Whether it stands within the unit, and so after the place of a module in the same file. */
  isInUnit: boolean;
}

export interface Preamble {
  lines: PreambleLine[];
  /** Equal for two units in which the macros mean the same. */
  signature: string;
  /** The macros that the unit defines itself. */
  late: string[];
}

const wordsOf = (text: string): string[] => text.match(/[A-Za-z_]\w*/g) ?? [];

const isDefinition = (item: Item): item is Directive =>
  item.kind === 'directive' && !item.dead && (item.name === 'define' || item.name === 'undef');

function holdsCode(item: Item): boolean {
  return item.kind === 'statement' || (item.kind === 'directive' && (item.included?.items.some(holdsCode) ?? false));
}

/** The outermost #include that brings in a definition and no code; else the definition. */
function carrierOf(definition: Directive): Directive {
  let carrier = definition;
  while (carrier.parent?.kind === 'directive' && !holdsCode(carrier.parent)) carrier = carrier.parent;
  return carrier;
}

/** What defines these macros for a unit, and the macros that those need in turn. */
export function preambleOf(model: SourceModel, unit: Unit, macros: ReadonlySet<string>): Preamble {
  if (macros.size === 0) return { lines: [], signature: '', late: [] };
  const { items } = model;
  const start = items.indexOf(unit.start);
  const all = items.slice(0, items.indexOf(unit.scope.specification.at(-1) ?? unit.end));
  const definitions = all.filter(isDefinition);
  const wanted = new Set(macros);
  for (const macro of wanted) {
    for (const { argument, guard } of definitions) {
      if (argument.startsWith(macro) && wordsOf(argument)[0] === macro)
        for (const word of [...wordsOf(argument), ...macrosTested(guard)]) wanted.add(word);
    }
  }
  const needed = definitions.filter(({ argument }) => wanted.has(wordsOf(argument)[0]));
  const isInUnit = (item: Item): boolean => all.includes(item, start);
  return {
    lines: [...new Set(needed.map(carrierOf))].map((line) => ({
      text: line.text,
      guard: line.guard,
      isInUnit: isInUnit(line),
    })),
    signature: [...new Set(needed.map(({ name, argument }) => `${name} ${argument}`))].join('\n'),
    late: needed.filter(isInUnit).map(({ argument }) => wordsOf(argument)[0]),
  };
}
