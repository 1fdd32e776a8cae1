import { spellType, typeOfSymbol, type FortranSymbol, type Unit } from '@fortlift/semantics';
import type { Item } from '@fortlift/syntax';
import { obstacleIn } from '../../shared/implicit/obstacles';
import { flatText } from '../../shared/text';
import { isConstruct, type Node } from '../tree';

/*
 * gfortran takes an undeclared name that it first meets in a BLOCK for a variable of that block, and does not see that
 * a name with a type is a function if only a BLOCK calls it. So such names get declarations in the unit.
 */

/** Whether every name of a unit is known, so that it can be declared. f2py takes END BLOCK for the end of the unit. */
export function allowsBlocks(unit: Unit): boolean {
  return !unit.flags.readByF2py && !unit.scope.opaque && !obstacleIn(unit);
}

interface Mentions {
  inside: Set<string>;
  outside: Set<string>;
  /** Those of `outside` that come before the first block. */
  early: Set<string>;
  hasBlock: boolean;
}

function collect(body: readonly Node[], isInside: boolean, mentions: Mentions): Mentions {
  const see = (item: Item | undefined, isWhole: boolean): void => {
    if (!item || item.kind === 'comments') return;
    for (const inner of item.included?.items ?? []) see(inner, isWhole);
    for (const { name } of item.kind === 'statement' ? item.syntax.names : []) {
      if (isInside) mentions.inside.add(name);
      else if (isWhole) mentions.outside.add(name);
      if (!mentions.hasBlock && isWhole) mentions.early.add(name);
    }
  };
  for (const node of body) {
    if (node.kind === 'plain') see(node.origin ?? node.source, node.origin !== undefined);
    if (!isConstruct(node)) continue;
    mentions.hasBlock ||= node.kind === 'block';
    see(node.selection?.head, true);
    for (const { head, body: inner } of node.arms) {
      see(head, node.kind !== 'region');
      collect(inner, isInside || node.kind === 'block', mentions);
    }
  }
  return mentions;
}

function typeTextOf(symbol: FortranSymbol): string {
  const { typeSpec, unit } = symbol;
  const type = typeOfSymbol(symbol);
  return typeSpec ? flatText(typeSpec.statement, typeSpec.node) : type ? spellType(type, unit.flags) : 'real';
}

/** `willBeTyped` says that every variable is about to get a declaration anyway. */
export function declarationsForBlocks(body: readonly Node[], unit: Unit, willBeTyped: boolean): string[] {
  if (!body.some((node) => isConstruct(node) && node.blocks > 0)) return [];
  const { inside, outside, early } = collect(body, false, {
    inside: new Set(),
    outside: new Set(),
    early: new Set(),
    hasBlock: false,
  });
  const lists = new Map<string, string[]>();
  const declare = (head: string, { spelling }: FortranSymbol): unknown =>
    lists.set(head, [...(lists.get(head) ?? []), spelling]);
  for (const symbol of unit.scope.symbols.values()) {
    const { name, category, isDummy } = symbol;
    if (symbol.imported ?? symbol.inConstruct) continue;
    const isHidden = inside.has(name) && !outside.has(name) && !symbol.has(category);
    if (isHidden && category === 'external' && (isDummy || symbol.calledAs === 'function')) declare(category, symbol);
    else if (isHidden && category === 'intrinsic' && symbol.typed) declare(category, symbol);
    else if (category === 'variable' && !willBeTyped && !unit.scope.implicitNone && !early.has(name)) {
      const isUndeclared = symbol.isImplicitlyTyped && !isDummy && !symbol.isResult && symbol.declarations.length === 0;
      if (isUndeclared && !unit.scope.specification.includes(symbol.first)) declare(typeTextOf(symbol), symbol);
    }
  }
  return [...lists].map(([head, names]) => `${head} :: ${names.join(', ')}`);
}
