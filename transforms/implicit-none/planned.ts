import {
  baseByLetter,
  declaredType,
  sameType,
  spellType,
  typelessValueOf,
  type FortranSymbol,
  type FortranType,
  type Located,
  type Unit,
} from '@fortlift/semantics';
import type { Entity, Statement } from '@fortlift/syntax';
import { commentOf, headOf, isPlainDeclaration, namesIn, type Entry } from '../shared/entries';
import { flatText, hasInnerDirectives, overlapsMacro } from '../shared/text';
import { typeOfPassed } from './passed';

/** The one declaration that a name is to have. */
export interface Planned {
  symbol: FortranSymbol;
  entry: Entry;
  /** Its type declaration, if it has one. */
  typing: Located<Entity> | undefined;
  /** The mentions in other statements that go into the declaration. */
  merged: Located<Entity>[];
  /** The statement at which it is declared, unless something needs it sooner. */
  home: Statement | undefined;
}

/** Attributes that a type declaration can carry, in the order that it lists them. */
const MERGED =
  'parameter dimension intent optional value allocatable pointer target contiguous volatile save external'.split(' ');

function attributeOf({ statement: { node } }: Located<Entity>): string {
  return node.kind === 'attributeStatement' ? node.attribute.name : node.kind === 'common' ? 'dimension' : '';
}

function implicitType(symbol: FortranSymbol, passed: FortranType | undefined): { head: string; needs: string[] } {
  const { typeSpec, unit } = symbol;
  if (passed && !sameType(passed, declaredType(symbol))) return { head: spellType(passed, unit.flags), needs: [] };
  if (typeSpec && !typelessValueOf(symbol))
    return { head: flatText(typeSpec.statement, typeSpec.node), needs: namesIn(typeSpec.statement, typeSpec.node) };
  const type = declaredType(symbol);
  return { head: type ? spellType(type, unit.flags) : baseByLetter(symbol.name), needs: [] };
}

export interface Surroundings {
  canEdit: (statement: Statement) => boolean;
  /** Whether a function is the project's. One that is not may be an intrinsic of the user's compiler. */
  hasSource: (name: string) => boolean;
  /** The program units of the file. */
  units: readonly Unit[];
}

function isMovable(mention: Located<Entity>, { canEdit }: Surroundings): boolean {
  const { statement, node } = mention;
  const isKnown =
    MERGED.includes(attributeOf(mention)) && (statement.node.kind !== 'common' || node.bounds !== undefined);
  return (
    isKnown &&
    canEdit(statement) &&
    !statement.sentinel &&
    !hasInnerDirectives(statement) &&
    !overlapsMacro(statement, node.name) &&
    !node.cobounds
  );
}

/** Undefined where the name needs no declaration, or keeps those that it has. */
export function planFor(symbol: FortranSymbol, unit: Unit, surroundings: Surroundings): Planned | undefined {
  const typings = symbol.declarations.filter(({ statement }) => statement.node.kind === 'declaration');
  const typing = typings.at(0);
  const isOnlyPassed =
    symbol.category === 'external' && !symbol.typed && !symbol.calledAs && symbol.used && !unit.scope.implicitNone;
  const passed = isOnlyPassed ? typeOfPassed(symbol, surroundings.units) : undefined;
  // A procedure may have rules of its own under its host's IMPLICIT NONE.
  const hasRule = !unit.scope.implicitNone || symbol.typeSpec !== undefined;
  const isNew = (symbol.isImplicitlyTyped || passed?.kind !== undefined) && hasRule;
  if (symbol.imported ?? symbol.inConstruct === 'only') return undefined;
  if (symbol.typeSpec?.node.keyword === 'enumerator') return undefined;
  if (
    !isNew &&
    (!typing || typings.length > 1 || !isPlainDeclaration(typing.statement) || !surroundings.canEdit(typing.statement))
  )
    return undefined;
  const others = symbol.declarations.filter((mention) => mention !== typing);
  const base = typing?.statement ?? others.at(0)?.statement;
  const isBeside = ({ statement }: Located<Entity>): boolean =>
    statement.parent === base?.parent && statement.guard === (typing?.statement ?? unit.start).guard;
  const declaration = typing?.statement.node.kind === 'declaration' ? typing.statement.node : undefined;
  const mayMerge = !symbol.varies && !symbol.has('crayPointee') && declaration?.type.keyword !== 'procedure';
  const merged = mayMerge ? others.filter((mention) => isBeside(mention) && isMovable(mention, surroundings)) : [];
  // A PARAMETER has to have its bounds by the time that it gets its value.
  if (symbol.bounds && symbol.category === 'parameter' && merged.length < others.length) merged.length = 0;

  const type =
    typing && declaration
      ? {
          head: headOf(typing.statement, declaration),
          needs: namesIn(typing.statement, { start: 0, end: declaration.entities[0].start }),
        }
      : implicitType(symbol, passed);
  const entry: Entry = {
    name: symbol.name,
    head: type.head,
    text: symbol.spelling,
    needs: type.needs,
    entity: typing?.node,
  };
  describe(entry, typing, merged);
  if (
    isNew &&
    symbol.category === 'external' &&
    !symbol.has('external') &&
    (symbol.isDummy || surroundings.hasSource(symbol.name))
  )
    entry.head += ', external';
  if (symbol.isCounter && unit.kind === 'module') entry.head += ', private';
  const valued = merged.find(({ node }) => node.initializer);
  return { symbol, entry, typing, merged, home: (valued ?? typing ?? others.at(0))?.statement };
}

/** Fills in the attributes, bounds, value and comment. */
function describe(entry: Entry, typing: Located<Entity> | undefined, merged: Located<Entity>[]): void {
  for (const { statement, node } of typing ? [typing, ...merged] : merged) {
    if (node.end > node.name.end)
      entry.needs = [...entry.needs, ...namesIn(statement, { start: node.name.end, end: node.end })];
    const siblings = 'entities' in statement.node ? statement.node.entities : [];
    if (siblings.length > 0 && (statement.comment || statement.text.includes('\n')))
      entry.comment ??= commentOf(statement, siblings, siblings.indexOf(node));
  }
  let rest = '';
  if (typing) {
    entry.text = flatText(typing.statement, typing.node.name);
    rest = flatText(typing.statement, { start: typing.node.name.end, end: typing.node.end });
  }
  for (const mention of merged.length > 1
    ? merged.toSorted((a, b) => MERGED.indexOf(attributeOf(a)) - MERGED.indexOf(attributeOf(b)))
    : merged) {
    const { statement, node } = mention;
    const attribute = attributeOf(mention);
    const isRepeat = entry.head
      .toLowerCase()
      .split(/\s*,\s*/)
      .includes(attribute);
    if (attribute !== 'dimension' && statement.node.kind === 'attributeStatement' && !isRepeat)
      entry.head += `, ${flatText(statement, statement.node.attribute)}`;
    if (node.bounds) entry.text += flatText(statement, node.bounds);
    if (node.initializer) rest += ` = ${flatText(statement, node.initializer)}`;
  }
  entry.text += rest;
}
