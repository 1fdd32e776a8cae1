import { always, type Item, type Problem, type Statement, type StatementNode } from '@fortlift/syntax';
import { Unit, type InterfaceBlock, type Surroundings, type UnitKind } from './unit';

export interface Structure {
  /** The program units. */
  units: Unit[];
  /** Those, their contained procedures and all interface bodies, hosts first. */
  allUnits: Unit[];
  /** Comments and directives after the last END. */
  trailing: Item[];
  problems: Problem[];
}

const UNIT_ENDS = new Set(['', 'subroutine', 'function', 'program', 'module', 'submodule', 'blockdata', 'procedure']);
const DEFINITIONS = new Set(['typeDefinition', 'structure', 'union', 'map', 'enum']);

const isUnitEnd = (item: Item): boolean =>
  item.kind === 'statement' && !item.dead && item.node.kind === 'end' && UNIT_ENDS.has(item.node.construct);

interface Open {
  unit: Unit;
  from: number;
  block?: InterfaceBlock & { from: number };
  definitionDepth: number;
}

function headerOf(node: StatementNode): { kind: UnitKind; name: string } | undefined {
  switch (node.kind) {
    case 'program':
    case 'module':
    case 'submodule':
    case 'blockData':
    case 'subroutine':
    case 'function':
      return { kind: node.kind, name: node.name?.name ?? '' };
    default:
      return undefined;
  }
}

/** The name in an include line whose file was not found. */
function missingInclude(item: Item): string | undefined {
  if (item.kind === 'comments' || item.included || item.dead) return undefined;
  if (item.kind === 'statement') return item.node.kind === 'include' ? item.node.path : undefined;
  return item.name === 'include' ? item.argument.replace(/["<>]/g, '') : undefined;
}

class StructureBuilder {
  readonly result: Structure = { units: [], allUnits: [], trailing: [], problems: [] };
  private readonly stack: Open[] = [];
  private readonly keys = new Set<string>();
  private readonly missingOutside: string[] = [];
  /** Those since the last unit. A main program without a header starts with them. */
  private readonly directives: Statement[] = [];
  /** The index after the last statement that belongs to a unit. */
  private triviaFrom = 0;

  constructor(
    private readonly items: Item[],
    private readonly surroundings: Surroundings,
  ) {}

  build(): Structure {
    this.items.forEach((item, index) => {
      const open = this.stack.at(-1);
      const missing = missingInclude(item);
      if (missing !== undefined) (open?.unit.missingIncludes ?? this.missingOutside).push(missing);
      if (missing !== undefined) open?.unit.missingCode.push({ item, name: missing });
      if (item.kind !== 'statement' || item.dead) return;
      const { kind } = item.node;
      const isBetweenUnits = !open || (open.unit.contains !== undefined && open.definitionDepth === 0);
      if (!open && kind === 'parallelDirective') this.directives.push(item);
      if (
        isBetweenUnits &&
        (kind === 'include' || kind === 'options' || kind === 'empty' || kind === 'parallelDirective')
      )
        return;
      this.statement(item, index, open);
      this.triviaFrom = index + 1;
      this.directives.length = 0;
    });
    for (const { unit, from } of this.stack) {
      unit.items = this.items.slice(from);
      this.result.problems.push({
        item: unit.start,
        offset: 0,
        message: 'expected an END for the unit that starts here',
      });
    }
    this.result.trailing = this.items.slice(this.triviaFrom);
    return this.result;
  }

  private statement(statement: Statement, index: number, open: Open | undefined): void {
    const { node } = statement;
    const header = headerOf(node);
    const endsUnit = isUnitEnd(statement);
    if (!open) {
      const previous = this.result.units.at(-1);
      if (header) this.begin(header, statement, index, true);
      else if (endsUnit && previous && statement.guard !== always) previous.irregular = true;
      else {
        const first = this.directives.at(0) ?? statement;
        const main = this.begin({ kind: 'program', name: '' }, first, this.items.lastIndexOf(first, index), false);
        main.unit.statements.push(...this.directives);
        this.statement(statement, index, main);
      }
      return;
    }
    const { unit, block } = open;
    if (open.definitionDepth > 0 || DEFINITIONS.has(node.kind)) {
      if (open.definitionDepth === 0) unit.definitions.push([]);
      unit.definitions[unit.definitions.length - 1].push(statement);
      open.definitionDepth += DEFINITIONS.has(node.kind) ? 1 : node.kind === 'end' ? -1 : 0;
    } else if (header && (block ?? unit.contains)) this.begin(header, statement, index, true);
    else if (header) {
      unit.irregular = true;
      if (statement.guard === always)
        this.result.problems.push({ item: statement, offset: 0, message: 'expected an END before this' });
    } else if (block) {
      if (node.kind !== 'end') return;
      block.end = statement;
      block.items = this.items.slice(block.from, index + 1);
      open.block = undefined;
    } else if (node.kind === 'moduleProcedure')
      this.begin({ kind: 'moduleProcedure', name: node.names[0].name }, statement, index, true);
    else if (node.kind === 'interface') {
      open.block = { start: statement, end: statement, bodies: [], items: [], from: index };
      unit.interfaces.push(open.block);
    } else if (node.kind === 'contains') unit.contains = statement;
    else if (endsUnit) {
      unit.end = statement;
      unit.items = this.items.slice(open.from, index + 1);
      unit.irregular ||= unit.start.guard !== statement.guard;
      this.stack.pop();
    } else {
      unit.statements.push(statement);
      if (node.kind === 'entry') unit.entries.push(statement);
    }
  }

  private begin(
    { kind, name }: { kind: UnitKind; name: string },
    start: Statement,
    index: number,
    hasHeader: boolean,
  ): Open {
    const outer = this.stack.at(-1);
    const base = `${outer ? `${outer.unit.key}/` : ''}${name || `(${kind})`}`;
    let key = base;
    for (let count = 2; this.keys.has(key); count++) key = `${base}#${count}`;
    this.keys.add(key);
    const header = hasHeader ? start : undefined;
    let from = index;
    let first = start;
    // A main program without a header starts at the include line that brings in its first statement.
    for (let line = hasHeader ? undefined : start.parent; line; line = line.parent) {
      const at = this.items.lastIndexOf(line, from);
      if (at < this.triviaFrom) break;
      from = at;
      if (line.kind === 'statement') first = line;
    }
    // And at the #if around that statement, if its END stands outside.
    const end = hasHeader || start.guard === always ? start : this.items.slice(index).find(isUnitEnd);
    while (end && from > this.triviaFrom && this.items[from].guard !== end.guard) from--;
    const unit = new Unit(kind, name, header, first, outer?.unit, outer?.block !== undefined, key, this.surroundings);
    unit.leading = this.items.slice(this.triviaFrom, from);
    unit.missingIncludes.push(...this.missingOutside);
    (outer?.block?.bodies ?? outer?.unit.children ?? this.result.units).push(unit);
    this.result.allUnits.push(unit);
    const open = { unit, from, definitionDepth: 0 };
    this.stack.push(open);
    return open;
  }
}

/** Divides flattened items into units. Their scopes are built when they are first asked for. */
export function structureOf(items: Item[], surroundings: Surroundings): Structure {
  return new StructureBuilder(items, surroundings).build();
}
