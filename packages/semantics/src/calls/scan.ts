import type { Expression, Statement } from '@fortlift/syntax';
import { addTo } from '../collections';
import { effectsOf, type Access, type CallSite } from '../flow/accesses';
import { actionOf } from '../flow/constructs';
import { flowGraphOf } from '../flow/graph';
import { intrinsicFunctions } from '../intrinsics';
import { sharesNewLocals } from '../lifetime/duration';
import { fillingStatements } from '../lifetime/filling';
import { firstRead } from '../lifetime/first-read';
import { rootName, withoutKeyword } from '../references';
import type { FortranSymbol } from '../scope/symbol';
import type { Unit } from '../scope/unit';
import { talks } from '../side-effects';
import { areaOf, describeActual, flagsInCall, isStatementFunction, passedProcedure, shapeInCall } from './actuals';
import { cellOf, keyOfCell, overlapsIn, type Cell } from './cells';
import { ActualIs, DummyIs, has, ReferenceIs, UnitIs, type Actual, type CallFacts, type Dummy } from './facts';
import type { References } from './references';
import { hasRigidDeclaration, isCharacter, mayPoint } from './values';

export interface DummyPlace {
  dummy: Dummy;
  owner: number;
  index: number;
}

/** The tables of a file, which the scans of its units fill. */
export interface Tables {
  path: string;
  references: References;
  dummies: Map<FortranSymbol, DummyPlace>;
  actuals: Actual[];
  calls: CallFacts[];
  /** Dummies that an internal procedure or a declaration uses, which no flow graph shows. */
  usedOffPath: Set<FortranSymbol>;
}

const TESTS = /^(?:if|ifThen|elseIf|arithmeticIf|computedGoto|selectCase)$/;

const isLiteralOne = (node: Expression | undefined): boolean => node?.kind === 'integer' && node.digits === '1';

const isBoundOrData = ({ node }: CallSite): boolean => node.kind === 'apply' && node.target.kind === 'component';
const isClosedSubstring = (node: Expression): boolean =>
  node.kind === 'apply' && node.args.every((arg) => arg.kind === 'range' && arg.upper);

/** Reads the statements of one unit: what they do to dummies, and what they call with which arguments. */
export class UnitScan {
  /** Those of `UnitIs` that its statements show. */
  flags = 0;
  readonly areas = new Set<string>();
  readonly writes = new Map<string, Cell>();
  private readonly uses = new Map<FortranSymbol, Map<Statement, Access[]>>();
  private readonly actuals = new Map<string, number>();
  private readonly calls = new Map<string, number>();
  private readonly callIndices = new Map<CallSite, number>();
  private readonly loops: { label: number; variable: string }[] = [];
  /** Variables that are used other than as arguments, and names that stand where only a scalar's name can. */
  private readonly direct = new Set<FortranSymbol>();
  private readonly assigned = new Set<FortranSymbol>();
  private readonly computed = new Set<FortranSymbol>();
  private readonly tested = new Set<FortranSymbol>();
  private readonly bare = new Set<string>();
  private readonly sharesCopies: boolean;
  private readonly scalars: [Actual, FortranSymbol][] = [];

  constructor(
    private readonly unit: Unit,
    private readonly index: number,
    private readonly tables: Tables,
  ) {
    this.sharesCopies = sharesNewLocals(unit);
  }

  run(): void {
    const { specification, execution } = this.unit.scope;
    if (this.unit.header) this.noteHeader(this.unit.header);
    for (const statement of specification) this.declaration(statement);
    for (const statement of execution) this.statement(statement, true);
    for (const [actual, symbol] of this.scalars) {
      if (this.isPromotable(symbol)) actual.flags |= ActualIs.promotable;
      if (!this.direct.has(symbol)) actual.flags |= ActualIs.placeholder;
      if (this.assigned.has(symbol)) actual.flags |= ActualIs.assigned;
      const isOwn = !symbol.isDummy && !symbol.initialised && actual.area === '';
      if (isOwn && this.tested.has(symbol) && !this.computed.has(symbol)) actual.flags |= ActualIs.awaited;
    }
  }

  /** Call it when the procedures inside the unit have been scanned too. */
  findFirstUses(): void {
    const { unit, tables } = this;
    const candidates = [...this.uses].flatMap(([symbol, uses]) => {
      const dummy = tables.dummies.get(symbol)?.dummy;
      const isSimple = dummy && !has(dummy, DummyIs.unsteady | DummyIs.escaping) && !tables.usedOffPath.has(symbol);
      const maySet = isSimple && (has(dummy, DummyIs.written) || !has(dummy, DummyIs.used) || dummy.rank === 0);
      const isSized = dummy?.intent === 'out' || !dummy?.shape.endsWith('*');
      return maySet && isSized && dummy.intent !== 'in' ? [{ symbol, uses, dummy }] : [];
    });
    const graph = candidates.length > 0 && unit.entries.length === 0 ? flowGraphOf(unit) : undefined;
    if (!graph) return;
    const isSteady = (name: string): boolean => {
      const symbol = unit.lookup(name);
      const uses =
        symbol?.isDummy && unit.children.length === 0 ? [...(this.uses.get(symbol)?.values() ?? [])] : undefined;
      return (
        symbol?.intent === 'in' || uses?.every((accesses) => accesses.every(({ mode }) => mode === 'read')) === true
      );
    };
    for (const { symbol, uses, dummy } of candidates) {
      const relied: number[] = [];
      const isRead = firstRead([graph.entry], uses, {
        sets: 'surely',
        isReadAtExit: true,
        filling: fillingStatements(symbol, graph, uses, isSteady),
        isSetByCallee: ({ call, position }) => {
          if (call && symbol.rank === 0) relied.push(this.callIndices.get(call) ?? -1, position);
          return call !== undefined && symbol.rank === 0;
        },
      });
      dummy.setIf = isRead ? undefined : relied;
      // INTENT(OUT) itself gives these a defined state.
      if (dummy.intent === 'out' && !mayPoint(dummy) && firstRead([graph.entry], uses, { sets: 'possibly' }))
        dummy.flags |= DummyIs.readFirst;
    }
  }

  private noteHeader({ node, syntax }: Statement): void {
    const type = node.kind === 'function' ? node.type : undefined;
    for (const { name, start } of type ? syntax.names : []) {
      const symbol = type && start < type.end ? this.unit.lookup(name) : undefined;
      if (symbol) this.tables.usedOffPath.add(symbol);
      const { references } = this.tables;
      // A compiler reads the header before any USE.
      if (symbol?.isProcedure) references.all[references.use(symbol)].flags |= ReferenceIs.rigid;
    }
  }

  private declaration(statement: Statement): void {
    const { node, syntax } = statement;
    if (node.kind === 'declaration' || node.kind === 'attributeStatement') {
      if (syntax.names.length > node.entities.length) this.statement(statement, false);
      return;
    }
    if (node.kind === 'data' || node.kind === 'common') return;
    if (node.kind === 'crayPointer') this.statement(statement, false);
    const listed = node.kind === 'assignment' && node.target.kind === 'apply' ? node.target.args : syntax.names;
    for (const name of listed) if (name.kind === 'name') this.bare.add(name.name);
    if (node.kind === 'namelist') for (const { name } of syntax.names) this.mark(name, DummyIs.usedWhole);
    // A statement function that nothing uses is still compiled.
    if (node.kind !== 'assignment') return;
    for (const application of syntax.applications) {
      const callee = application.target.kind === 'name' ? this.unit.lookup(application.target.name) : undefined;
      if (callee?.isProcedure && callee.category !== 'intrinsic')
        this.call({ statement, node: application, callee }, []);
    }
  }

  private mark(name: string, flags: number): void {
    const symbol = this.unit.lookup(name);
    const place = symbol && this.tables.dummies.get(symbol);
    if (place) place.dummy.flags |= flags;
  }

  private statement(statement: Statement, isExecutable: boolean): void {
    const { node, label, syntax } = statement;
    const { loops } = this;
    if (!(this.flags & UnitIs.talks) && talks(statement, this.unit)) this.flags |= UnitIs.talks;
    if (syntax.names.length > 0) {
      const { accesses, calls } = effectsOf(statement, this.unit);
      const { kind } = actionOf(node);
      for (const access of accesses) {
        this.access(access, statement, isExecutable);
        const isCounter = access.mode === 'write' && (kind === 'do' || kind === 'io' || kind === 'assign');
        if ((isCounter && access.symbol.rank === 0) || kind === 'parallelDirective' || syntax.macros.length > 0)
          this.bare.add(access.symbol.name);
      }
      for (const site of calls) this.call(site, accesses);
      if (calls.length > 2) this.noteRepeats(calls);
      for (const { target, args } of syntax.applications) {
        const isInquiry = target.kind === 'name' && intrinsicFunctions.get(target.name)?.behaviour === 'inquiry';
        const first = isInquiry ? args.at(0) : undefined;
        if (first) this.mark(rootName(withoutKeyword(first))?.name ?? '', DummyIs.usedWhole | DummyIs.used);
      }
    }
    if (node.kind === 'do') loops.push({ label: node.label?.value ?? 0, variable: node.control?.variable.name ?? '' });
    else if (node.kind === 'end' && node.construct === 'do' && loops.at(-1)?.label === 0) loops.pop();
    while (label > 0 && loops.at(-1)?.label === label) loops.pop();
  }

  private noteRepeats(calls: readonly CallSite[]): void {
    const byText = new Map<string, number[]>();
    for (const site of calls) {
      const { statement, node } = site;
      const text = statement.text.slice(node.start, node.end).replace(/\s/g, '').toLowerCase();
      if (node.kind !== 'call') addTo(byText, text, this.callIndices.get(site) ?? -1);
    }
    for (const [text, [index, ...again]] of byText) {
      if (again.length === 0) continue;
      const others = [...byText].flatMap(([other, [first]]) => (other === text ? [] : [first]));
      const call = this.tables.calls[index];
      if (others.length > 0) call.repeatedAround = [...new Set([...(call.repeatedAround ?? []), ...others])];
    }
  }

  private access(access: Access, statement: Statement, isExecutable: boolean): void {
    const { symbol, mode, reference, call, position } = access;
    if (mode !== 'argument') this.direct.add(symbol);
    if (mode === 'write') this.assigned.add(symbol);
    const action = actionOf(statement.node);
    if (mode === 'write' && (action.kind !== 'assignment' || action.value.kind !== 'integer'))
      this.computed.add(symbol);
    if (mode === 'read' && TESTS.test(statement.node.kind)) this.tested.add(symbol);
    const isStore = mode === 'write' && action.kind !== 'pointerAssignment';
    const cell = isStore ? cellOf(symbol, reference, this.unit) : undefined;
    if (mode !== 'read' && symbol.has('crayPointee')) this.flags |= UnitIs.pokes;
    if (cell) this.writes.set(keyOfCell(cell), cell);
    if (symbol.common !== undefined || symbol.imported || symbol.unit !== this.unit || symbol.equivalenced)
      this.areas.add(areaOf(symbol));
    const dummy = symbol.isDummy ? this.tables.dummies.get(symbol)?.dummy : undefined;
    if (!dummy) return;
    if (mode !== 'argument') dummy.flags |= DummyIs.used;
    if (mode === 'write') dummy.flags |= DummyIs.written;
    const isIndirect =
      call !== undefined && ((position < 0 && !isBoundOrData(call)) || rootName(reference)?.name !== symbol.name);
    if (mode === 'escape' || isIndirect) dummy.flags |= DummyIs.escaping | DummyIs.usedWhole;
    if (dummy.rank > 0) {
      const subscripts =
        reference.kind === 'apply'
          ? (reference.target.kind === 'apply' ? reference.target : reference).args
          : undefined;
      const last = subscripts?.at(-1);
      if (last ? last.kind === 'range' && !last.upper : mode !== 'argument') dummy.flags |= DummyIs.usedWhole;
      if (!isLiteralOne(last) && (dummy.shape === '1' || dummy.shape.endsWith(',1'))) dummy.flags |= DummyIs.overrun;
    }
    if (dummy.rank === 0 && isCharacter(dummy) && !isClosedSubstring(reference)) dummy.flags |= DummyIs.usedWhole;
    if (!isExecutable || symbol.unit !== this.unit) {
      this.tables.usedOffPath.add(symbol);
      return;
    }
    let uses = this.uses.get(symbol);
    if (!uses) this.uses.set(symbol, (uses = new Map<Statement, Access[]>()));
    const known = uses.get(statement);
    if (known) known.push(access);
    else uses.set(statement, [access]);
  }

  private call(site: CallSite, accesses: readonly Access[]): void {
    const { statement, node, callee } = site;
    const { tables } = this;
    const reference = tables.references.use(callee);
    const mayBeData = isBoundOrData(site);
    const actuals = (mayBeData ? [...node.args, node.target] : node.args).map((argument, position) =>
      this.actual(site, argument, position, accesses),
    );
    const { guard, line, column } = statement;
    const overlaps = overlapsIn(site, this.unit);
    const key = `${reference} ${actuals.join()} ${overlaps?.join()} ${guard}`;
    let index = this.calls.get(key);
    if (index === undefined) {
      const file = statement.file === tables.path ? '' : statement.file;
      const [isFunction, varies] = [node.kind !== 'call', statement.syntax.variants.length > 1];
      index =
        tables.calls.push({
          unit: this.index,
          reference,
          actuals,
          overlaps,
          isFunction,
          varies,
          mayBeData,
          guard,
          file,
          line,
          column,
        }) - 1;
      this.calls.set(key, index);
    }
    this.callIndices.set(site, index);
  }

  private actual(site: CallSite, argument: Expression, position: number, accesses: readonly Access[]): number {
    const { unit, tables } = this;
    const { statement, callee } = site;
    const value = withoutKeyword(argument);
    const symbol = unit.lookup(rootName(value)?.name ?? '');
    let variable = symbol;
    let isFixed = false;
    if (symbol?.rank === 0 && isStatementFunction(statement, unit)) {
      // The dummy of a statement function stands for the argument of its reference.
      variable = accesses.find((access) => access.call === site && access.position === position)?.symbol;
      isFixed = variable !== symbol || this.bare.has(symbol.name);
    } else if (symbol && value.kind === 'name') {
      const isCounter = (access: Access): boolean => access.symbol === symbol && access.mode === 'write';
      isFixed =
        this.loops.some((loop) => loop.variable === symbol.name) ||
        (actionOf(statement.node).kind === 'io' && accesses.some(isCounter));
    }
    const flags = flagsInCall(site, value, symbol, unit) & ~(this.sharesCopies ? ActualIs.copyable : 0);
    const shape = callee?.isDummy && value.kind === 'name' && symbol?.rank ? shapeInCall(site, symbol) : '';
    const place = variable?.isDummy ? tables.dummies.get(variable) : undefined;
    const context = `${flags} ${isFixed} ${place?.index} ${shape}`;
    const byName = argument.kind === 'name' ? `${argument.name} ${context}` : '';
    const known = this.actuals.get(byName);
    if (known !== undefined) return known;

    const actual = describeActual(argument, unit);
    actual.flags = (actual.flags | flags) & ~(isFixed ? ActualIs.definable : 0);
    actual.shape = shape;
    if (actual.form === 'procedure') actual.reference = tables.references.use(passedProcedure(value, unit));
    else if (place && actual.name) [actual.owner, actual.dummy] = [place.owner, place.index];
    const key =
      byName ||
      `${actual.form} ${actual.name} ${actual.keyword} ${actual.member} ${actual.type} ${actual.length} ${actual.rank} ${actual.size} ${actual.flags} ${actual.reference} ${actual.cell?.from} ${context}`;
    let index = this.actuals.get(key);
    if (index === undefined) {
      index = tables.actuals.push(actual) - 1;
      this.actuals.set(key, index);
      if (symbol && actual.form === 'variable' && actual.rank === 0 && !isFixed) this.scalars.push([actual, symbol]);
    }
    return index;
  }

  private isPromotable(symbol: FortranSymbol): boolean {
    const { unit } = this;
    const isLocal =
      symbol.unit === unit &&
      !unit.host &&
      !this.tables.usedOffPath.has(symbol) &&
      !symbol.isResult &&
      !symbol.imported &&
      !symbol.inConstruct;
    if (!isLocal || unit.children.length > 0 || symbol.common !== undefined || symbol.equivalenced || symbol.varies)
      return false;
    const isPlain = symbol.attributes.every((name) => name === 'save') && !hasRigidDeclaration(symbol);
    return (
      isPlain &&
      !this.bare.has(symbol.name) &&
      symbol.declarations.every(({ statement }) => !statement.parent) &&
      !symbol.first.parent
    );
  }
}
