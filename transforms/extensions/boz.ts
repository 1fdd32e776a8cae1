import { typeOf, type FortranType } from '@fortlift/semantics';
import type { BozLiteral, BuildFlags, Statement } from '@fortlift/syntax';
import { pairedValues, respellRuns } from '../shared/data-runs';
import { flatText } from '../shared/text';
import { respell, stays, type Fix, type Surroundings } from './fix';

const PREFIXES = { b: '0b', o: '0o', z: '0x', x: '0x' };

export function bitsOf({ letter, digits }: BozLiteral): bigint | undefined {
  const isValid = (letter === 'b' ? /^[01]+$/ : letter === 'o' ? /^[0-7]+$/ : /^[\da-f]+$/i).test(digits);
  return isValid ? BigInt(PREFIXES[letter] + digits) : undefined;
}

/** The constant as the standard spells it. */
export function standardBoz(statement: Statement, node: BozLiteral): string {
  return node.postfix || node.letter === 'x'
    ? `${node.letter === 'x' ? 'z' : node.letter}'${node.digits}'`
    : flatText(statement, node);
}

/** The shortest decimal constant with exactly these bits. Compilers differ on subnormal ones. */
function decimalFor(bits: bigint, kind: number | undefined, flags: BuildFlags): string | undefined {
  if (kind !== 4 && kind !== 8) return undefined;
  const view = new DataView(new ArrayBuffer(8));
  view.setBigUint64(0, BigInt.asUintN(8 * kind, bits));
  const value = kind === 4 ? view.getFloat32(4) : view.getFloat64(0);
  const isNormal = Number.isFinite(value) && Math.abs(value) >= (kind === 4 ? 2 ** -126 : 2 ** -1022);
  if (!isNormal && bits !== 0n) return undefined;
  let digits = 1;
  const read = (text: string): number => (kind === 4 ? Math.fround(Number(text)) : Number(text));
  while (read(value.toExponential(digits)) !== value) digits++;
  return (
    value.toExponential(digits).replace(/e\+?/, 'e').replace(/e0$/, '') + (kind === flags.realBytes ? '' : `_${kind}`)
  );
}

/** The standard lets DATA give a BOZ constant to an integer only. */
export function bozInData(statement: Statement, { unit }: Surroundings): Fix[] {
  return pairedValues(statement, unit).flatMap(({ value, runs }) => {
    const node = value.value;
    if (node.kind !== 'boz') return [];
    const spell = (type: FortranType | undefined): string | undefined => {
      const bits = bitsOf(node);
      if (type?.base === 'integer') return standardBoz(statement, node);
      return type?.base === 'real' && bits !== undefined ? decimalFor(bits, type.kind, unit.flags) : undefined;
    };
    const texts = runs?.map(({ objects }) => spell(typeOf(objects[0], unit))).filter((text) => text !== undefined);
    if (!runs || texts?.length !== runs.length)
      return [
        stays(
          statement,
          'a BOZ constant in DATA that is neither an integer nor an ordinary real',
          'give the variable an initialiser with `real` or `transfer`',
        ),
      ];
    return respell(statement, 'a BOZ constant', respellRuns(statement, value, runs, texts));
  });
}
