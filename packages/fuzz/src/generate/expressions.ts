/**
 * Expressions without side effects, which can neither overflow nor round differently when optimised.
 * Every stored number and every `small` value is below 1000 in magnitude; a `wide` one is at most a product and a sum
 * of those. Only correctly rounded intrinsics appear: a compiler folds SIN more exactly than its library computes it.
 */
import type { Scope } from './scope';
import { literal, NUMERIC_TYPES } from './variables';
import type { NumericType, Type, Variable } from './variables';

const SPECIFIC_NAMES = {
  ABS: { integer: 'IABS', real: 'ABS', double: 'DABS' },
  MAX: { integer: 'MAX0', real: 'AMAX1', double: 'DMAX1' },
  MIN: { integer: 'MIN0', real: 'AMIN1', double: 'DMIN1' },
  MOD: { integer: 'MOD', real: 'AMOD', double: 'DMOD' },
  SIGN: { integer: 'ISIGN', real: 'SIGN', double: 'DSIGN' },
  DIM: { integer: 'IDIM', real: 'DIM', double: 'DDIM' },
  SQRT: { integer: 'SQRT', real: 'SQRT', double: 'DSQRT' },
  INT: { integer: 'INT', real: 'IFIX', double: 'IDINT' },
  NINT: { integer: 'NINT', real: 'NINT', double: 'IDNINT' },
  REAL: { integer: 'FLOAT', real: 'REAL', double: 'SNGL' },
} as const;

const MODULUS = { integer: '997', real: '97.3', double: '97.3D0' } as const;
const ABOVE_ONE = { integer: '3', real: '1.7', double: '1.7D0' } as const;

/** A reference by generic or specific name. Where the unit has taken both, the first argument stands alone. */
function intrinsic(scope: Scope, generic: keyof typeof SPECIFIC_NAMES, type: NumericType, ...args: string[]): string {
  const specific = SPECIFIC_NAMES[generic][type];
  const name = scope.hasName(generic) || scope.project.uses('specific-intrinsics', 70) ? specific : generic;
  return scope.hasName(name) ? args[0] : `${name}(${args.join(', ')})`;
}

export function numericType(scope: Scope): NumericType {
  return scope.random.pick(['integer', ...NUMERIC_TYPES]);
}

/** An integer from 0 to count - 1 that depends on the program's state. */
export function below(scope: Scope, count: number): string {
  const scalars = scope.variables.filter(({ type, bounds }) => type === 'integer' && !bounds.length);
  return `MOD(${intrinsic(scope, 'ABS', 'integer', scope.random.pick(scalars).name)}, ${count})`;
}

/** The variable, or one of its elements. */
export function reference(scope: Scope, { name, bounds }: Variable): string {
  const subscripts = bounds.map(({ low, extent }) =>
    scope.random.chance(65) ? `${scope.random.int(low, low + extent - 1)}` : `${low} + ${below(scope, extent)}`,
  );
  return bounds.length ? `${name}(${subscripts.join(',')})` : name;
}

export function atom(scope: Scope, type: Type): string {
  const candidates = scope.variables.filter((variable) => variable.type === type);
  if (!candidates.length || scope.random.chance(20)) return literal(scope.random, type);
  return reference(scope, scope.random.pick(candidates));
}

function conversion(scope: Scope, type: NumericType): string {
  const { random } = scope;
  if (type === 'double') return `DBLE(${atom(scope, random.pick(['integer', 'real']))})`;
  const specific = scope.project.uses('specific-intrinsics', 30);
  if (type === 'real') {
    if (specific) return `AMAX0(${atom(scope, 'integer')}, ${atom(scope, 'integer')})`;
    const from = random.pick(['integer', 'double'] as const);
    return intrinsic(scope, 'REAL', from, atom(scope, from));
  }
  if (specific) return `MIN1(${atom(scope, 'real')}, ${atom(scope, 'real')})`;
  const from = random.pick(['real', 'double'] as const);
  return intrinsic(scope, scope.hasName('NINT') || random.chance(50) ? 'INT' : 'NINT', from, atom(scope, from));
}

export function small(scope: Scope, type: NumericType): string {
  const { random } = scope;
  if (random.chance(60)) return atom(scope, type);
  const operand = (): string => atom(scope, type);
  const magnitude = (): string => intrinsic(scope, 'ABS', type, operand());
  const canTakeRoot = type === 'double' || (type === 'real' && !scope.hasName('ABS'));
  const functions = scope.statementFunctions.filter((candidate) => candidate.type === type);
  const statementFunction = (): string => {
    const { name, parameters } = random.pick(functions);
    return `${name}(${parameters.map((parameter) => atom(scope, parameter)).join(', ')})`;
  };
  return random.oneOf(
    magnitude,
    () => `(-${operand()})`,
    () => conversion(scope, type),
    // A constant second argument: which of +0 and -0 is the greater is left to the compiler.
    () => intrinsic(scope, random.pick(['MAX', 'MIN']), type, operand(), ABOVE_ONE[type]),
    () => intrinsic(scope, 'SIGN', type, operand(), `${operand()} - ${ABOVE_ONE[type]}`),
    () => intrinsic(scope, 'DIM', type, magnitude(), ABOVE_ONE[type]),
    canTakeRoot && ((): string => intrinsic(scope, 'SQRT', type, magnitude())),
    functions.length > 0 && statementFunction,
    functions.length > 0 && statementFunction,
  );
}

/** The first operand has the type asked for; the others may have a narrower one. */
export function wide(scope: Scope, type: NumericType): string {
  const { random } = scope;
  const other = (): string =>
    small(scope, random.chance(70) ? type : random.pick(NUMERIC_TYPES.slice(0, NUMERIC_TYPES.indexOf(type) + 1)));
  const first = small(scope, type);
  return random.oneOf(
    () => `${first} + ${other()}`,
    () => `${first} - ${other()}`,
    () => `${first}*${other()} + ${other()}`,
    () => `${first} - (${other()} - ${other()})`,
    () => `${first}/${ABOVE_ONE[type]} - ${other()}`,
    () => `-${first}**2 + ${other()}`,
  );
}

/** A number that may be stored, and is never a bare variable. */
export function bounded(scope: Scope, type: NumericType): string {
  return intrinsic(scope, 'MOD', type, wide(scope, type), MODULUS[type]);
}

export function condition(scope: Scope): string {
  const { random } = scope;
  const comparison = (type = numericType(scope)): string =>
    `${small(scope, type)} ${random.pick(['.LT.', '.LE.', '.GT.', '.GE.', '.NE.'])} ${small(scope, type)}`;
  return random.oneOf(
    comparison,
    comparison,
    () => `${below(scope, random.int(2, 3))} .EQ. 0`,
    () => `.NOT. ${comparison()}`,
    () => `${comparison()} ${random.pick(['.AND.', '.OR.', '.EQV.', '.NEQV.'])} ${atom(scope, 'logical')}`,
    () => `${comparison()} .OR. ${comparison()} .AND. ${comparison()}`,
    scope.project.has('characters') && ((): string => `${atom(scope, 'character')} .LT. ${atom(scope, 'character')}`),
  );
}

/** A right-hand side for the variable, often of another numeric type. */
export function valueFor(scope: Scope, target: Variable): string {
  if (target.type === 'logical') return condition(scope);
  if (target.type !== 'character') return bounded(scope, scope.random.chance(75) ? target.type : numericType(scope));
  const others = scope.variables.filter(({ type, name }) => type === 'character' && name !== target.name);
  const text = literal(scope.random, 'character');
  return others.length ? `${scope.random.pick(others).name}(2:3) // ${text}` : text;
}
