import { defineCodemod, splice, type Edit, type RewriteContext, type Settings } from '@fortlift/engine';
import { kindPositions, type Unit } from '@fortlift/semantics';
import { Token, walk, type Declaration, type Statement, type StatementNode, type TypeSpec } from '@fortlift/syntax';
import { entriesOf, isPlainDeclaration, redeclare } from '../shared/entries';
import { flatText, overlapsMacro } from '../shared/text';
import { declaresKindName, KindNames } from './names';
import { hasWorkingPrecision, planPrecision, precisionModule, type Precision, type PrecisionPlan } from './precision';
import { respellKindArgument, respellLiteral, respellType } from './spelling';

interface Facts {
  declaresKindName: boolean;
  hasWorkingPrecision: boolean;
}

interface Decision {
  /** Whether some unit of the project has a name of its own like that of a kind. */
  mayClash: boolean;
  usesPrecision: boolean;
  makes?: PrecisionPlan['made'];
}

type Id = 'respell' | 'import' | 'precision';
type Context = RewriteContext<Decision, Id>;

function precisionIn({ style: { precision, kindsModule } }: Settings): Precision | undefined {
  return precision === undefined ? undefined : { name: precision, module: kindsModule };
}

const TYPED = new Set<StatementNode['kind']>(['declaration', 'function', 'implicit', 'case', 'action']);

/** A quick test, since few executable statements have anything to convert. */
function mayHaveKinds({ node, text, syntax: { tokens, applications } }: Statement): boolean {
  if (TYPED.has(node.kind) || text.includes('::')) return true;
  if (
    applications.some(
      ({ target, args }) => args.length > 1 && target.kind === 'name' && Object.hasOwn(kindPositions, target.name),
    )
  )
    return true;
  for (let index = 0; index < tokens.length; index += 3) {
    const isLongNumber = tokens[index + 2] === Token.Number && tokens[index + 1] - tokens[index] > 2;
    if (isLongNumber && /[dq_]/i.test(text.slice(tokens[index], tokens[index + 1]))) return true;
  }
  return false;
}

/** `character*4 a, b*8` becomes one declaration for each length. */
function splitBySize(statement: Statement, node: Declaration, unit: Unit, names: KindNames): Edit[] {
  const entries = entriesOf(statement, node);
  const written = flatText(statement, node.type);
  for (const entry of entries) {
    const { entity } = entry;
    const type = entity?.star && respellType(statement, node.type, entity.star, unit, names);
    if (!entity?.star || !type) continue;
    entry.head = type + entry.head.slice(written.length);
    const rest = flatText(statement, { start: entity.star.end, end: entity.end });
    entry.text = flatText(statement, { start: entity.start, end: entity.star.start }).trimEnd() + rest;
  }
  return redeclare(statement, node, entries);
}

function typeEdits(statement: Statement, owner: StatementNode, spec: TypeSpec, unit: Unit, names: KindNames): Edit[] {
  const star = owner.kind === 'function' && owner.type === spec ? owner.star : undefined;
  const type = respellType(statement, spec, star, unit, names);
  if (!type) return [];
  const edits = [splice(statement, spec, type), ...(star ? [splice(statement, star, '')] : [])];
  if (owner.kind !== 'declaration' || owner.type !== spec || owner.doubleColon) return edits;
  // The comma of `character*8, a` is allowed after a star only.
  const gap = { start: spec.end, end: owner.entities[0].start };
  const between = statement.text.slice(gap.start, gap.end);
  return /^[ \t]*,|^$/.test(between)
    ? [...edits, splice(statement, gap, between.replace(/^[ \t]*,?[ \t]*/, ' '))]
    : edits;
}

function respell(statement: Statement, unit: Unit, names: KindNames): Edit[] {
  const edits: Edit[] = [];
  for (const variant of statement.syntax.variants) {
    walk(variant, (node) => {
      if (node.kind === 'typeSpec') {
        const found = typeEdits(statement, variant, node, unit, names);
        edits.push(...found);
        return found.length === 0;
      }
      const argument = node.kind === 'apply' ? respellKindArgument(node, unit, names) : undefined;
      if (argument && argument[1] !== argument[0].digits && !overlapsMacro(statement, argument[0]))
        edits.push(splice(statement, ...argument));
      if ((node.kind !== 'real' && node.kind !== 'integer') || overlapsMacro(statement, node)) return true;
      const literal = respellLiteral(node, unit, names);
      if (literal) edits.push(splice(statement, node, literal));
      return false;
    });
  }
  return edits;
}

function insertedText(edits: readonly Edit[]): string {
  const texts = edits.flatMap((edit) =>
    edit.kind === 'splice' ? [edit.text] : edit.kind === 'insert' ? edit.items.map((item) => JSON.stringify(item)) : [],
  );
  return texts.join(' ');
}

type Rewrite = (statement: Statement, unit: Unit, names: KindNames) => Edit[];

/** One set of imports serves a program unit and its procedures. An interface body sees no host, so it has its own. */
function rewriteScope(context: Context, top: Unit, rewrite: Rewrite): void {
  const { externalWrappers, keepSymbols } = context.settings;
  const hasOutsideCallers = top.isExternalProcedure && (externalWrappers || keepSymbols.includes(top.name));
  const names = new KindNames(
    top,
    context.decision?.mayClash ?? false,
    context.flags.readByF2py ?? hasOutsideCallers,
    context.decision?.usesPrecision ? precisionIn(context.settings) : undefined,
  );
  const visit = (unit: Unit): void => {
    for (const statement of [...(unit.header ? [unit.header] : []), ...unit.statements, ...unit.definitions.flat()]) {
      const edits = mayHaveKinds(statement) ? rewrite(statement, unit, names) : [];
      if (edits.length > 0 && context.change('respell', statement, edits)) names.keep(insertedText(edits));
    }
    unit.children.forEach(visit);
  };
  if (top.irregular) context.withhold('import', top.start);
  else if (context.canEdit(top.start)) visit(top);
  context.change('respell', top.start, names.imports());
}

function rewriteAll(context: Context, rewrite: Rewrite): void {
  for (const unit of context.model.allUnits)
    if (!unit.host || unit.isInterfaceBody) rewriteScope(context, unit, rewrite);
}

const hasSizedEntities = ({ node }: Statement): boolean =>
  node.kind === 'declaration' && node.entities.some(({ star }) => star);

/**
 * Writes every kind as a constant from `iso_fortran_env`, and every character length with `len=`.
 *
 * No value changes. `complex*8` has two parts of four bytes, so it is `complex(real32)`. A literal such as `0.1` is
 * single precision, and stays so even in a double-precision variable. Plain `real` and `integer` stay as they are, so
 * flags such as `-fdefault-real-8` keep their effect; pass those flags with `--fflags`, because they also change what
 * DOUBLE PRECISION and `1d0` mean. Where the program has a `real64` of its own, the constant is imported under another
 * name. A type or literal that comes out of a macro is left alone. `1q0` becomes `real128`, as in gfortran and Intel
 * Fortran; flang 19 on x86-64 reads it as the 10-byte kind, so there the value gains precision.
 *
 * With `precision = "wp"` under `[style]` in fortlift.toml, the 8-byte kind is `wp`, from one module for the project.
 *
 * f2py up to NumPy 2.5 takes `real64` for four bytes. So in a source that it reads, in wrappers, and in the procedures in
 * `keep-symbols`, `real*8` becomes `real(8)`, and DOUBLE PRECISION stays.
 *
 * ```fortran
 *       REAL*8 H
 *       CHARACTER*8 NAME, FLAG*1
 *       H = 1.D-3
 * ```
 *
 * becomes
 *
 * ```fortran
 * use, intrinsic :: iso_fortran_env, only: real64
 * real(real64) :: h
 * character(len=8) :: name
 * character(len=1) :: flag
 * h = 1.0e-3_real64
 * ```
 */
export const kinds = defineCodemod<Facts, Decision, Id>({
  id: 'kinds',
  summary: 'Replaces star sizes, DOUBLE PRECISION and numbered kinds with the kinds of iso_fortran_env.',
  messages: {
    respell: { text: 'a size or precision becomes a named kind or `len=`' },
    precision: {
      text: 'kinds are named real64 and not {name}, because {reason}',
      hint: 'set kinds-module under [style] to a module that defines {name} as real64',
    },
    import: {
      text: 'kinds stay as they are, because the preprocessor gives this unit more than one start or end, so a USE has no one place',
      hint: 'give the unit one header and one END, outside the conditionals',
    },
  },

  summarise({ model: { allUnits }, settings }) {
    const precision = precisionIn(settings);
    const facts = {
      declaresKindName: allUnits.some((unit) => declaresKindName(unit, precision)),
      hasWorkingPrecision: precision !== undefined && allUnits.some(hasWorkingPrecision),
    };
    return facts.declaresKindName || facts.hasWorkingPrecision ? facts : undefined;
  },

  decide(context) {
    const { facts, link } = context;
    const precision = precisionIn(context.settings);
    const mayClash = [...facts.values()].some(({ declaresKindName }) => declaresKindName);
    const needy = [...facts].flatMap(([path, { hasWorkingPrecision }]) => (hasWorkingPrecision ? path : []));
    const plan = precision && needy.length > 0 ? planPrecision(context, precision, needy) : { users: [] };
    if (typeof plan === 'string')
      context.withhold(
        'precision',
        { file: needy[0], line: 1, column: 1 },
        { name: precision?.name ?? '', reason: plan },
      );
    const { users, made }: PrecisionPlan = typeof plan === 'string' ? { users: [] } : plan;
    const using = new Set(users);
    return new Map(
      [...(mayClash ? link.files.keys() : using)].map((path) => [
        path,
        { mayClash, usesPrecision: using.has(path), makes: made?.by === path ? made : undefined },
      ]),
    );
  },

  rewrite(context) {
    const { makes } = context.decision ?? {};
    const precision = precisionIn(context.settings);
    if (precision && makes?.by === context.model.document.path)
      context.createFile(precisionModule(precision, makes.stem));
    if (context.model.items.some((item) => item.kind === 'statement' && hasSizedEntities(item))) {
      rewriteAll(context, (statement, unit, names) =>
        statement.node.kind === 'declaration' && hasSizedEntities(statement) && isPlainDeclaration(statement)
          ? splitBySize(statement, statement.node, unit, names)
          : [],
      );
      context.refresh();
    }
    rewriteAll(context, respell);
  },
});
