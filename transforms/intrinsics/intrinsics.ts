import { defineCodemod, type RewriteContext } from '@fortlift/engine';
import { intrinsicFunctions, ownStatements, type FortranSymbol, type Unit } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';
import { declareLocals } from '../shared/declarations';
import { IntrinsicNames } from '../shared/intrinsic-names';
import { ExpressionEdits } from '../shared/splices';
import { overlapsMacro } from '../shared/text';
import { staleDeclarations } from './declarations';
import { isOfInterest, rewriteFunction, type IntrinsicReference } from './functions';
import { sameKinds, standardSubroutines } from '../shared/intrinsic-spellings';
import { rewriteSubroutine } from './subroutines';

type Id = 'generic' | 'stale' | 'shadowed' | 'mismatch' | 'folded' | 'vendor' | 'passed';
type Context = RewriteContext<unknown, Id>;

function isOld({ category, name, calledAs }: FortranSymbol): boolean {
  if (category !== 'intrinsic') return false;
  return calledAs === 'subroutine' ? !standardSubroutines.has(name) : isOfInterest(name);
}

/** Rewrites a program unit with the procedures in it, which see its INTRINSIC statements. */
class Rewrite {
  /** The old names that are still referred to. */
  private readonly kept = new Set<FortranSymbol>();
  private readonly replacements = new Map<FortranSymbol, string | undefined>();
  private readonly statusNames = new Map<Unit, string>();

  constructor(
    private readonly context: Context,
    private readonly names: IntrinsicNames,
    private readonly old: ReadonlySet<string>,
  ) {}

  statements(unit: Unit): void {
    const others = unit.definitions.length > 0 ? unit.definitions.flat() : [];
    for (const list of [unit.statements, others, unit.interfaces.flatMap(ownStatements)])
      for (const statement of list)
        if (statement.syntax.names.some(({ name }) => this.old.has(name))) this.statement(statement, unit);
  }

  declarations(unit: Unit): void {
    const stale = new Map<FortranSymbol, string | undefined>();
    for (const name of this.old) {
      const symbol = unit.scope.symbols.get(name);
      if (symbol && isOld(symbol) && !this.kept.has(symbol) && !sameKinds.has(name))
        stale.set(symbol, this.replacements.get(symbol));
    }
    if (stale.size > 0) this.context.change('stale', unit.start, staleDeclarations(unit, stale));
    const status = this.statusNames.get(unit);
    if (status) this.context.change('stale', unit.start, declareLocals(unit, [`integer :: ${status}`]));
  }

  private siteOf(statement: Statement, unit: Unit): IntrinsicReference {
    const isFree = (name: string): boolean => this.names.isFree(name, unit);
    const isPortable = !this.context.isEnabled('kinds') && isFree('kind');
    return {
      unit,
      edits: new ExpressionEdits(statement),
      isFree,
      doubleKind: isPortable ? 'kind(1d0)' : String(unit.flags.doubleBytes),
      ignoredStatus: () => {
        const name = this.statusNames.get(unit) ?? unit.freshName('ignored_status');
        this.statusNames.set(unit, name);
        return name;
      },
    };
  }

  private statement(statement: Statement, unit: Unit): void {
    const site = this.siteOf(statement, unit);
    const replaced: [FortranSymbol, string | undefined][] = [];
    const called = new Set<number>();
    for (const node of statement.syntax.applications) {
      const { target } = node;
      const symbol = target.kind === 'name' && this.old.has(target.name) ? unit.lookup(target.name) : undefined;
      if (!symbol || !isOld(symbol) || called.has(target.start)) continue;
      called.add(target.start);
      if (overlapsMacro(statement, target) || this.context.isProtected(statement)) {
        this.kept.add(symbol);
        continue;
      }
      const outcome =
        node.kind === 'call' ? rewriteSubroutine(node, symbol.name, site) : rewriteFunction(node, symbol.name, site);
      if (Array.isArray(outcome)) replaced.push([symbol, outcome.at(0)]);
      else if (outcome) this.keep(symbol, outcome.messageId, statement, outcome.generic);
    }
    for (const { name, start } of statement.syntax.names) {
      const symbol = this.old.has(name) && !called.has(start) ? unit.lookup(name) : undefined;
      if (!symbol || !isOld(symbol) || symbol.declarations.some((one) => one.statement === statement)) continue;
      if (!sameKinds.has(name))
        this.keep(symbol, intrinsicFunctions.get(name)?.standard ? 'passed' : 'vendor', statement);
    }
    const isDone = this.context.change('generic', statement, site.edits.edits);
    for (const [symbol, generic] of replaced) {
      if (isDone) this.replacements.set(symbol, generic);
      else this.kept.add(symbol);
    }
  }

  /** Reports each name once for a unit. */
  private keep(symbol: FortranSymbol, messageId: Id, at: Statement, generic = ''): void {
    if (!this.kept.has(symbol)) this.context.withhold(messageId, at, { name: symbol.name.toUpperCase(), generic });
    this.kept.add(symbol);
  }
}

/**
 * Replaces specific and vendor intrinsics with the standard's generic ones. Every result keeps its kind and its value.
 *
 * `DSQRT` becomes `sqrt`; `DFLOAT`, `DREAL` and `DCMPLX` become `real` and `cmplx` with a kind; `AMAX0` and `MAX1` get
 * the conversion that their names imply. Where `max`, `min`, `mod` or `dim` mix kinds, the narrower argument is
 * converted. GETARG, GETENV, IARGC, SYSTEM, EXIT and FLUSH take their standard forms. INTRINSIC statements follow, and type
 * declarations of the old names go. `dble` and `dprod` are standard, and stay.
 *
 * A name stays, and is reported, where it is passed as an argument, where the program uses the generic name for
 * something of its own, and where the standard has nothing that behaves the same, as for ETIME and RAND.
 *
 * ```fortran
 *       Z = DCMPLX(DSQRT(X), DFLOAT(N))
 *       R = AMAX0(I, J)
 * ```
 *
 * becomes
 *
 * ```fortran
 * z = cmplx(sqrt(x), real(n, real64), kind=real64)
 * r = real(max(i, j))
 * ```
 */
export const intrinsics = defineCodemod<never, unknown, Id>({
  id: 'intrinsics',
  summary: 'Replaces specific and vendor intrinsics with generic, standard ones of the same result kind.',
  messages: {
    generic: { text: 'an intrinsic takes its generic, standard form' },
    stale: { text: 'the declarations of intrinsics follow their new names' },
    shadowed: {
      text: '{name} stays, because the name {generic} means something else here, or may in a file that is missing',
      hint: 'rename {generic}, or add the missing file to the project',
    },
    mismatch: {
      text: '{name} stays, because its arguments may not have the kind that it is meant for, and compilers differ on the result',
      hint: 'pass the flags that change kinds with --fflags; to convert the arguments may change the result',
    },
    folded: {
      text: '{name} stays, because its arguments are constants, and compilers differ on whether the flags widen its result',
      hint: 'write out its value, in the kind that the results were validated with',
    },
    vendor: {
      text: '{name} is a vendor intrinsic, and the standard has nothing that behaves the same here',
      hint: 'replace it by hand, or keep building with GNU extensions',
    },
    passed: {
      text: '{name} stays, because it is passed as an argument, which a generic name cannot be',
      hint: 'pass a small function of your own',
    },
  },

  rewrite(context) {
    const { model } = context;
    const names = new IntrinsicNames(model);
    for (const top of model.units) {
      const units = top.withContained;
      const old = new Set<string>();
      for (const { scope } of units)
        for (const symbol of scope.symbols.values()) if (isOld(symbol)) old.add(symbol.name);
      if (old.size === 0) continue;
      const rewrite = new Rewrite(context, names, old);
      for (const unit of units) rewrite.statements(unit);
      for (const unit of units) rewrite.declarations(unit);
    }
  },
});
