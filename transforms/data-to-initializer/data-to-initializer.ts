import { codeUnits, defineCodemod, type RewriteContext } from '@fortlift/engine';
import {
  callGraphOf,
  dataTargets,
  has,
  isProcedureUnit,
  localsOf,
  mistakenForPure,
  UnitIs,
  unsavedState,
  addTo,
  type FortranSymbol,
  type Unit,
} from '@fortlift/semantics';
import { treatmentOf, treatmentsFor, type Treatments } from '../shared/callees';
import { giveAttributes } from '../shared/declarations';
import { listed } from '../shared/text';
import { Initialiser, isData, needsSave } from './declare';

type Id = 'initialise' | 'saveData' | 'saveStatic' | 'stranded';

interface Decision {
  treatments: Treatments | undefined;
  /** The names of the units whose large arrays have to say SAVE. */
  remembering: string[];
}

/** The locals that keep DATA of the unit's own, and are saved only by that. */
function savedByData(unit: Unit): FortranSymbol[] {
  const statements = isProcedureUnit(unit) ? unit.statements.filter(isData) : [];
  if (statements.length === 0 || unit.scope.opaque) return [];
  const locals = new Set(localsOf(unit).flatMap(({ symbols }) => symbols));
  return statements.flatMap((statement) => {
    const names =
      statement.parent === unit.start.parent ? statement.node.sets.flatMap((set) => dataTargets(set.objects)) : [];
    const symbols = names.flatMap(({ name }) => unit.lookup(name) ?? []);
    return symbols.filter((symbol) => locals.has(symbol) && needsSave(symbol, statement));
  });
}

function giveSaves(context: RewriteContext<Decision, Id>, unit: Unit): void {
  if (unit.irregular || context.isProtected(unit.start)) return;
  const { flags, decision } = context;
  const statics =
    flags.staticLocals || decision?.remembering.includes(unit.name)
      ? unsavedState(unit, (access) => treatmentOf(access, decision?.treatments) === 'sets')
      : [];
  const symbols = [...new Set([...statics, ...savedByData(unit)])].filter(
    ({ declarations }) => !declarations.some(({ statement }) => context.isProtected(statement)),
  );
  if (symbols.length === 0) return;
  const attributes = new Map(symbols.map((symbol) => [symbol, 'save']));
  const edits = giveAttributes(unit, attributes, (statement) => context.canEdit(statement));
  const names = listed(symbols.map(({ spelling }) => spelling));
  context.change(statics.length > 0 ? 'saveStatic' : 'saveData', symbols[0].first, edits, { names });
}

/**
 * Turns DATA into initialisers where those read well, and makes SAVE explicit.
 *
 * A variable that one DATA statement fills gets its value in its declaration, converted and padded as before, and
 * `save` unless it is in a main program or a module. It never becomes an assignment. DATA stays for part of an array,
 * for long runs of repeated values, for tables in several statements, for COMMON and EQUIVALENCE, and for values of
 * another type than the variable. What stays moves up out of the executable statements.
 *
 * Where the build keeps all locals static (`-fno-automatic`, `-save`), the locals that may be read before they are set
 * get `save`, so that the flag is no longer needed. Passing a variable counts as a read, unless the procedure sets all
 * of it first. Without such a flag, a local that seems to rely on keeping its value is reported as `unsaved-local`.
 * A large array is static without any flag. It gets `save` where it may hold such a value for a function, as gfortran
 * would take the function in a module for pure, and leave calls out.
 *
 * ```fortran
 *       LOGICAL FIRST
 *       CHARACTER*5 UNITS(2)
 *       DATA FIRST /.TRUE./, UNITS /'M', 'KG'/
 * ```
 *
 * becomes
 *
 * ```fortran
 * logical, save :: first = .true.
 * character(len=5), save :: units(2) = [character(len=2) :: 'M', 'KG']
 * ```
 */
export const dataToInitializer = defineCodemod<never, Decision, Id>({
  id: 'data-to-initializer',
  summary: 'Turns DATA into initialisers, and makes SAVE explicit.',
  messages: {
    initialise: { text: 'initial values move up to the declarations' },
    saveData: { text: 'SAVE, which DATA implies, is written out for {names}' },
    saveStatic: { text: 'SAVE keeps the values of {names} between calls, as the compiler does now' },
    stranded: {
      text: 'DATA stays among the executable statements, because an include or the preprocessor ties it to this place',
      hint: 'move it to the end of the declarations',
    },
  },

  decide(context) {
    const { link, settings } = context;
    const remembering = new Map<string, string[]>();
    for (const { file, unit, facts } of mistakenForPure(callGraphOf(link, settings)))
      if (has(facts, UnitIs.remembers)) addTo(remembering, file.path, unit.name);
    const paths = [...link.files.keys()].filter((path) => context.flagsOf(path).staticLocals || remembering.has(path));
    const treatments = paths.length > 0 ? treatmentsFor(context, paths) : undefined;
    return new Map(
      paths.map((path) => [path, { treatments: treatments?.get(path), remembering: remembering.get(path) ?? [] }]),
    );
  },

  rewrite(context) {
    const withData = codeUnits(context.model).filter(({ statements }) => statements.some(isData));
    for (const unit of withData) {
      if (unit.scope.opaque) continue;
      const { edits, stranded } = new Initialiser(unit, (item) => context.canEdit(item));
      context.change('initialise', unit.statements.find(isData) ?? unit.start, edits);
      for (const statement of stranded) context.withhold('stranded', statement);
    }
    if (withData.length === 0 && !context.decision) return;
    context.refresh();
    for (const unit of codeUnits(context.model)) giveSaves(context, unit);
  },
});
