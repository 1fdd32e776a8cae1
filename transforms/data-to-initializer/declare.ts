import { insertAfter, insertBefore, remove, type Edit, type NewItem } from '@fortlift/engine';
import {
  addTo,
  dataTargets,
  isProcedureUnit,
  spellType,
  typeOfSymbol,
  type FortranSymbol,
  type Unit,
} from '@fortlift/semantics';
import { given, under, type Data, type DataSet, type Item, type Statement } from '@fortlift/syntax';
import { sharedCounter } from '../shared/counters';
import { declarationsOf, entriesOf, isPlainDeclaration, redeclare, type Entry } from '../shared/entries';
import { dropFromList } from '../shared/lists';
import { placeOfDeclarations } from '../shared/places';
import { flatText, hasInnerDirectives } from '../shared/text';
import { initializerFor } from '../shared/initializer';
import { fillingsOf, type Filling } from '../shared/fillings';

type DataStatement = Statement & { node: Data };

export const isData = (statement: Statement): statement is DataStatement => statement.node.kind === 'data';

/** An include may also serve a procedure, so it says SAVE even where a main program would not need it. */
export function needsSave(symbol: FortranSymbol, at: Statement): boolean {
  const { unit } = symbol;
  const isImplied = !isProcedureUnit(unit) && at.parent === unit.start.parent;
  return !isImplied && !unit.scope.savesAll && !symbol.has('save') && !symbol.has('static');
}

function typingOf({ declarations }: FortranSymbol): Statement | undefined {
  return declarations.find(({ statement }) => statement.node.kind === 'declaration')?.statement;
}

/** Takes out of a DATA statement what the declarations now say. Undefined if that is all of it. */
function without(statement: DataStatement, done: readonly Filling[]): Edit[] | undefined {
  const { sets } = statement.node;
  const isDone = (set: DataSet, object: unknown): boolean =>
    done.some(({ objects }) => objects.get(set)?.some((one) => one === object));
  const left = sets.filter((set) => !set.objects.every((object) => isDone(set, object)));
  if (left.length === 0) return undefined;
  return left.length === sets.length ? [] : dropFromList(statement, sets, (set) => !left.includes(set));
}

/** Rewrites the DATA statements of one unit. */
export class Initialiser {
  readonly edits: Edit[] = [];
  /** DATA that stays among the executable statements, because its place matters to the preprocessor. */
  readonly stranded: Statement[] = [];
  private readonly order = new Map<Item, number>();
  private readonly mentions = new Map<string, Statement[]>();
  /** For each declaration, what it now says of a name; undefined if that is declared elsewhere. */
  private readonly changes = new Map<Statement, Map<string, Entry | undefined>>();
  /** The names whose declarations nothing needs before their DATA. */
  private readonly movable = new Set<FortranSymbol>();
  /** The arrays that get a list of values, and so a declaration of their own. */
  private readonly tables = new Set<string>();
  private readonly lifted: NewItem[] = [];
  /** The place of the first statement function or executable statement. */
  private readonly end: number;
  /** The DATA among the executable statements. */
  private readonly late: Set<Statement>;

  constructor(
    private readonly unit: Unit,
    private readonly canEdit: (item: Item) => boolean,
  ) {
    const { specification, execution } = unit.scope;
    unit.items.forEach((item, index) => this.order.set(item, index));
    this.end = this.indexOf(
      specification.find(({ node }) => node.kind === 'assignment') ?? execution.at(0) ?? unit.end,
    );
    this.late = new Set(execution.filter(isData));
    const nested = [...unit.definitions.flat(), ...unit.interfaces.flatMap(({ items }) => items)];
    for (const item of [...specification, ...this.late, ...nested]) {
      if (item.kind !== 'statement') continue;
      for (const name of new Set(item.syntax.names.map((one) => one.name))) addTo(this.mentions, name, item);
    }
    for (const statement of unit.statements) if (isData(statement) && canEdit(statement)) this.rewrite(statement);
    for (const [statement, changed] of this.changes) {
      if (statement.node.kind !== 'declaration') continue;
      const entries = entriesOf(statement, statement.node).flatMap((entry) =>
        changed.has(entry.name) ? (changed.get(entry.name) ?? []) : [entry],
      );
      this.edits.push(...redeclare(statement, statement.node, entries));
    }
    if (this.lifted.length > 0) this.edits.push(this.liftedEdit());
  }

  private indexOf(item: Item): number {
    return this.order.get(item) ?? 0;
  }

  /** After the declarations and the DATA that follows them, so that the statements keep their order. */
  private liftedEdit(): Edit {
    const { unit, lifted } = this;
    const last = unit.scope.specification.findLast((statement) => this.indexOf(statement) < this.end);
    const isOwn = last?.parent === unit.start.parent && last?.guard === unit.start.guard;
    return last && isOwn && isData(last) ? insertAfter(last, lifted) : placeOfDeclarations(unit)(lifted);
  }

  private rewrite(statement: DataStatement): void {
    const { unit } = this;
    const isLate = this.late.has(statement);
    const isInBlock = statement.syntax.names.some(({ name }) => unit.lookup(name)?.inConstruct);
    if (isInBlock || statement.sentinel || sharedCounter(statement, unit)) return;
    const mustRise = this.indexOf(statement) > this.end;
    if (mustRise && !this.canRise(statement)) return void (isLate && this.stranded.push(statement));
    const planned = this.plan(statement);
    const moved: Entry[] = [];
    for (const { filling, entry } of planned) {
      const typing = typingOf(filling.symbol);
      const stays = typing !== undefined && this.mayStay(filling.symbol, typing, statement, entry);
      if (!stays) moved.push({ ...entry, entity: undefined });
      if (!typing) continue;
      const changed = this.changes.get(typing) ?? new Map<string, Entry | undefined>();
      this.changes.set(typing, changed.set(entry.name, stays ? entry : undefined));
    }
    const cuts = without(
      statement,
      planned.map(({ filling }) => filling),
    );
    const isTable = ({ name }: Entry): boolean => this.tables.has(name);
    const groups = [moved.filter((entry) => !isTable(entry)), ...moved.filter(isTable).map((entry) => [entry])];
    const declarations: NewItem[] = groups.flatMap(declarationsOf);
    this.edits.push(...(cuts ?? []));
    if (!cuts || isLate) this.edits.push(remove(statement));
    if (!mustRise && declarations.length > 0) this.edits.push(insertBefore(statement, declarations));
    const risen = mustRise ? [...declarations, ...(cuts && isLate ? [statement] : [])] : [];
    this.lifted.push(...under(given(statement.guard, unit.start.guard), risen));
  }

  private canRise({ parent, guard, syntax }: Statement): boolean {
    const { unit } = this;
    if (parent !== unit.start.parent || unit.irregular) return false;
    const changesMacros = (item: Item): boolean =>
      item.kind === 'directive' && /^(?:define|undef)$/.test(item.name) && this.indexOf(item) > this.end;
    return (guard === unit.start.guard && syntax.macros.length === 0) || !unit.items.some(changesMacros);
  }

  /** A set goes as a whole or not at all, as its values could not be told apart afterwards. */
  private plan(statement: DataStatement): { filling: Filling; entry: Entry }[] {
    if (statement.syntax.macros.length > 0 || hasInnerDirectives(statement) || statement.label > 0) return [];
    let planned = fillingsOf(statement, statement.node.sets, this.unit).flatMap((filling) => {
      const entry = this.entryFor(filling, statement);
      return entry ? [{ filling, entry }] : [];
    });
    for (let count = Infinity; planned.length < count;) {
      count = planned.length;
      const names = new Set(planned.map(({ entry }) => entry.name));
      const isWhole = (set: DataSet): boolean => dataTargets(set.objects).every(({ name }) => names.has(name));
      planned = planned.filter(({ filling }) => [...filling.objects.keys()].every(isWhole));
    }
    if (planned.length === 1 && statement.comment && statement.node.sets.length === planned[0].filling.objects.size)
      planned[0].entry.comment ??= statement.comment;
    return planned;
  }

  private entryFor(filling: Filling, data: Statement): Entry | undefined {
    const { symbol } = filling;
    const isPlain = symbol.attributes.every((name) => /^(?:save|target|volatile|public|private|protected)$/.test(name));
    if (symbol.category !== 'variable' || symbol.common !== undefined || symbol.equivalenced || symbol.varies) return;
    if (!isPlain || symbol.imported || symbol.isDummy || symbol.isResult || symbol.value) return;
    const mentions = this.mentions.get(symbol.name) ?? [];
    const alsoFills = (other: Statement): boolean =>
      other !== data &&
      isData(other) &&
      other.node.sets.some(({ objects }) => dataTargets(objects).some(({ name }) => name === symbol.name));
    if (mentions.some(alsoFills)) return;
    const entry = this.declaredAs(symbol, data);
    const initializer = entry && initializerFor(data, filling);
    if (!entry || initializer === undefined) return;
    if (initializer.endsWith(']') || initializer.endsWith('])')) this.tables.add(symbol.name);
    const names = data.syntax.names.map(({ name }) => name);
    const needs = [...entry.needs, ...names.filter((name) => this.unit.lookup(name)?.category === 'parameter')];
    const head = entry.head + (needsSave(symbol, data) ? ', save' : '');
    const planned = { ...entry, head, text: `${entry.text} = ${initializer}`, needs };
    const typing = typingOf(symbol);
    const mayMove = mentions.every(
      (other) => other === data || symbol.declarations.some((one) => one.statement === other),
    );
    const isNeeded = symbol.declarations.some(({ statement }) => this.isNamedTwice(symbol, statement));
    const isLast = symbol.declarations.every(({ statement }) => this.indexOf(statement) < this.indexOf(data));
    const canGo = mayMove && !isNeeded && isLast;
    if (canGo) this.movable.add(symbol);
    return canGo || (typing && this.fitsAt(symbol, typing, planned)) ? planned : undefined;
  }

  private isNamedTwice({ name }: FortranSymbol, { syntax }: Statement): boolean {
    return syntax.names.filter((one) => one.name === name).length > 1;
  }

  /** The declaration that a name has, or that the implicit rules stand for. */
  private declaredAs(symbol: FortranSymbol, data: Statement): Entry | undefined {
    const { typeSpec, name, spelling, unit } = symbol;
    const typing = typingOf(symbol);
    if (typing?.node.kind === 'declaration') {
      const isBeside = typing.parent === data.parent && typing.guard === data.guard;
      if (!isBeside || !isPlainDeclaration(typing) || !this.canEdit(typing)) return undefined;
      return entriesOf(typing, typing.node).find((entry) => entry.name === name);
    }
    const type = typeOfSymbol(symbol);
    if (!type?.kind || data.guard !== unit.start.guard || data.parent !== unit.start.parent) return undefined;
    const head = typeSpec ? flatText(typeSpec.statement, typeSpec.node) : spellType(type, unit.flags);
    return { name, head, text: spelling, needs: [] };
  }

  /** Whether all that the value needs is known at the declaration. */
  private fitsAt({ bounds }: FortranSymbol, typing: Statement, { needs }: Entry): boolean {
    const isKnown = (statement: Statement | undefined): boolean =>
      !statement || this.indexOf(statement) <= this.indexOf(typing);
    return isKnown(bounds?.statement) && needs.every((name) => isKnown(this.unit.lookup(name)?.value?.statement));
  }

  /** The declaration goes to the value where comments describe that, and else the value to the declaration. */
  private mayStay(symbol: FortranSymbol, typing: Statement, data: Statement, entry: Entry): boolean {
    if (!this.movable.has(symbol)) return true;
    const isShared = typing.node.kind === 'declaration' && typing.node.entities.length > 1;
    if (isShared && this.tables.has(symbol.name)) return false;
    return this.fitsAt(symbol, typing, entry) && !entry.text.includes('\n') && !this.isDescribed(data);
  }

  /** Whether it is in a run of DATA statements that a comment with words in it heads. */
  private isDescribed(data: Statement): boolean {
    const { items } = this.unit;
    let index = this.indexOf(data);
    if (index > this.end) return false;
    while (index > 0 && items[index].kind === 'statement' && isData(items[index] as Statement)) index--;
    return items[index].kind === 'comments' && /\w\w/.test(items[index].text);
  }
}
