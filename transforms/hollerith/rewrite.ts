import { splice, type Edit, type RewriteContext } from '@fortlift/engine';
import {
  actionOf,
  bytesOf,
  rootName,
  sizeOf,
  typeOf,
  type FortranSymbol,
  type FortranType,
  type Unit,
} from '@fortlift/semantics';
import type { Expression, Statement } from '@fortlift/syntax';
import { respellRuns } from '../shared/data-runs';
import { editFormat, formatIn, isMark, quoted, specifierOf, type FormatText } from '../shared/formats';
import { flatText } from '../shared/text';
import { isNumeric } from '../shared/type-text';
import { NamedTexts, transferred } from './constants';
import type { Decision } from './decide';
import { takeInitialisers } from './initialisers';
import { redeclare } from './redeclare';
import { sitesIn, type LiteralUse } from './sites';
import { TextItems } from './text-items';

export type Id = 'format' | 'character' | 'constant' | 'input' | 'untyped' | 'shadowed' | 'refused';
export type Context = RewriteContext<Decision, Id>;

/** Strings side by side would read as one, so they get commas. */
function formatEdits(format: FormatText, backslash: boolean): Edit[] {
  const { statement, items } = format;
  const edits = items.flatMap((item, index) => {
    if (item.role !== 'hollerith') return [];
    const before = isMark(items[index - 1], '(,/:') ? '' : ',';
    const after = isMark(items[index + 1], '),/:') || items[index + 1].role === 'hollerith' ? '' : ',';
    // The whole format is in single quotes already.
    const text = format.literal ? `"${item.text.replaceAll('"', '""')}"` : quoted(item.text, backslash);
    return [splice(statement, item, before + text + after)];
  });
  return editFormat(format, edits);
}

export class UnitRewrite {
  private readonly named: NamedTexts;
  private readonly items: TextItems;
  private readonly initialisers = new Map<FortranSymbol, string>();
  /** The labels of the formats that READ statements use. */
  private readonly inputs = new Set<number>();

  constructor(
    private readonly context: Context,
    private readonly unit: Unit,
    private readonly texts: ReadonlySet<string>,
    private readonly isFree: (name: string) => boolean,
  ) {
    this.named = new NamedTexts(unit);
    this.items = new TextItems(unit);
    for (const { node } of unit.scope.execution) {
      const action = actionOf(node);
      const format = action.kind === 'io' && action.verb === 'read' ? specifierOf(action, 'fmt') : undefined;
      if (format?.kind === 'label') this.inputs.add(format.value);
    }
  }

  run(): void {
    const { context, unit } = this;
    for (const statement of unit.statements) if (!context.isProtected(statement)) this.statement(statement);
    context.change('constant', unit.start, this.named.edits());
    const symbols = [...unit.scope.symbols.values()].filter(({ name }) => this.texts.has(`${unit.key}:${name}`));
    context.change('character', symbols.at(0)?.first ?? unit.start, redeclare(unit, symbols, this.initialisers), {
      names: [...symbols, ...this.initialisers.keys()].map(({ spelling }) => spelling).join(', '),
    });
  }

  private statement(statement: Statement): void {
    const { context, unit } = this;
    const sites = sitesIn(statement, unit);
    const format = formatIn(statement, unit);
    const array = this.items.formatArray(statement);
    const inFormat = format ? formatEdits(format, unit.flags.backslash) : [];
    if (sites.length + inFormat.length === 0 && !array) return;
    const probe = [...inFormat, ...sites.map(({ literal }) => splice(statement, literal, ''))];
    const reason = context.canEdit(statement)
      ? context.whyNot(probe)
      : 'its include cannot be rewritten in the same way for all that include it';
    if (reason) return context.withhold('refused', statement, { reason });
    if (statement.node.kind === 'format' && this.inputs.has(statement.label)) context.withhold('input', statement);
    else context.change('format', statement, inFormat);
    const staysNumeric = ({ name, declarations }: FortranSymbol): boolean =>
      !this.texts.has(`${unit.key}:${name}`) &&
      this.isFree('transfer') &&
      !declarations.some((one) => context.isProtected(one.statement));
    const { taken, edits } = takeInitialisers(statement, unit, staysNumeric, this.initialisers);
    const left = sites.filter(
      ({ literal }) => !taken.some(({ start, end }) => start <= literal.start && literal.end <= end),
    );
    const outcomes = [
      edits,
      ...left.map((site) => this.site(site)),
      ...(array ? [this.formatArray(statement, array)] : []),
    ];
    const failure = outcomes.find((outcome) => typeof outcome === 'string');
    if (failure) context.withhold(failure, statement);
    context.change(
      'constant',
      statement,
      outcomes.flatMap((outcome) => (typeof outcome === 'string' ? [] : outcome)),
    );
  }

  private finalType(node: Expression): FortranType | undefined {
    const type = typeOf(node, this.unit);
    return this.texts.has(`${this.unit.key}:${rootName(node)?.name}`)
      ? { base: 'character', kind: 1, length: bytesOf(type) }
      : type;
  }

  private whyNotAs(type: FortranType | undefined): Id | undefined {
    if (type?.base === 'character') return undefined;
    if (!isNumeric(type) || type.kind === undefined) return 'untyped';
    return this.isFree('transfer') ? undefined : 'shadowed';
  }

  private formatArray(statement: Statement, node: Expression): Edit[] | Id {
    if (this.finalType(node)?.base === 'character') return [];
    const symbol = this.unit.lookup(rootName(node)?.name ?? '');
    const bytes = symbol && sizeOf(symbol);
    if (!bytes) return 'untyped';
    if (!this.isFree('transfer') || !this.isFree('repeat')) return 'shadowed';
    return [splice(statement, node, `transfer(${flatText(statement, node)}, repeat(' ', ${bytes}))`)];
  }

  private site(site: LiteralUse): Edit[] | Id {
    const { statement, literal } = site;
    const { flags } = this.unit;
    const string = (length?: number | '*'): string =>
      quoted(typeof length === 'number' ? literal.value.slice(0, length) : literal.value, flags.backslash);
    const spelled = (text: string): Edit[] => [splice(statement, literal, text)];
    switch (site.role) {
      case 'data': {
        const types = site.runs?.map(({ objects }) => {
          const [first, ...others] = objects.map((object) => this.finalType(object));
          return others.every((other) => other?.base === first?.base) ? first : undefined;
        });
        const failure = types ? types.map((type) => this.whyNotAs(type)).find(Boolean) : 'untyped';
        const texts = (failure ? [] : (types ?? [])).map((type) =>
          isNumeric(type) ? this.named.nameFor(literal.value, type, statement) : string(),
        );
        return failure ?? respellRuns(statement, site.value, site.runs ?? [], texts);
      }
      case 'operand': {
        const type = this.finalType(site.partner);
        const isRetyped = type?.base !== typeOf(site.partner, this.unit)?.base;
        return (
          this.whyNotAs(type) ??
          spelled(
            isNumeric(type) ? transferred(literal.value, type, flags) : string(isRetyped ? type?.length : undefined),
          )
        );
      }
      case 'argument': {
        const callee = this.unit.lookup(rootName(site.call.target)?.name ?? '');
        if (callee?.category !== 'external') return callee?.category === 'intrinsic' ? spelled(string()) : 'untyped';
        const dummies = callee.isDummy
          ? undefined
          : this.context.decision?.callees.find(([name]) => name === callee.name)?.[1];
        const { type, elements } = dummies?.at(site.position) ?? {
          type: { base: 'integer', kind: flags.integerBytes },
          elements: 1,
        };
        const failure = this.whyNotAs(type);
        if (failure) return failure;
        const bytes = bytesOf(type) ?? literal.value.length;
        const count = Math.max(1, elements, Math.ceil(literal.value.length / bytes));
        if (!isNumeric(type)) return spelled(quoted(literal.value.padEnd(count * bytes), flags.backslash));
        return spelled(transferred(literal.value, type, flags, elements === 0 && count === 1 ? undefined : count));
      }
      case 'string':
        return spelled(string());
      case 'output': {
        // It is written as the whole words that hold it.
        const words = Math.ceil(literal.value.length / flags.integerBytes);
        return spelled(quoted(literal.value.padEnd(words * flags.integerBytes), flags.backslash));
      }
      default:
        return 'untyped';
    }
  }
}
