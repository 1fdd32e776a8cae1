import { splice, type Edit } from '@fortlift/engine';
import { resultOf, type Unit } from '@fortlift/semantics';
import { declareLocals } from '../declarations';
import { lengthNeedsBody } from '../headers';
import { typeTextOf } from '../type-text';

/** Whether the type in a function's header can become a declaration, after all the others. */
export function canMoveHeaderType(unit: Unit): boolean {
  const { header } = unit;
  return resultOf(unit)?.declarations.length === 0 && header?.syntax.variants.length === 1 && !header.parent;
}

/** `CHARACTER*(N) FUNCTION F` gets its type after the declaration of N. */
export function headerTypeEdits(unit: Unit): Edit[] {
  const { header, signature } = unit;
  const result = lengthNeedsBody(unit) && canMoveHeaderType(unit) ? resultOf(unit) : undefined;
  if (!header || !signature?.type || !result) return [];
  const { start, end } = signature.type;
  const blanks = /^[ \t]*/.exec(header.text.slice(end))?.[0].length ?? 0;
  return [
    splice(header, { start, end: end + blanks }, ''),
    ...(signature.star ? [splice(header, signature.star, '')] : []),
    ...declareLocals(unit, [`${typeTextOf(result)} :: ${result.spelling}`]),
  ];
}
