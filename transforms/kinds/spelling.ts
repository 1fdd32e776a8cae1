import { kindPositions, withoutKeyword, writtenType, type Unit } from '@fortlift/semantics';
import type { Apply, IntegerLiteral, RealLiteral, StarSize, Statement, TypeSpec } from '@fortlift/syntax';
import { flatText, overlapsMacro } from '../shared/text';
import type { KindNames } from './names';

/** The modern spelling of a type, or undefined if it has it already. `star` is the size on an entity or function name. */
export function respellType(
  statement: Statement,
  spec: TypeSpec,
  star: StarSize | undefined,
  unit: Unit,
  names: KindNames,
): string | undefined {
  const { keyword, kindSelector } = spec;
  const size = star ?? spec.star;
  if (overlapsMacro(statement, { start: spec.start, end: spec.start + 1 })) return undefined;
  if (keyword === 'character') {
    // f2py gives a result of assumed length ten characters, but only if it is written with a star.
    if (unit.flags.readByF2py && unit.kind === 'function') return undefined;
    const kind = kindSelector ? `, kind=${flatText(statement, kindSelector)}` : '';
    return size && `character(len=${flatText(statement, size.value)}${kind})`;
  }
  if (names.isNumeric && keyword === 'doubleprecision' && !size) return undefined;
  const isOld = size !== undefined || kindSelector?.kind === 'integer' || /^(?:double|byte)/.test(keyword);
  const type = isOld ? writtenType(spec, unit, size) : undefined;
  if (type?.kind === undefined || type.base === 'derived' || overlapsMacro(statement, spec)) return undefined;
  const kind = names.spell(type.base, type.kind);
  return kindSelector && !size && kind === String(type.kind) ? undefined : `${type.base}(${kind})`;
}

/** `1.D0` as `1.0_real64`, or undefined for a literal of the default kind or of a named one. */
export function respellLiteral(
  literal: RealLiteral | IntegerLiteral,
  unit: Unit,
  names: KindNames,
): string | undefined {
  const numbered = literal.kindParameter?.kind === 'integer' ? Number(literal.kindParameter.digits) : undefined;
  const letter = literal.kind === 'real' ? literal.letter : '';
  const kind = numbered ?? (letter === 'd' ? unit.flags.doubleBytes : letter === 'q' ? 16 : undefined);
  if (kind === undefined || names.isNumeric || (literal.kindParameter && numbered === undefined)) return undefined;
  const suffix = names.spell(literal.kind, kind);
  if (suffix === String(numbered)) return undefined;
  if (literal.kind === 'integer') return `${literal.digits}_${suffix}`;
  const [whole, fraction] = literal.mantissa.split('.') as [string, string?];
  const exponent = /^[+-]?0*$/.test(literal.exponent) ? '' : `e${literal.exponent.replace(/^\+/, '')}`;
  return `${whole || '0'}.${fraction === undefined || fraction === '' ? '0' : fraction}${exponent}_${suffix}`;
}

/** The number that gives the kind of a conversion such as `real(i, 8)`, with the name to write for it. */
export function respellKindArgument(
  { target, args }: Apply,
  unit: Unit,
  names: KindNames,
): [IntegerLiteral, string] | undefined {
  const position =
    target.kind === 'name' && Object.hasOwn(kindPositions, target.name) ? kindPositions[target.name] : undefined;
  if (position === undefined || target.kind !== 'name' || unit.lookup(target.name)?.category !== 'intrinsic')
    return undefined;
  const given = args.find((arg, index) => (arg.kind === 'keyword' ? arg.keyword.name === 'kind' : index === position));
  const number = given && withoutKeyword(given);
  if (number?.kind !== 'integer' || number.kindParameter) return undefined;
  const isReal = /^(?:real|cmplx|an?int)$/.test(target.name);
  return [number, names.spell(isReal ? 'real' : 'integer', Number(number.digits))];
}
