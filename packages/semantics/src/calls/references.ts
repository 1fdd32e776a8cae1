import type { Statement } from '@fortlift/syntax';
import { intrinsicFunctions, intrinsicSubroutines, writingFunctions } from '../intrinsics';
import { withoutKeyword } from '../references';
import type { FortranSymbol } from '../scope/symbol';
import type { InterfaceBlock, Unit } from '../scope/unit';
import { ReferenceIs, type Reference } from './facts';
import { hasRigidDeclaration, lengthOf, resultTypeOf, typeCode } from './values';

const TAKES_PROCEDURE = new Set(['loc', 'signal', 'alarm', 'associated', 'reduce', 'co_reduce']);

export function isSeparate(unit: Unit): boolean {
  return unit.kind === 'moduleProcedure' || unit.signature?.prefixes.some(({ name }) => name === 'module') === true;
}

function blockOf(body: Unit): InterfaceBlock | undefined {
  return body.host?.interfaces.find((block) => block.bodies.includes(body));
}

/** The statements of an interface block that belong to none of its bodies. */
export function ownStatements({ bodies, items }: InterfaceBlock): Statement[] {
  return items.filter(
    (item): item is Statement => item.kind === 'statement' && !bodies.some((body) => body.items.includes(item)),
  );
}

/** The procedures that an interface block describes or lists. */
export function specificNames(block: InterfaceBlock): string[] {
  const listed = ownStatements(block).flatMap(({ syntax }) => syntax.names);
  return [...block.bodies, ...listed].map(({ name }) => name);
}

/** Whether an interface body describes a procedure that the linker has to find. */
function describesExternal(body: Unit): boolean {
  const node = blockOf(body)?.start.node;
  return node?.kind === 'interface' && !node.abstract && !isSeparate(body);
}

/** A type declaration in an include that this unit has no use for. Others may need it for a function. */
export function isIdleDeclaration(symbol: FortranSymbol): boolean {
  if (symbol.used || symbol.category !== 'variable' || symbol.declarations.length !== 1) return false;
  const isPlain = !symbol.isDummy && !symbol.isResult && !symbol.initialised && symbol.attributes.length === 0;
  return isPlain && symbol.typed && symbol.rank === 0 && symbol.first.parent !== undefined;
}

/** A function that only some compilers take for an intrinsic. The others look for an external of that name. */
function isVendorCall(symbol: FortranSymbol): boolean {
  const isPresumed = symbol.category === 'intrinsic' && symbol.calledAs === 'function' && !symbol.has('intrinsic');
  return isPresumed && intrinsicFunctions.get(symbol.name)?.standard === false;
}

/** The table of a file's names for procedures. */
export class References {
  readonly all: Reference[] = [];
  private readonly indices = new Map<FortranSymbol | Unit | undefined, number>();

  constructor(
    private readonly indexOfUnit: (unit: Unit) => number,
    private readonly indexOfDummy: (symbol: FortranSymbol) => number,
  ) {}

  /** Enters the procedures that a unit declares, and notes those that are named other than in calls. */
  declare(unit: Unit): void {
    for (const symbol of unit.scope.symbols.values()) {
      const isOwn = symbol.isProcedure && symbol.category !== 'intrinsic' && !symbol.imported;
      if (isOwn ? symbol.procedure !== unit : isIdleDeclaration(symbol)) this.indexOf(symbol);
      else if (isVendorCall(symbol)) this.indexOf(symbol);
    }
    for (const statement of unit.definitions.flat()) this.noteTaken(statement, unit, 0);
    for (const block of unit.interfaces) {
      const generic = block.start.node.kind === 'interface' ? block.start.node.generic : undefined;
      // What looks like a structure constructor may be a call of these.
      if (!generic || unit.lookup(generic.name)?.category !== 'type') continue;
      for (const name of specificNames(block)) this.take(unit.lookup(name));
    }
    for (const statement of unit.statements) {
      const { node } = statement;
      this.noteAddresses(statement, unit);
      const action = node.kind === 'if' ? node.action : node;
      if (action.kind === 'pointerAssignment') this.noteTaken(statement, unit, action.value.start);
      if (node.kind !== 'declaration' || node.type.keyword !== 'procedure') continue;
      this.noteTaken(statement, unit, 0, node.type.end);
      for (const { name, end } of node.entities) this.noteTaken(statement, unit, name.end, end);
    }
  }

  /** Undefined stands for a type-bound procedure. */
  indexOf(symbol: FortranSymbol | undefined): number {
    let index = this.indices.get(symbol);
    if (index !== undefined) return index;
    const reference = this.blank(symbol?.name ?? '', symbol?.unit);
    index = this.all.push(reference) - 1;
    this.indices.set(symbol, index);
    if (symbol) this.describe(reference, symbol);
    return index;
  }

  use(symbol: FortranSymbol | undefined): number {
    const index = this.indexOf(symbol);
    this.all[index].flags |= ReferenceIs.used;
    return index;
  }

  private noteTaken({ syntax }: Statement, unit: Unit, from: number, to = Infinity): void {
    for (const { name, start } of syntax.names) {
      if (start >= from && start < to) this.take(unit.lookup(name));
    }
  }

  private take(symbol: FortranSymbol | undefined): void {
    if (symbol?.isProcedure) this.all[this.use(symbol)].flags |= ReferenceIs.taken;
  }

  /** Procedures that a directive names, or that an intrinsic such as LOC or SIGNAL is given. */
  private noteAddresses({ node, syntax }: Statement, unit: Unit): void {
    if (node.kind === 'parallelDirective' && /^(?:declare|routine)/.test(node.head))
      for (const { name } of syntax.names) if (name !== unit.name) this.take(unit.lookup(name));
    for (const { target, args } of syntax.applications) {
      if (target.kind !== 'name' || !TAKES_PROCEDURE.has(target.name)) continue;
      if (unit.lookup(target.name)?.category !== 'intrinsic') continue;
      for (const arg of args.map(withoutKeyword)) if (arg.kind === 'name') this.take(unit.lookup(arg.name));
    }
  }

  private blank(name: string, unit: Unit | undefined): Reference {
    const owner = unit ? this.indexOfUnit(unit) : 0;
    return {
      kind: 'unknown',
      name,
      module: '',
      owner,
      target: -1,
      others: undefined,
      type: '',
      length: undefined,
      flags: 0,
    };
  }

  private describe(reference: Reference, symbol: FortranSymbol): void {
    const { category, imported, procedure, unit } = symbol;
    const type = resultTypeOf(symbol) ?? imported?.type;
    reference.type = imported?.category === 'external' && symbol.calledAs !== 'function' ? '' : typeCode(type, symbol);
    reference.length = lengthOf(type);
    if (symbol.calledAs === 'subroutine') reference.flags |= ReferenceIs.subroutine;
    if (symbol.has('external') || category === 'procedure' || symbol.typeSpec?.node.keyword === 'procedure')
      reference.flags |= ReferenceIs.attributed;
    if (hasRigidDeclaration(symbol)) reference.flags |= ReferenceIs.rigid;
    if (imported) {
      if (category !== 'unknown')
        Object.assign(reference, { kind: 'imported', name: imported.name, module: imported.module });
    } else if (symbol.isDummy) {
      reference.kind = 'dummy';
      reference.target = this.indexOfDummy(symbol);
      const named = symbol.typeSpec?.node.inner;
      const model = named?.kind === 'name' ? unit.lookup(named.name) : undefined;
      if (procedure) reference.others = [this.ofUnit(procedure, 'local')];
      else if (model?.isProcedure) reference.others = [this.indexOf(model)];
    } else if (category === 'generic') {
      reference.kind = 'generic';
      reference.others = this.specificsOf(symbol);
    } else if (category === 'intrinsic') reference.kind = 'intrinsic';
    else if (symbol.has('pointer')) reference.kind = 'unknown';
    else if (procedure) {
      reference.kind = procedure.isInterfaceBody && describesExternal(procedure) ? 'external' : 'local';
      reference.target = this.indexOfUnit(procedure);
      // Its interface keeps `alternate-return` away, on this run and so on the next.
      if (procedure.isInterfaceBody && procedure.signature?.dummies.some(({ kind }) => kind === 'star'))
        reference.flags |= ReferenceIs.rigid;
      const start = blockOf(procedure)?.start.node;
      if (start?.kind === 'interface' && start.generic) reference.flags |= ReferenceIs.specific;
    } else {
      reference.kind = 'external';
      // PROCEDURE(model) gives an interface that is not compared here, and an unknown name may be an array.
      if (category === 'procedure' || category === 'unknown') reference.flags |= ReferenceIs.rigid;
      if (category === 'variable') reference.flags |= ReferenceIs.idle;
    }
  }

  private ofUnit(unit: Unit, kind: Reference['kind']): number {
    const reference = this.blank(unit.name, unit.host);
    return this.all.push({ ...reference, kind, target: this.indexOfUnit(unit), flags: ReferenceIs.specific }) - 1;
  }

  private specificsOf(generic: FortranSymbol): number[] {
    const { unit, name, procedure } = generic;
    const blocks = unit.interfaces.filter(
      ({ start }) => start.node.kind === 'interface' && start.node.generic?.name === name,
    );
    const specifics = blocks.flatMap(specificNames).map((specific) => {
      if (specific === name && procedure)
        return this.ofUnit(procedure, procedure.isInterfaceBody ? 'external' : 'local');
      const index = this.indexOf(unit.lookup(specific));
      this.all[index].flags |= ReferenceIs.specific;
      return index;
    });
    // A call that fits no specific goes to the intrinsic of that name, which may write.
    const mayWrite = intrinsicSubroutines.has(name) || writingFunctions.has(name);
    return mayWrite ? [...specifics, this.indexOf(undefined)] : specifics;
  }
}
