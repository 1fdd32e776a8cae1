import {
  insertAfter,
  insertText,
  targetOf,
  type NewItem,
  insertBefore,
  remove,
  retext,
  splice,
  type Edit,
} from '@fortlift/engine';
import { addTo, type Unit } from '@fortlift/semantics';
import type { AttributeStatement, Entity, Item, Statement } from '@fortlift/syntax';
import { dropEntities } from '../shared/declarations';
import { declarationsOf, entriesOf, isPlainDeclaration, redeclare, type Entry } from '../shared/entries';
import { outermost, placeAfter, placeOfDeclarations, placeOfImplicit } from '../shared/places';
import { arrange } from './arrange';
import type { Planned, Surroundings } from './planned';

const entriesAt = (plans: readonly Planned[], at?: Statement): Entry[] =>
  plans.map(({ entry, typing }) => (typing?.statement === at ? entry : { ...entry, entity: undefined }));

/** Inserts before a statement, or before the include or conditional that holds it where new names may not go there. */
function before(unit: Unit, statement: Statement, plans: readonly Planned[], { canEdit }: Surroundings): Edit {
  const declarations = declarationsOf(entriesAt(plans));
  const isConditional = plans.some(({ typing }) => !typing) && statement.guard !== unit.start.guard;
  if (!isConditional && (canEdit(statement) || !statement.parent)) return insertBefore(statement, declarations);
  const isOpen = (item: Item): boolean =>
    item.guard === unit.start.guard &&
    (item.parent === unit.start.parent || (item.kind === 'statement' && canEdit(item)));
  const { specification } = unit.scope;
  const earlier = specification.slice(0, specification.indexOf(statement));
  const previous = earlier.findLast(
    (one) => (isOpen(one) && one.node.kind !== 'include') || /^(?:use|implicit|import)$/.test(one.node.kind),
  );
  const next = earlier.slice(previous ? earlier.indexOf(previous) + 1 : 0).find(({ node }) => node.kind !== 'include');
  return placeAfter(unit, previous, next ?? statement)(declarations);
}

function implicitEdits(unit: Unit, top: readonly Planned[]): Edit[] {
  const rules = unit.statements.filter(({ node }) => node.kind === 'implicit' && node.rules.length > 0);
  const declarations = declarationsOf(entriesAt(top));
  const inherits = unit.host !== undefined && !unit.isInterfaceBody;
  const first = unit.scope.specification.find(({ node }) => node.kind !== 'use' && node.kind !== 'import');
  if (!inherits && first && first === rules.at(0) && !first.parent && first.guard === unit.start.guard) {
    return [
      retext(first, 'implicit none'),
      ...(top.length > 0 ? [placeAfter(unit, first, unit.end)(declarations)] : []),
      ...rules.slice(1).map(remove),
    ];
  }
  const added = [...(inherits ? [] : ['implicit none']), ...declarations];
  return [...(added.length > 0 ? [placeOfImplicit(unit)(added)] : []), ...rules.map(remove)];
}

/** `external f` stands among declarations that all have `::`. */
function withColons(statement: Statement, { attribute }: AttributeStatement): Edit[] {
  const isBare =
    attribute.name !== 'parameter' && !statement.text.includes('::') && statement.syntax.macros.length === 0;
  return isBare ? [insertText(statement, attribute.end, ' ::')] : [];
}

/** The edits that give one unit its planned declarations. */
export function editsFor(unit: Unit, plans: ReadonlyMap<string, Planned>, surroundings: Surroundings): Edit[] {
  const { top, at, end } = arrange(unit, plans);
  const edits =
    unit.scope.implicitNone && !unit.statements.some(({ node }) => node.kind === 'implicit' && node.rules.length > 0)
      ? []
      : implicitEdits(unit, top);
  const leaving = new Map<Statement, Entity[]>();
  const typings = new Set<Statement>();
  for (const { merged, typing } of plans.values()) {
    for (const { statement, node } of merged) addTo(leaving, statement, node);
    if (typing) typings.add(typing.statement);
  }
  for (const statement of unit.scope.specification) {
    const { node } = statement;
    const here = at.get(statement) ?? [];
    if (node.kind === 'declaration' && typings.has(statement) && isPlainDeclaration(statement)) {
      const isUnconditional = (plan: Planned): boolean => !plan.typing && statement.guard !== unit.start.guard;
      const lifted = here.filter(isUnconditional);
      if (lifted.length > 0) edits.push(before(unit, statement, lifted, surroundings));
      edits.push(
        ...redeclare(
          statement,
          node,
          withUnplanned(
            statement,
            entriesAt(
              here.filter((plan) => !isUnconditional(plan)),
              statement,
            ),
            plans,
          ),
        ),
      );
      continue;
    }
    if (here.length > 0) edits.push(before(unit, statement, here, surroundings));
    const gone = leaving.get(statement);
    if (
      node.kind === 'attributeStatement' &&
      node.entities.length > (gone?.length ?? 0) &&
      surroundings.canEdit(statement)
    )
      edits.push(...withColons(statement, node));
    if (gone && node.kind === 'common')
      edits.push(...gone.flatMap(({ name, end: stop }) => [splice(statement, { start: name.end, end: stop }, '')]));
    else if (gone) edits.push(...dropEntities(statement, (entity) => gone.includes(entity)));
  }
  return end.length > 0 ? [...edits, ...atEnd(unit, end, surroundings)] : edits;
}

/** Where an include runs on into DATA or code, the declarations end inside it. Only its own names may go there. */
function atEnd(unit: Unit, plans: readonly Planned[], { canEdit }: Surroundings): Edit[] {
  const place = placeOfDeclarations(unit);
  const anchor = targetOf(place([]));
  const line = outermost(anchor, unit);
  const isInside = (statement: Statement): boolean => statement !== line && outermost(statement, unit) === line;
  const declared = (some: readonly Planned[]): NewItem[] => declarationsOf(entriesAt(some));
  if (line === anchor) return [place(declared(plans))];
  const { specification, execution } = unit.scope;
  const isOpen = specification.filter(isInside).every(canEdit);
  const own = plans.filter(({ symbol }) => isInside(symbol.first));
  const others = plans.filter((plan) => !own.includes(plan));
  const hasCode = execution.some(isInside);
  const hasUse = specification.some((statement) => statement.node.kind === 'use' && isInside(statement));
  const above = (items: NewItem[]): Edit => (hasUse ? place(items) : insertBefore(line, items));
  return [
    ...(own.length > 0 ? [isOpen ? place(declared(own)) : above(declared(own))] : []),
    ...(others.length > 0 ? [hasCode ? above(declared(others)) : insertAfter(line, declared(others))] : []),
  ];
}

/** Adds the entities of a declaration that have no plan, and so stay as they are. */
function withUnplanned(statement: Statement, entries: Entry[], plans: ReadonlyMap<string, Planned>): Entry[] {
  const { node } = statement;
  if (node.kind !== 'declaration' || node.entities.every(({ name }) => plans.has(name.name))) return entries;
  const unplanned = entriesOf(statement, node).filter(({ name }) => !plans.has(name));
  const isNeeded = ({ name }: Entry): boolean => entries.some(({ needs }) => needs.includes(name));
  return [...unplanned.filter(isNeeded), ...entries, ...unplanned.filter((entry) => !isNeeded(entry))];
}
