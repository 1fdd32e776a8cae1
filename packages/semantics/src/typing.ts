import { implies, or, type Apply, type Binary, type Expression, type StarSize, type TypeSpec } from '@fortlift/syntax';
import { evaluateInteger } from './constants';
import { intrinsicFunctions, kindPositions } from './intrinsics';
import { meaningOf, withoutKeyword } from './references';
import type { FortranSymbol } from './scope/symbol';
import type { Unit } from './scope/unit';
import { baseByLetter, defaultType, promoted, type FortranType } from './types';

/** `star` is the size that an entity or function name carries, which overrides that of the type. */
export function typeOfSpec(
  spec: TypeSpec,
  unit: Unit,
  star: StarSize | undefined = spec.star,
): FortranType | undefined {
  const type = writtenType(spec, unit, star);
  return type && (star ?? spec.kindSelector) ? promoted(type, unit.flags) : type;
}

/** As `typeOfSpec`, but before flags such as -freal-4-real-8 replace a kind that is written out. */
export function writtenType(
  spec: TypeSpec,
  unit: Unit,
  star: StarSize | undefined = spec.star,
): FortranType | undefined {
  const { keyword, inner } = spec;
  const { flags } = unit;
  switch (keyword) {
    case 'doubleprecision':
      return { base: 'real', kind: flags.doubleBytes };
    case 'doublecomplex':
      return { base: 'complex', kind: flags.doubleBytes };
    case 'byte':
      return { base: 'integer', kind: 1 };
    case 'enumerator':
      return { base: 'integer', kind: 4 };
    case 'character': {
      const selector = star?.value ?? spec.lengthSelector;
      const length = !selector ? 1 : selector.kind === 'star' ? '*' : evaluateInteger(selector, unit);
      return { base: keyword, kind: spec.kindSelector ? evaluateInteger(spec.kindSelector, unit) : 1, length };
    }
    case 'integer':
    case 'real':
    case 'complex':
    case 'logical': {
      if (!star)
        return spec.kindSelector
          ? { base: keyword, kind: evaluateInteger(spec.kindSelector, unit) }
          : defaultType(keyword, flags);
      const bytes = evaluateInteger(star.value, unit);
      return { base: keyword, kind: keyword === 'complex' && bytes !== undefined ? bytes / 2 : bytes };
    }
    default: {
      if (inner?.kind === 'typeSpec') return typeOfSpec(inner, unit);
      const named = inner?.kind === 'name' ? unit.lookup(inner.name) : undefined;
      if (keyword === 'procedure') return named && typeOfSymbol(named);
      return { base: 'derived', kind: undefined, name: named?.imported?.name ?? named?.name };
    }
  }
}

/** The variable that holds the result of a function, or of one of its entries. */
export function resultOf(unit: Unit, name = unit.name): FortranSymbol | undefined {
  const entries = unit.entries.flatMap(({ node }) => (node.kind === 'entry' ? [node] : []));
  const header = entries.find((entry) => entry.name.name === name) ?? unit.signature;
  return header && unit.kind === 'function' ? unit.scope.symbols.get((header.result ?? header.name).name) : undefined;
}

/** What all configurations, or all compilers, agree on. */
function agreed([type, ...others]: (FortranType | undefined)[]): FortranType | undefined {
  if (!type || others.some((other) => other?.base !== type.base)) return undefined;
  const isSame = others.every(
    (other) => other?.kind === type.kind && other?.length === type.length && other?.name === type.name,
  );
  return isSame ? type : { base: type.base, kind: type.base === 'character' ? 1 : undefined };
}

/** The type that the IMPLICIT rules of each configuration, or the default rule, give a name. */
function implicitTypeOf({ name, unit }: FortranSymbol): FortranType | undefined {
  const byDefault = defaultType(baseByLetter(name), unit.flags);
  const rule = unit.scope.implicitRules.get(name[0]);
  if (!rule) return byDefault;
  const { guard, syntax } = rule.statement;
  if (syntax.variants.length === 1 && implies(unit.start.guard, guard)) return typeOfSpec(rule.node, unit);
  const rules = [unit, unit.host ?? []].flat().flatMap(({ statements }) =>
    statements.flatMap((statement) =>
      statement.syntax.variants
        .flatMap((variant) => (variant.kind === 'implicit' ? variant.rules : []))
        .filter(({ letters }) => letters.includes(name[0]))
        .map(({ type }) => ({ guard: statement.guard, type: typeOfSpec(type, unit) })),
    ),
  );
  const isCovered = implies(unit.start.guard, or(...rules.map((one) => one.guard)));
  return agreed([...rules.map(({ type }) => type), ...(isCovered ? [] : [byDefault])]);
}

/** The value of a constant that `PARAMETER N = 1`, without parentheses, defines. */
export function typelessValueOf({ value }: FortranSymbol): Expression | undefined {
  const node = value?.statement.node;
  return node?.kind === 'attributeStatement' && node.attribute.detail === 'typeless' ? value?.node : undefined;
}

function givenType(symbol: FortranSymbol): FortranType | undefined {
  const { unit, typeSpec, category } = symbol;
  if (symbol.imported) return symbol.imported.type;
  if (symbol.procedure) {
    const result = resultOf(symbol.procedure, symbol.name);
    return result && typeOfSymbol(result);
  }
  if (symbol.selector) return symbol.varies ? undefined : typeOf(symbol.selector.node, unit);
  if (symbol.has('crayPointer') && !symbol.typed) return { base: 'integer', kind: undefined };
  if (!symbol.typed && !symbol.isImplicitlyTyped && category !== 'external') return undefined;
  if (symbol.calledAs === 'subroutine') return undefined;
  // What we cannot see may declare it, or hold an IMPLICIT statement.
  if (!symbol.typed && (unit.scope.opaque || (!typeSpec && unit.scope.implicitNone))) return undefined;
  if (!symbol.typed) {
    const constant = typelessValueOf(symbol);
    if (!constant) return implicitTypeOf(symbol);
    // Intel's compiler gives it the type of its value, and GNU's that of its first letter.
    const type = typeOf(constant, unit);
    return unit.scope.implicitNone || type?.base === 'character' ? type : agreed([type, implicitTypeOf(symbol)]);
  }
  if (!typeSpec) return undefined;
  const { statement, node } = typeSpec;
  const star =
    statement === unit.header
      ? unit.signature?.star
      : symbol.declarations.find((one) => one.statement === statement)?.node.star;
  const type = typeOfSpec(node, unit, star ?? node.star);
  if (!symbol.varies) return type;
  const others = symbol.declarations.flatMap((one) =>
    one.statement.syntax.variants.flatMap((variant) =>
      variant.kind === 'declaration' ? [typeOfSpec(variant.type, unit, one.node.star ?? variant.type.star)] : [],
    ),
  );
  const headers = statement === unit.header ? statement.syntax.variants : [];
  const results = headers.map((one) => (one.kind === 'function' && one.type ? typeOfSpec(one.type, unit) : undefined));
  return agreed([type, ...others, ...results]);
}

/** The type that its unit gives a symbol, whatever a construct makes of the name. */
export function declaredType(symbol: FortranSymbol): FortranType | undefined {
  const type = givenType(symbol);
  return symbol.untypedWhere === undefined ? type : agreed([type, implicitTypeOf(symbol)]);
}

/** Undefined where the symbol has no type, or we cannot know it. */
export function typeOfSymbol(symbol: FortranSymbol): FortranType | undefined {
  if (symbol.knownType === null) {
    // Stops `real(kind(x)) x`.
    symbol.knownType = undefined;
    symbol.knownType = symbol.isAmbiguous ? undefined : declaredType(symbol);
  }
  return symbol.knownType;
}

const ORDER = ['integer', 'real', 'complex'];

/** The type of an arithmetic operation on these two. */
function wider(left: FortranType | undefined, right: FortranType | undefined): FortranType | undefined {
  if (!left || !right) return undefined;
  if (right.base === 'boz' || right.base === 'hollerith') return left;
  if (left.base === 'boz' || left.base === 'hollerith') return right;
  if (left.base !== right.base && (!ORDER.includes(left.base) || !ORDER.includes(right.base))) return undefined;
  if (left.base === 'derived') return undefined;
  if (left.base !== right.base && (left.base === 'integer' || right.base === 'integer'))
    return left.base === 'integer' ? right : left;
  const kind = left.kind === undefined || right.kind === undefined ? undefined : Math.max(left.kind, right.kind);
  return { base: ORDER.indexOf(left.base) > ORDER.indexOf(right.base) ? left.base : right.base, kind };
}

function operationType(
  operator: string,
  left: FortranType | undefined,
  right: FortranType | undefined,
  unit: Unit,
): FortranType | undefined {
  if (operator === '//') {
    const length =
      typeof left?.length === 'number' && typeof right?.length === 'number' ? left.length + right.length : undefined;
    return { base: 'character', kind: 1, length };
  }
  if (/^[<>=]|^\/=/.test(operator)) return left?.base === 'derived' ? undefined : defaultType('logical', unit.flags);
  return /^\.(?!(?:and|or|xor|n?eqv)\.)/.test(operator) ? undefined : wider(left, right);
}

function binaryType(node: Binary, unit: Unit): FortranType | undefined {
  // A long sum leans left, and may be deeper than the stack.
  const chain = [node];
  for (let left = node.left; left.kind === 'binary'; left = left.left) chain.push(left);
  const first = typeOf(chain[chain.length - 1].left, unit);
  return chain.reduceRight(
    (type, { operator, right }) => operationType(operator, type, typeOf(right, unit), unit),
    first,
  );
}

function intrinsicType(name: string, args: Expression[], unit: Unit): FortranType | undefined {
  const rule = intrinsicFunctions.get(name)?.result;
  const { flags } = unit;
  const argument = (index: number): FortranType | undefined =>
    index < args.length ? typeOf(args[index], unit) : undefined;
  if (name === 'transfer') return argument(1);
  const named = args.find((arg) => arg.kind === 'keyword' && arg.keyword.name === 'kind');
  const positional = args.at(kindPositions[name] ?? args.length);
  const selector = named ?? (positional?.kind === 'keyword' ? undefined : positional);
  const first = rule === 'first' || rule === 'part' || name === 'real' ? argument(0) : undefined;
  let type: FortranType | undefined;
  if (rule === 'first')
    type = first?.base === 'character' && !name.startsWith('adjust') ? { ...first, length: undefined } : first;
  else if (rule === 'widest') type = args.slice(1).reduce((so, arg) => wider(so, typeOf(arg, unit)), argument(0));
  else if (rule === 'part' || first?.base === 'complex')
    type = first?.base === 'complex' ? { base: 'real', kind: first.kind } : first;
  else if (name === 'real' && !first) type = { base: 'real', kind: undefined };
  else if (rule === 'double' || rule === 'doubleComplex')
    type = { base: rule === 'double' ? 'real' : 'complex', kind: flags.doubleBytes };
  else if (rule === 'character' && !name.endsWith('char')) type = { base: rule, kind: 1 };
  else if (rule && rule !== 'unknown') type = defaultType(rule, flags);
  return type && selector ? { ...type, kind: evaluateInteger(withoutKeyword(selector), unit) } : type;
}

function applyType(node: Apply, unit: Unit): FortranType | undefined {
  const meaning = meaningOf(node, unit);
  if (meaning === 'intrinsic' && node.target.kind === 'name') return intrinsicType(node.target.name, node.args, unit);
  const type = typeOf(node.target, unit);
  const [range] = node.args;
  if (meaning !== 'substring' || range.kind !== 'range') return type;
  const lower = range.lower ? evaluateInteger(range.lower, unit) : 1;
  const upper = range.upper ? evaluateInteger(range.upper, unit) : type?.length;
  const length = lower !== undefined && typeof upper === 'number' ? Math.max(0, upper - lower + 1) : undefined;
  return { base: 'character', kind: 1, length };
}

/** Undefined where we cannot know: components of derived types, generic functions, names from outside the project. */
export function typeOf(expression: Expression, unit: Unit): FortranType | undefined {
  const { flags } = unit;
  switch (expression.kind) {
    case 'name': {
      const symbol = unit.lookup(expression.name);
      return symbol && typeOfSymbol(symbol);
    }
    case 'integer':
    case 'logical':
    case 'real': {
      const base = expression.kind;
      if (expression.kindParameter)
        return promoted({ base, kind: evaluateInteger(expression.kindParameter, unit) }, flags);
      const letter = expression.kind === 'real' ? expression.letter : '';
      return letter === 'd' || letter === 'q'
        ? { base, kind: letter === 'd' ? flags.doubleBytes : 16 }
        : defaultType(base, flags);
    }
    case 'string': {
      const length = flags.backslash && expression.value.includes('\\') ? undefined : expression.value.length;
      return {
        base: 'character',
        kind: expression.kindParameter ? evaluateInteger(expression.kindParameter, unit) : 1,
        length,
      };
    }
    case 'hollerith':
      return { base: 'hollerith', kind: undefined, length: expression.value.length };
    case 'boz':
      return { base: 'boz', kind: undefined };
    case 'macro':
      return expression.base && { ...defaultType(expression.base, flags), length: undefined };
    case 'complex': {
      const parts = wider(typeOf(expression.real, unit), typeOf(expression.imaginary, unit));
      return parts?.base === 'integer' ? defaultType('complex', flags) : { base: 'complex', kind: parts?.kind };
    }
    case 'unary':
      return /^\.(?!not\.)/.test(expression.operator) ? undefined : typeOf(expression.operand, unit);
    case 'binary':
      return binaryType(expression, unit);
    case 'parenthesised':
      return typeOf(expression.inner, unit);
    case 'keyword':
      return typeOf(expression.value, unit);
    case 'apply':
      return applyType(expression, unit);
    case 'component': {
      const whole = /^(?:re|im)$/.test(expression.field.name) ? typeOf(expression.target, unit) : undefined;
      return whole?.base === 'complex' ? { base: 'real', kind: whole.kind } : undefined;
    }
    case 'coindex':
      return typeOf(expression.target, unit);
    case 'constructor':
    case 'impliedDo': {
      if (expression.kind === 'constructor' && expression.type) return typeOfSpec(expression.type, unit);
      return expression.items.length > 0 ? typeOf(expression.items[0], unit) : undefined;
    }
    default:
      return undefined;
  }
}
