import { insertAfter, insertBefore, insertText, relabel, splice, type Edit, type NewItem } from '@fortlift/engine';
import { describeActual, shapeOf, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { sliceOf, type Expression, type Statement } from '@fortlift/syntax';
import { declareLocals } from '../shared/declarations';
import { FreshLabels } from '../shared/labels';
import { flatText } from '../shared/text';
import type { Repair } from './decision';
import { typeText } from './symbols';
import { isPlainScalar } from './scalars';

function firstElementOf(array: FortranSymbol): string {
  const subscripts = shapeOf(array).map(({ lower }) => lower);
  return `(${subscripts.join(', ')})`;
}

/** Makes the arguments in one unit's statements agree in rank with their dummies. */
export class ArgumentEdits {
  readonly edits: Edit[] = [];

  private readonly copies = new Map<FortranSymbol, string>();
  private readonly labels: FreshLabels;

  constructor(
    private readonly unit: Unit,
    private readonly repairs: readonly Repair[],
    /** The scalars of the unit or its host that become arrays. */
    private readonly promoted: ReadonlySet<FortranSymbol>,
  ) {
    this.labels = new FreshLabels(unit);

    for (const statement of unit.statements) this.statement(statement);
    const declarations = [...this.copies].map(([symbol, name]) => `${typeText(symbol)} :: ${name}(1)`);
    for (const symbol of this.promoted) if (symbol.unit === unit) declarations.push(...this.promote(symbol));
    this.edits.push(...declareLocals(unit, declarations));
  }

  private promote(symbol: FortranSymbol): string[] {
    const typing = symbol.declarations.find(({ statement }) => statement.node.kind === 'declaration');
    const bounds = symbol.isDummy ? '(*)' : '(1)';
    if (typing) this.edits.push(insertText(typing.statement, typing.node.name.end, bounds));
    if (typing) return [];
    // Bounds have to come before any DATA statement that gives a value.
    const first = this.unit.scope.specification.find(({ node }) => node.kind === 'data');
    const declaration = `${typeText(symbol)} :: ${symbol.spelling}${bounds}`;
    if (first && symbol.initialised) this.edits.push(insertBefore(first, [declaration]));
    return first && symbol.initialised ? [] : [declaration];
  }

  private statement(statement: Statement): void {
    const { unit, edits } = this;
    const { node, syntax } = statement;
    if (node.kind === 'declaration' || node.kind === 'attributeStatement') return;
    const wholeAt = new Set<number>();
    const copied = new Map<FortranSymbol, Expression>();
    for (const { target, args } of syntax.applications) {
      const callee = target.kind === 'name' ? unit.lookup(target.name) : undefined;
      const name = callee?.imported?.name ?? callee?.name;
      const repairs =
        callee?.isProcedure && !callee.isDummy ? this.repairs.filter((repair) => repair.callee === name) : [];
      for (const [position, argument] of repairs.length > 0 ? args.entries() : []) {
        const actual = describeActual(argument, unit);
        const fits = ({ how }: Repair): boolean => (how === 'first' ? actual.rank > 0 : isPlainScalar(actual));
        const repair = repairs.find((one) => one.position === position && one.variable === actual.name && fits(one));
        if (!repair) continue;
        const symbol = unit.lookup(actual.name);
        if (symbol && this.promoted.has(symbol)) wholeAt.add(argument.start);
        else if (repair.how === 'wrap')
          edits.push(insertText(statement, argument.start, '['), insertText(statement, argument.end, ']'));
        else if (symbol && repair.how === 'copy') copied.set(symbol, argument);
        else if (symbol && repair.how === 'first')
          edits.push(insertText(statement, argument.end, firstElementOf(symbol)));
      }
    }
    for (const { name, start, end } of this.promoted.size > 0 ? syntax.names : []) {
      const symbol = unit.lookup(name);
      if (symbol && this.promoted.has(symbol) && !wholeAt.has(start)) edits.push(insertText(statement, end, '(1)'));
    }
    if (copied.size > 0) this.passCopies(statement, copied);
  }

  private passCopies(statement: Statement, copied: ReadonlyMap<FortranSymbol, Expression>): void {
    const { unit, edits } = this;
    const { node, label, sentinel } = statement;
    const before: string[] = [];
    const after: string[] = [];
    for (const [symbol, argument] of copied) {
      const copy = this.copies.get(symbol) ?? unit.freshName(`${symbol.name}_array`);
      this.copies.set(symbol, copy);
      edits.push(splice(statement, argument, copy));
      before.push(`${copy}(1) = ${symbol.spelling}`);
      after.push(`${symbol.spelling} = ${copy}(1)`);
    }
    if (node.kind === 'if') {
      const test = this.promotedText(statement, node.condition);
      const head = { start: node.start, end: node.action.start };
      const isInHead = (edit: Edit): boolean =>
        edit.kind === 'splice' && edit.statement === statement && edit.end < head.end;
      edits.splice(0, edits.length, ...edits.filter((edit) => !isInHead(edit)), splice(statement, head, ''));
      before.unshift(`if (${test}) then`);
      after.push('end if');
    }
    const items: NewItem[] = after.map((text) => ({ text, sentinel }));
    const loops = unit.scope.execution.filter((other) => other.node.kind === 'do' && other.node.label?.value === label);
    if (loops.length > 0) {
      const end = this.labels.take(label);
      for (const loop of loops)
        if (loop.node.kind === 'do' && loop.node.label) edits.push(splice(loop, loop.node.label, String(end)));
      items.push({ text: 'continue', label: end, sentinel });
    }
    edits.push(
      relabel(statement, 0),
      insertBefore(
        statement,
        before.map((text, index) => ({ text, sentinel, label: index === 0 ? label : 0 })),
      ),
    );
    edits.push(insertAfter(statement, items));
  }

  /** The text under a span, with the insertions that are queued for it. */
  private promotedText(statement: Statement, span: Expression): string {
    const inside = this.edits.flatMap((edit) =>
      edit.kind === 'splice' && edit.statement === statement && edit.start >= span.start && edit.end <= span.end
        ? [edit]
        : [],
    );
    if (inside.length === 0) return flatText(statement, span);
    return inside
      .toSorted((a, b) => a.start - b.start)
      .reduceRight(
        (text, { start, text: added }) => text.slice(0, start - span.start) + added + text.slice(start - span.start),
        sliceOf(statement, span),
      );
  }
}
