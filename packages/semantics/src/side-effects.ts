import type { Statement, StatementNode } from '@fortlift/syntax';
import { actionOf } from './flow/constructs';
import { intrinsicFunctions } from './intrinsics';
import type { FortranSymbol } from './scope/symbol';
import type { Unit } from './scope/unit';
import { typeOf, typeOfSymbol } from './typing';

const HARMLESS = new Set<StatementNode['kind']>([
  'use',
  'implicit',
  'declaration',
  'attributeStatement',
  'common',
  'equivalence',
  'data',
  'include',
  'format',
  'empty',
  'assignment',
  'call',
  'ifThen',
  'elseIf',
  'else',
  'arithmeticIf',
  'do',
  'goto',
  'computedGoto',
  'continue',
  'exit',
  'cycle',
  'return',
  'selectCase',
  'case',
  'where',
  'whereConstruct',
  'elseWhere',
  'forall',
  'block',
  'end',
]);

function isHarmless({ syntax }: Statement): boolean {
  return syntax.variants.map(actionOf).every((node) => {
    const savesBlock = node.kind === 'attributeStatement' && node.attribute.name === 'save' && node.blocks.length > 0;
    const isAlternate = node.kind === 'return' && node.value !== undefined;
    return HARMLESS.has(node.kind) && !savesBlock && !isAlternate && syntax.macros.length === 0;
  });
}

const PLAIN_ATTRIBUTE = /^(?:save|parameter|external|intrinsic|optional|value|contiguous)$/;

function isPlain(symbol: FortranSymbol): boolean {
  const { category, name, calledAs, attributes, imported } = symbol;
  if (category === 'intrinsic') {
    const known = intrinsicFunctions.get(name);
    return calledAs === 'subroutine' ? name === 'mvbits' : known?.standard === true || known?.behaviour === 'elemental';
  }
  if (category === 'unknown' || (symbol.isDummy && symbol.isProcedure)) return false;
  const type = typeOfSymbol(symbol);
  // A derived type may bring a finaliser or an assignment with it.
  if (type?.base === 'derived' || (symbol.isResult && type?.length === '*')) return false;
  return imported ? !imported.attributes.includes('volatile') : attributes.every((one) => PLAIN_ATTRIBUTE.test(one));
}

/**
 * Whether a procedure is made of nothing but what a PURE one may have: no input or output, STOP, pointer, directive or
 * dummy procedure. What it writes, saves and calls is still to be seen.
 */
export function isFreeOfEffects(unit: Unit): boolean {
  const { signature, scope, entries, interfaces, definitions, statements } = unit;
  if (!signature || signature.dummies.some(({ kind }) => kind === 'star')) return false;
  if (entries.length + interfaces.length + definitions.length + scope.overloads.length > 0 || scope.savesAll)
    return false;
  if (!statements.every(isHarmless)) return false;
  const named = unit.host
    ? statements.flatMap(({ syntax }) => syntax.names.flatMap(({ name }) => unit.lookup(name) ?? []))
    : [];
  return [...scope.symbols.values(), ...named].every(isPlain);
}

/** Whether a statement stops the program or uses an external file, in every build. */
export function talks({ node, guard, sentinel }: Statement, unit: Unit): boolean {
  const action = actionOf(node);
  if ((action.kind !== 'stop' && action.kind !== 'io') || sentinel || guard !== unit.start.guard) return false;
  const file = action.kind === 'io' ? action.specifiers.find(({ name }) => name === 'unit')?.value : undefined;
  return !file || file.kind === 'star' || typeOf(file, unit)?.base === 'integer';
}
