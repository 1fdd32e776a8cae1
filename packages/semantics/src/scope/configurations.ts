import {
  always,
  and,
  commonTerms,
  dependsOnIntel,
  excludes,
  given,
  guardAt,
  hasIntelConditional,
  implies,
  isPreprocessorLine,
  not,
  or,
  type Condition,
  type Statement,
} from '@fortlift/syntax';
import { intrinsicFunctions, intrinsicSubroutines } from '../intrinsics';
import { sameType, type FortranType } from '../types';
import { declaredType } from '../typing';
import type { FortranSymbol } from './symbol';
import type { Unit } from './unit';

/** The conditions under which a unit names something: at all, and with arguments or subscripts. */
interface Mentions {
  all: Set<Condition>;
  applied: Set<Condition>;
}

/** Another place from which a unit gets a name in some configurations: a module, or its host. */
interface Source {
  guard: Condition;
  type: FortranType | undefined;
  rank: number;
}

function mentionsIn(unit: Unit, names: ReadonlyMap<string, unknown>): Map<string, Mentions> {
  const found = new Map<string, Mentions>();
  for (const name of names.keys()) found.set(name, { all: new Set(), applied: new Set() });
  for (const member of unit.withContained) {
    const isHidden = (name: string): boolean => member !== unit && member.scope.symbols.has(name);
    for (const statement of [member.start, ...member.statements]) {
      for (const { name, start } of statement.syntax.names)
        if (!isHidden(name)) found.get(name)?.all.add(guardAt(statement, start));
      for (const { target, args } of statement.syntax.applications) {
        if (target.kind !== 'name' || isHidden(target.name) || args.some(({ kind }) => kind === 'range')) continue;
        found.get(target.name)?.applied.add(guardAt(statement, target.start));
      }
    }
  }
  return found;
}

function importsOf({ name, unit }: FortranSymbol): Source[] {
  const { specification, wholeModules } = unit.scope;
  const listed = specification.flatMap((statement) => {
    const { node } = statement;
    const item = node.kind === 'use' ? node.items.find(({ local }) => local.name === name) : undefined;
    if (!item || node.kind !== 'use') return [];
    const { exports = {} } = unit.surroundings.findModule(node.module.name) ?? {};
    return [{ guard: guardAt(statement, item.local.start), exports, remote: (item.remote ?? item.local).name }];
  });
  const whole = wholeModules.flatMap(({ module: { exports }, hidden, statement: { guard } }) =>
    Object.hasOwn(exports, name) && !hidden.has(name) ? [{ guard, exports, remote: name }] : [],
  );
  return [...listed, ...whole].map(({ guard, exports, remote }) => {
    const entry = Object.hasOwn(exports, remote) ? exports[remote] : undefined;
    return { guard, type: entry?.type, rank: entry?.shape.length ?? 0 };
  });
}

/** What one name is in the configurations that leave out some of its declarations. */
class Gaps {
  private readonly unit: Unit;
  private readonly imports: Source[];
  private readonly typings: Condition[];

  constructor(
    private readonly symbol: FortranSymbol,
    private readonly mentions: Mentions,
    /** Whether a configuration that uses a name without declaring it does not compile. */
    private readonly isStrict: boolean,
  ) {
    this.unit = symbol.unit;
    this.imports = importsOf(symbol);
    this.typings = this.guardsOf(({ statement }) => statement.node.kind === 'declaration');
    if (symbol.typeSpec?.statement === this.unit.header && symbol.typed) this.typings.push(always);
  }

  note(): void {
    this.noteType();
    this.noteSources();
    this.noteRole();
  }

  private guardsOf(isWanted: (mention: FortranSymbol['declarations'][number]) => unknown): Condition[] {
    return this.symbol.declarations.filter(isWanted).map(({ statement, node }) => guardAt(statement, node.start));
  }

  private get declared(): Condition {
    return or(...this.typings, ...this.imports.map(({ guard }) => guard));
  }

  /** Whether some configuration that compiles has one of the mentions, and none of the guards. */
  private escapes(mentions: Iterable<Condition>, guards: readonly Condition[]): boolean {
    const covered = or(...guards, ...this.imports.map(({ guard }) => guard));
    const compiles = this.isStrict && this.typings.length > 0 ? this.declared : always;
    return [...mentions].some((mention) => !implies(and(mention, compiles), covered));
  }

  private noteType(): void {
    const { symbol, unit, declared } = this;
    if (this.typings.length + this.imports.length === 0) return;
    if ([...this.mentions.all].every((mention) => implies(mention, declared))) return;
    const isHosts = unit.seesHost(symbol.name) && unit.host?.scope.symbols.has(symbol.name) === true;
    if (isHosts) symbol.isAmbiguous = true;
    else if (!this.isStrict) symbol.untypedWhere = not(given(declared, unit.start.guard));
    else return;
    this.forget();
  }

  /** A name that is a module's in one configuration, and another module's or the unit's own in the next. */
  private noteSources(): void {
    const { symbol, imports } = this;
    const isMixed = imports.length > 0 && symbol.declarations.some(({ statement }) => !isAboutImport(statement));
    if (!isMixed && imports.every(({ guard }) => guard === imports[0].guard)) return;
    const type = declaredType(symbol);
    const agrees = (other: Source): boolean => sameType(other.type, type) && other.rank === symbol.rank;
    if (!isMixed && imports.every(agrees) && symbol.category !== 'parameter') return;
    symbol.isAmbiguous ||=
      !symbol.isProcedure && (!imports.every(agrees) || (isMixed && symbol.imported !== undefined));
    this.forget();
  }

  private noteRole(): void {
    const { symbol, mentions, unit } = this;
    const { name, category, procedure, imported } = symbol;
    const bounded = symbol.bounds ? this.guardsOf(({ statement, node }) => node.bounds ?? givesBounds(statement)) : [];
    const valued = category === 'parameter' ? this.guardsOf(({ node }) => node.initializer) : [];
    for (const guards of [bounded, valued]) if (guards.length > 0 && this.escapes(mentions.all, guards)) this.forget();
    const isIntrinsic = intrinsicFunctions.has(name) || intrinsicSubroutines.has(name);
    const defining =
      category === 'statementFunction'
        ? unit.scope.specification.filter((one) => one.node.kind === 'assignment' && one.syntax.names[0]?.name === name)
        : procedure && procedure !== unit && !procedure.isInterfaceBody && unit.kind !== 'module'
          ? unit.children.filter((child) => child.name === name).map(({ start }) => start)
          : [];
    const roles = [
      bounded,
      defining.map(({ guard }) => guard),
      isIntrinsic && symbol.has('external') ? this.guardsOf(({ statement }) => saysExternal(statement)) : [],
    ];
    // Calls and imports mostly stand under conditions that the build ties together, so only a plain gap counts.
    const isUnimported = (mention: Condition): boolean =>
      !implies(mention, this.declared) && (mention === unit.start.guard || excludes(mention, this.declared));
    const mayBeExternal = imported
      ? this.imports.length > 0 &&
        (symbol.isProcedure || category === 'unknown') &&
        [...mentions.all].some(isUnimported)
      : roles.some((guards) => guards.length > 0 && this.escapes(mentions.applied, guards));
    if (!mayBeExternal) return;
    unit.scope.opaque ??= `the preprocessor decides what kind of thing ${symbol.spelling} is`;
    symbol.category = 'unknown';
    symbol.imported = symbol.procedure = symbol.bounds = undefined;
    this.forget();
  }

  private forget(): void {
    this.symbol.varies = true;
    this.symbol.knownType = this.symbol.knownConstant = null;
  }
}

function attributesIn({ node }: Statement): string[] {
  if (node.kind === 'attributeStatement') return [node.attribute.name];
  return node.kind === 'declaration' ? node.attributes.map(({ name }) => name) : [];
}

const givesBounds = (statement: Statement): boolean =>
  statement.node.kind === 'declaration' && attributesIn(statement).includes('dimension');
const saysExternal = (statement: Statement): boolean => attributesIn(statement).includes('external');
const isAboutImport = (statement: Statement): boolean =>
  statement.node.kind === 'attributeStatement' &&
  /^(?:public|private|volatile|asynchronous)$/.test(statement.node.attribute.name);

/**
 * A conditional without #else has an empty branch, and that is a configuration too. This notes, for each name that is
 * declared under a condition, what it is where the condition fails.
 */
export function noteConfigurations(unit: Unit): void {
  const { scope, start } = unit;
  const word = start.macros?.declaringWords.at(0);
  if (word) scope.opaque ??= `the macro ${word} would change any declaration that we write`;
  const isConditional = (statement: Statement): boolean =>
    statement.guard !== commonTerms(start.guard, unit.end.guard) || statement.syntax.variants.length > 1;
  const conditional = [...scope.specification, ...unit.children.map((child) => child.start)].filter(isConditional);
  // A compiler that does not know `!DEC$ IF` reads all its branches, so no line can be written for the other case.
  unit.irregular ||=
    conditional.some(({ node, guard }) => node.kind !== 'use' && dependsOnIntel(given(guard, start.guard))) ||
    unit.items.some((item) => item.kind === 'directive' && item.name.startsWith('el') && !isPreprocessorLine(item)) ||
    [start, ...unit.statements].some(hasIntelConditional);
  if (conditional.length === 0) return;
  const isStrict =
    scope.implicitNone && scope.implicitRules.size === 0 && !conditional.some(({ node }) => node.kind === 'implicit');
  const hasUse = conditional.some(({ node }) => node.kind === 'use');
  const isAffected = ({ declarations, procedure, category }: FortranSymbol): boolean => {
    if (hasUse || category === 'statementFunction' || (procedure && isConditional(procedure.start))) return true;
    if (!declarations.some(({ statement }) => isConditional(statement))) return false;
    const { guard } = declarations[0].statement;
    const isWhole = declarations.every(
      ({ statement }) => statement.guard === guard && statement.syntax.variants.length === 1,
    );
    return !(isStrict && isWhole && (!unit.host || unit.isInterfaceBody));
  };
  const affected = new Map([...scope.symbols].filter(([, symbol]) => !symbol.inConstruct && isAffected(symbol)));
  for (const [name, mentions] of affected.size > 0 ? mentionsIn(unit, affected) : []) {
    const symbol = affected.get(name);
    if (symbol) new Gaps(symbol, mentions, isStrict).note();
    unit.irregular ||= dependsOnIntel(symbol?.untypedWhere ?? always);
  }
  for (const member of scope.opaque ? unit.withContained : []) member.scope.opaque ??= scope.opaque;
}
