import { meaningOf, typeOf, type FortranType } from '@fortlift/semantics';
import {
  walk,
  type Apply,
  type Assignment,
  type Binary,
  type Expression,
  type Node,
  type Statement,
  type Unary,
} from '@fortlift/syntax';
import { ExpressionEdits } from '../shared/splices';
import { conversionTo } from '../shared/type-text';
import { bitsOf, standardBoz } from './boz';
import { respell, stays, type Fix, type Surroundings } from './fix';

/** The intrinsics to which the standard lets a BOZ constant be passed. */
const TAKES_BOZ = new Set(
  'int real dble cmplx iand ior ieor and or xor bge bgt ble blt dshiftl dshiftr merge_bits'.split(' '),
);
const ARITHMETIC = new Set(['+', '-', '*', '/', '**']);
const BITWISE = new Map([
  ['.and.', 'iand'],
  ['.or.', 'ior'],
  ['.xor.', 'ieor'],
  ['.neqv.', 'ieor'],
]);

const isSigned = (node: Expression): node is Unary =>
  node.kind === 'unary' && (node.operator === '-' || node.operator === '+');

class ExpressionFixer {
  private made: ExpressionEdits | undefined;
  readonly reports: Fix[] = [];
  /** The type that a BOZ constant takes from what stands beside it; null where it is fine as it is. */
  private wanted: Map<Node, FortranType | undefined | null> | undefined;
  /** The operands of operators, which may need parentheses. */
  private operands: Set<Node> | undefined;

  constructor(
    private readonly statement: Statement,
    private readonly around: Surroundings,
  ) {}

  get fixes(): Fix[] {
    if (this.made?.wrapsMacro)
      return [
        stays(this.statement, 'a nonstandard expression', 'a macro is part of it, so mend it by hand'),
        ...this.reports,
      ];
    return this.made
      ? [...respell(this.statement, 'a nonstandard expression', this.made.edits), ...this.reports]
      : this.reports;
  }

  private get edits(): ExpressionEdits {
    return (this.made ??= new ExpressionEdits(this.statement));
  }

  visit = (node: Node): boolean => {
    switch (node.kind) {
      case 'binary':
        this.binary(node);
        break;
      case 'unary':
        this.unary(node);
        break;
      case 'apply':
        this.apply(node);
        break;
      case 'assignment':
        this.assignment(node);
        break;
      case 'entity':
        if (node.initializer?.kind === 'boz') this.want(node.initializer, this.typeOf(node.name));
        break;
      case 'boz':
        this.boz(node);
        break;
      case 'logical':
        if (node.end - node.start === 3) this.edits.replace(node, node.value ? '.true.' : '.false.');
        break;
      default:
    }
    return node.kind !== 'dataValue';
  };

  private typeOf(node: Expression): FortranType | undefined {
    return typeOf(node, this.around.unit);
  }

  /** An interface may give the operands that the standard forbids a meaning of the program's own. */
  private isOverloaded(operator: string): boolean {
    return this.around.unit.scope.overloads.includes(operator);
  }

  private want(node: Expression, type: FortranType | undefined | null): void {
    (this.wanted ??= new Map()).set(node, type);
  }

  private needs(name: string, what: string): boolean {
    if (this.around.isFree(name)) return true;
    this.reports.push(
      stays(
        this.statement,
        what,
        `the standard form needs \`${name}\`: rename what has that name, or add the missing include or module`,
      ),
    );
    return false;
  }

  private boz(node: Extract<Expression, { kind: 'boz' }>): void {
    const { flags } = this.around.unit;
    const text = standardBoz(this.statement, node);
    const wanted = this.wanted?.get(node);
    if (wanted === null) {
      if (node.postfix || node.letter === 'x') this.edits.replace(node, text);
      return;
    }
    // With nothing to go by, compilers agree only where it fits a default integer.
    const fits = (bitsOf(node) ?? Infinity) < 2 ** 31 && !this.wanted?.has(node);
    const type: FortranType | undefined = wanted ?? (fits ? { base: 'integer', kind: flags.integerBytes } : undefined);
    if (type?.kind === undefined || (type.base !== 'integer' && type.base !== 'real')) {
      this.reports.push(
        stays(this.statement, 'a BOZ constant of unknown type', 'wrap it in `int` or `real` with a kind'),
      );
      return;
    }
    const [before, after] = conversionTo(type, flags);
    if (this.needs(before.slice(0, -1), 'a BOZ constant')) this.edits.replace(node, before + text + after);
  }

  private assignment({ target, value }: Assignment): void {
    if (value.kind === 'boz') return this.want(value, this.typeOf(target));
    if (this.isOverloaded('=')) return;
    // Only a quick look, as nearly all values are numbers.
    const isNumber = value.kind === 'real' || (value.kind === 'binary' && ARITHMETIC.has(value.operator));
    const to = this.typeOf(target)?.base;
    if (to === 'logical' && this.typeOf(value)?.base === 'integer') this.edits.wrap(value, '', ' /= 0');
    else if (
      to === 'integer' &&
      !isNumber &&
      this.typeOf(value)?.base === 'logical' &&
      this.needs('merge', 'a logical value for an integer')
    )
      this.edits.wrap(value, 'merge(1, 0, ', ')');
  }

  private apply(node: Apply): void {
    const { unit } = this.around;
    const meaning = meaningOf(node, unit);
    if (meaning === 'element') {
      for (const arg of node.args)
        if (arg.kind !== 'integer' && this.typeOf(arg)?.base === 'real' && this.needs('int', 'a real subscript'))
          this.edits.wrap(arg, 'int(', ')');
    } else if (meaning === 'intrinsic' && node.target.kind === 'name' && TAKES_BOZ.has(node.target.name)) {
      for (const arg of node.args) if (arg.kind === 'boz') this.want(arg, null);
    } else if (meaning === 'intrinsic' && node.target.kind === 'name' && node.target.name === 'complex') {
      // It may stand for the bits of a real here.
      for (const arg of node.args) if (arg.kind === 'boz') this.want(arg, undefined);
    }
  }

  private unary(node: Unary): void {
    const { operator, operand } = node;
    if (operator === '.not.' && this.isOverloaded(operator)) return;
    if (operator === '.not.' && this.typeOf(operand)?.base === 'integer') {
      if (!this.needs('not', '.NOT. of an integer')) return;
      this.edits.replace({ start: node.start, end: operand.start }, 'not(');
      this.edits.wrap(node, '', ')');
    } else if (isSigned(node) ? isSigned(operand) : operand.kind === 'unary' && operand.operator === operator)
      this.edits.wrap(operand, '(', ')');
    else if (operator === '.not.' && operand.kind === 'binary') (this.operands ??= new Set()).add(operand);
  }

  private bitwise(node: Binary, intrinsic: string): void {
    const what = `${node.operator.toUpperCase()} of integers`;
    const sides = [node.left, node.right].filter(({ kind }) => kind !== 'boz');
    const kinds = sides
      .map((side) => this.typeOf(side))
      .map((type) => (type?.base === 'integer' ? (type.kind ?? 0) : -1));
    const widest = Math.max(...kinds);
    const isMixed = kinds.some((kind) => kind !== widest);
    if (isMixed && Math.min(...kinds) <= 0)
      return void this.reports.push(stays(this.statement, what, 'give both operands one integer kind'));
    if (!this.needs(intrinsic, what) || (isMixed && !this.needs('int', what))) return;
    const isOnOneLine = /^[ \t]*$/.test(this.statement.text.slice(node.left.end, node.operatorStart));
    this.edits.wrap(node, `${intrinsic}(`, ')');
    this.edits.replace({ start: isOnOneLine ? node.left.end : node.operatorStart, end: node.operatorEnd }, ',');
    for (const side of sides.filter((_, index) => kinds[index] !== widest))
      this.edits.wrap(side, ...conversionTo({ base: 'integer', kind: widest }, this.around.unit.flags));
  }

  private binary(node: Binary): void {
    const { operator, left, right } = node;
    const span = { start: node.operatorStart, end: node.operatorEnd };
    for (const [one, other] of left.kind === 'boz' || right.kind === 'boz'
      ? [
          [left, right],
          [right, left],
        ]
      : []) {
      const type = this.typeOf(other);
      if (one.kind === 'boz' && type?.base !== 'boz') this.want(one, type?.base === 'integer' ? type : undefined);
    }
    if (ARITHMETIC.has(operator)) {
      if (isSigned(right)) this.edits.wrap(right, '(', ')');
      return;
    }
    if (this.isOverloaded(operator)) return;
    const bitwise = BITWISE.get(operator);
    const base =
      (bitwise ?? (operator === '==' || operator === '/='))
        ? this.typeOf(right.kind === 'boz' ? left : right)?.base
        : undefined;
    if (bitwise && base === 'integer') return this.bitwise(node, bitwise);
    if (operator === '.xor.' && base === 'logical') this.edits.replace(span, '.neqv.');
    else if (!bitwise && base === 'logical') {
      // .EQV. binds less tightly than every other logical operator.
      if (this.operands?.has(node)) this.edits.wrap(node, '(', ')');
      this.edits.replace(span, operator === '==' ? '.eqv.' : '.neqv.');
    } else if (operator === '/=' && this.statement.text.startsWith('<>', span.start)) this.edits.replace(span, '/=');
    for (const side of operator[0] === '.' ? [left, right] : [])
      if (side.kind === 'binary') (this.operands ??= new Set()).add(side);
  }
}

export function expressionFixes(statement: Statement, around: Surroundings): Fix[] {
  const fixer = new ExpressionFixer(statement, around);
  for (const variant of statement.syntax.variants) walk(variant, fixer.visit);
  return fixer.fixes;
}
