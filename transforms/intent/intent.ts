import { defineCodemod } from '@fortlift/engine';
import type { FortranSymbol, Intent } from '@fortlift/semantics';
import { analysisOf } from '../shared/analysis';
import { giveAttributes } from '../shared/declarations';
import { reportContradictions, reportRefusals, type Id } from './report';
import { borrowerOf } from './shared-names';

/** By the key of the unit, then by the name of the dummy. */
type Decision = Map<string, [name: string, intent: Intent][]>;

/**
 * Gives each dummy argument the intent that its code, and all that the code calls, shows it to have.
 *
 * - `in`: nothing can change it. If a call shows that its argument may change meanwhile, through shared storage or as
 *   another argument, it gets no intent: the optimiser would go on with the old value.
 * - `out`: every path sets all of it before any read, and no caller gives the procedure a second way to it, as another
 *   argument or through shared storage. The optimiser discards the old value of such an argument, so no caller may
 *   pass a section that is longer than the dummy either.
 * - `inout`: anything else that may change, so also what is set in part, in a loop that may not run, or after a RETURN.
 *
 * A dummy that may change gets no intent if some call passes it a constant, an expression, a DO variable or an
 * `intent(in)` dummy: such a call works as long as it takes another path, but would no longer compile. Procedures that
 * are passed for the same dummy procedure get the same intents, as do a procedure and its interface bodies.
 *
 * A routine with no source may change every argument. Describe such routines in files of INTERFACE blocks, and name
 * those with `--interface-files`. The BLAS and the common LAPACK routines are known already.
 *
 * Comments play no part. Intents that are there stay, and those that the code contradicts are reported as findings.
 *
 * ```fortran
 *       SUBROUTINE STEP(DT, T, NEXT)
 *       REAL DT, T, NEXT
 *       T = T + DT
 *       NEXT = T + DT
 * ```
 *
 * becomes
 *
 * ```fortran
 * subroutine step(dt, t, next)
 *   real, intent(in) :: dt
 *   real, intent(inout) :: t
 *   real, intent(out) :: next
 *   t = t + dt
 *   next = t + dt
 * ```
 */
export const intent = defineCodemod<never, Decision, Id>({
  id: 'intent',
  summary: 'Gives dummy arguments intent(in), intent(out) or intent(inout), from the data flow of the whole program.',
  spansFiles: true,
  messages: {
    declare: { text: 'the dummy arguments of {unit} get intents' },
    constant: {
      text: '{dummy} of {unit} gets no intent, because it may be changed and {actual} is passed for it',
      hint: 'pass a variable there; if a routine with no source is what may change it, describe that with --interface-files',
    },
    aliased: {
      text: '{dummy} of {unit} gets no intent, because {name} is passed for it, and may change under another name during the call',
      hint: 'if {unit} is not meant to see that change, pass a copy',
    },
    unseen: {
      text: 'no intent is given to {dummies} of {unit}, because {reason}',
      hint: 'add the file to the project, or pass its folder with -I',
    },
    irregular: {
      text: 'no intent is given to {dummies} of {unit}, because the preprocessor gives it more than one header, end or declaration part',
      hint: 'give the unit one header and one END, or settle the conditions with -D and -U',
    },
    interface: {
      text: 'no intent is given to {dummies} of {unit}, because it has to match an interface, a binding or a procedure pointer',
      hint: 'give the interface and all that must match it their intents by hand',
    },
    disputed: {
      text: 'no intent is given to {dummies} of {unit}, because a procedure or interface that it has to match declares another than the code shows',
      hint: 'correct the intent that is declared',
    },
    unsteady: {
      text: 'no intent is given to {dummies} of {unit}, because a macro, a preprocessor line or a compiler directive is part of the declaration',
      hint: 'declare it in a statement of its own, with VALUE in place of a directive',
    },
    overlooked: {
      text: 'no intent is given to {dummies} of {unit}, because gfortran would then take it for pure, though it writes through a Cray pointer or keeps a large array without SAVE',
      hint: 'pass the data in place of its address, or run the data-to-initializer codemod too, which writes the SAVE',
    },
    borrowed: {
      text: '{dummy} of {unit} gets no intent, because the statement function {borrower} has a dummy of that name, and is given a DO variable',
      hint: 'run the statement-functions codemod too, or rename one of the two',
    },
    writtenIn: {
      id: 'wrong-intent',
      text: '{dummy} of {unit} is intent(in), but it or a procedure that it calls changes it',
    },
    readOut: { id: 'wrong-intent', text: '{dummy} of {unit} is intent(out), but may be read before it is set' },
  },

  decide(context) {
    const { graph, intents } = analysisOf(context);
    const decisions = new Map<string, Decision>();
    for (const routine of graph.routines) {
      if (routine.body !== routine) continue;
      if (!routine.unit.isInterfaceBody) {
        reportRefusals(context, routine, intents);
        reportContradictions(context, routine, intents);
      }
      const given = routine.facts.dummies.flatMap((dummy): [string, Intent][] => {
        const inferred = intents.inferred.get(dummy);
        return inferred ? [[dummy.name, inferred]] : [];
      });
      const { path } = routine.file;
      if (given.length > 0)
        decisions.set(path, (decisions.get(path) ?? (new Map() as Decision)).set(routine.unit.key, given));
    }
    return decisions;
  },

  rewrite(context) {
    const { decision } = context;
    if (!decision) return;
    for (const unit of context.model.allUnits) {
      const attributes = new Map<FortranSymbol, string>();
      for (const [name, direction] of decision.get(unit.key) ?? []) {
        const symbol = unit.scope.symbols.get(name);
        if (!symbol || symbol.intent) continue;
        const borrower = direction === 'in' ? undefined : borrowerOf(symbol, unit);
        if (borrower) context.withhold('borrowed', unit.start, { dummy: name, unit: unit.name, borrower });
        else attributes.set(symbol, `intent(${direction})`);
      }
      if (attributes.size === 0) continue;
      const edits = giveAttributes(unit, attributes, (statement) => context.canEdit(statement));
      context.change('declare', unit.start, edits, { unit: unit.name });
    }
  },
});
