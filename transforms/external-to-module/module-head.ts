import { blankLine, remove, retext, splice, type Edit, type NewItem } from '@fortlift/engine';
import { type FortranSymbol, type Unit } from '@fortlift/semantics';
import { linesOf, type Statement } from '@fortlift/syntax';
import { declareLocals } from '../shared/declarations';
import { lengthNeedsBody } from '../shared/headers';
import { useStatement } from '../shared/uses';
import type { AbstractInterface, Context, Part, Prototype, UnitPlan } from './decision';
import { typeText } from './symbols';
import { interfaceBody } from './interface-body';

/** Longer lists are cut into several statements. */
const LIST_WIDTH = 80;

export function spellingOfUnit({ header, signature, name }: Unit): string {
  const written = header && signature ? header.text.slice(signature.name.start, signature.name.end) : name;
  return written.toLowerCase() === name ? written : name;
}

function publicStatements(names: readonly string[]): string[] {
  const lists: string[] = [];
  for (const name of names) {
    const last = lists.at(-1);
    if (last && last.length + name.length < LIST_WIDTH) lists[lists.length - 1] = `${last}, ${name}`;
    else lists.push(name);
  }
  return lists.map((list) => `public :: ${list}`);
}

/** The dummies in a comment such as `subroutine fcn(n,x,fvec,iflag)`, with which a library tells its users what to write. */
function documentedNames({ leading, items }: Unit, dummy: string, count: number | undefined): string[] | undefined {
  const comments = [...leading, ...items].flatMap((item) => (item.kind === 'comments' ? linesOf(item.text) : []));
  const text = comments
    .map((line) => line.replace(/^(?:[cC*]|\s*!)/, ''))
    .join(' ')
    .toLowerCase();
  for (const [, name, list] of text.matchAll(/(?:subroutine|function) +(\w+) *\(([\w, ]*)\)/g)) {
    const names = list.split(',').map((one) => one.trim());
    const areNames = names.every((one) => /^[a-z][a-z\d]*$/.test(one)) && new Set(names).size === names.length;
    if (name === dummy && names.length === count && areNames) return names;
  }
  return undefined;
}

function renamed(prototype: Prototype, names: readonly string[] = []): Prototype {
  return {
    ...prototype,
    dummies: prototype.dummies.map((one, index) => ({ ...one, name: names.at(index) ?? one.name })),
  };
}

const isPlainImplicitNone = ({ node, text }: Statement): boolean =>
  node.kind === 'implicit' && node.none && !text.includes('(');

/** In a module procedure, gfortran looks for a MODULE PROCEDURE in the host alone. PROCEDURE means the same. */
function plainLists({ interfaces }: Unit): Edit[] {
  return interfaces.flatMap(({ items }) =>
    items.flatMap((item) => {
      if (item.kind !== 'statement' || item.node.kind !== 'moduleProcedure') return [];
      const keyword = /^module\s*/i.exec(item.text);
      return keyword ? [splice(item, { start: 0, end: keyword[0].length }, '')] : [];
    }),
  );
}

/** The specification part of a new module, and what its procedures have to change for being in it. */
export class ModuleHead {
  /** The dummy procedures of each member, with the names of their interfaces. */
  readonly described = new Map<Unit, Map<FortranSymbol, string>>();
  readonly name: string;
  private readonly interfaces: readonly AbstractInterface[];
  /** By interface, the names that comments give its dummies. */
  private readonly documented = new Map<string, string[]>();
  private readonly isExplicit: boolean;
  private readonly names: ReadonlySet<string>;

  constructor(
    private readonly context: Context,
    part: Part,
    /** Units last only until the next edit, so this has to be set again after one. */
    public members: readonly Unit[],
    plans: ReadonlyMap<string, UnitPlan>,
  ) {
    this.name = part.module;
    this.interfaces = part.interfaces ?? [];
    this.names = new Set(members.map((member) => member.name));
    this.isExplicit = members.every((member) => member.scope.implicitNone && !lengthNeedsBody(member));
    for (const member of members) {
      for (const [dummy, name] of plans.get(member.key)?.described ?? []) this.describe(member, dummy, name);
    }
  }

  /** With procedures that only some configurations have, there is no one list of public names. */
  items(listsPublic: boolean): NewItem[] {
    const bodies = this.interfaces.flatMap(({ name, prototype, from }) =>
      from ? [] : interfaceBody(name, renamed(prototype, this.documented.get(name)), this.context.flags),
    );
    const exported = this.interfaces.flatMap(({ name, isPublic }) => (isPublic ? [name] : []));
    return [
      `module ${this.name}`,
      ...this.interfaces.flatMap(({ name, from }) => (from ? [useStatement({ module: from, names: [name] })] : [])),
      ...(this.isExplicit ? ['implicit none'] : []),
      ...(listsPublic ? ['private', ...publicStatements([...this.members.map(spellingOfUnit), ...exported])] : []),
      ...(bodies.length > 0 ? [blankLine, 'abstract interface', ...bodies, 'end interface', blankLine] : []),
      'contains',
    ];
  }

  editsFor(member: Unit): Edit[] {
    const hoisted = this.isExplicit
      ? member.scope.specification.filter((statement) => isPlainImplicitNone(statement) && !statement.parent)
      : [];
    const shields = this.names.size > 1 ? member.withContained.flatMap((unit) => this.shield(unit)) : [];
    return [...hoisted.map(remove), ...shields, ...member.withContained.flatMap(plainLists), ...this.nameEnd(member)];
  }

  /** A name that a procedure never declared would now mean its sibling. */
  private shield(unit: Unit): Edit[] {
    const declarations: string[] = [];
    for (const symbol of unit.scope.symbols.values()) {
      if (!this.names.has(symbol.name) || symbol.imported) continue;
      if (symbol.category === 'intrinsic' && !symbol.has('intrinsic'))
        declarations.push(`intrinsic :: ${symbol.spelling}`);
      const isUndeclared =
        symbol.isImplicitlyTyped && symbol.category !== 'external' && symbol.declarations.length === 0;
      if (isUndeclared && !symbol.isDummy && !symbol.isResult)
        declarations.push(`${typeText(symbol)} :: ${symbol.spelling}`);
    }
    return declareLocals(unit, declarations);
  }

  /** `layout` names every END in the files that it sees. */
  private nameEnd(member: Unit): Edit[] {
    const { end, kind } = member;
    const isLaidOut = end.form === 'fixed' && this.context.isEnabled('layout') && this.context.isEnabled('free-form');
    if (isLaidOut || end.node.kind !== 'end' || end.node.construct || end.parent || end.syntax.macros.length > 0)
      return [];
    const text = `end ${kind} ${spellingOfUnit(member)}`;
    return [retext(end, end.text.startsWith('E') ? text.toUpperCase().replace(/\S+$/, spellingOfUnit(member)) : text)];
  }

  private describe(member: Unit, dummy: string, name: string): void {
    const symbol = member.scope.symbols.get(dummy);
    if (symbol?.category !== 'external' || symbol.has('pointer')) return;
    this.described.set(member, (this.described.get(member) ?? new Map<FortranSymbol, string>()).set(symbol, name));
    const count = this.interfaces.find((one) => one.name === name)?.prototype.dummies.length;
    const documented = this.documented.get(name) ?? documentedNames(member, dummy, count);
    if (documented) this.documented.set(name, documented);
  }
}
