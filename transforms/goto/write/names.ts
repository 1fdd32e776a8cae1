import type { Unit } from '@fortlift/semantics';
import type { Site } from '../read/site';
import { isCode, isEndless, lastOf, sizeOf, type Construct } from '../tree';

function loopVariable({ arms: [{ head }] }: Construct): string | undefined {
  return head?.kind === 'statement' && head.node.kind === 'do' ? head.node.control?.variable.name : undefined;
}

/** A block that is left from a loop when that finds something, and otherwise goes on to deal with the failure. */
function isSearch({ arms: [{ body }] }: Construct): boolean {
  const [first, ...rest] = body.filter(isCode);
  return (
    first.kind === 'loop' &&
    !isEndless(first) &&
    sizeOf(rest) <= 6 &&
    first.end - first.at <= 12 &&
    lastOf(body) !== first
  );
}

/** What a construct is for, where its shape tells; else the label that it stands for, which comments may still name. */
function baseOf(node: Construct, unitSize: number): string {
  const isMain = node.depth === 1 && node.end - node.at > 0.6 * unitSize && unitSize > 20;
  if (node.kind === 'block') {
    if (isSearch(node)) return 'search';
    if (isMain) return 'main';
    return node.number > 0 ? `to_${node.number}` : 'skip';
  }
  const variable = loopVariable(node);
  if (variable) return `${variable}_loop`;
  if (node.end - node.at > 0.5 * unitSize && !isInLoop(node)) return 'main_loop';
  return node.number > 0 ? `loop_${node.number}` : 'outer';
}

function isInLoop({ parent }: Construct): boolean {
  return parent !== undefined && (parent.kind === 'loop' || isInLoop(parent));
}

/** The names of constructs and modules in a unit, which are not among its symbols. */
function otherNames({ statements }: Unit): string[] {
  return statements.flatMap(({ node }) => {
    if (node.kind === 'use') return node.module.name;
    return 'construct' in node && typeof node.construct === 'object' ? node.construct.name : [];
  });
}

/** Names constructs so that no name clashes. `Unit.isTaken` would read all statements again for each. */
export class Namer {
  private readonly counts = new Map<string, number>();
  private readonly related: Unit[] = [];
  private readonly taken: Set<string>;

  constructor(
    private readonly site: Site,
    private readonly unitSize: number,
  ) {
    for (let unit: Unit | undefined = site.unit; unit; unit = unit.host) this.related.push(unit);
    this.related.push(...site.unit.children);
    this.taken = new Set([...site.taken, ...this.related.flatMap(otherNames)]);
  }

  nameOf(node: Construct): string {
    const base = baseOf(node, this.unitSize);
    for (;;) {
      const count = (this.counts.get(base) ?? 0) + 1;
      this.counts.set(base, count);
      const name = count === 1 ? base : `${base}_${count}`;
      if (this.isTaken(name)) continue;
      this.taken.add(name);
      return name;
    }
  }

  private isTaken(name: string): boolean {
    const has = ({ name: own, scope }: Unit): boolean =>
      own === name ||
      scope.symbols.has(name) ||
      scope.commons.has(name) ||
      scope.wholeModules.some(({ module }) => Object.hasOwn(module.exports, name));
    const isReserved = this.taken.has(name) || this.site.siblings.has(name);
    return isReserved || this.related.some(has) || this.site.unit.start.macros?.has(name) === true;
  }
}
