import { defineCodemod, type Edit, type RewriteContext } from '@fortlift/engine';
import type { Unit } from '@fortlift/semantics';
import type { Item } from '@fortlift/syntax';
import { placeOfImplicit } from '../shared/places';
import { flatText } from '../shared/text';
import { editsFor } from './edits';
import { headerTypeEdits } from '../shared/implicit/header-type';
import { fallbacksOf, obstacleIn, type Obstacle } from '../shared/implicit/obstacles';
import { planFor, type Planned, type Surroundings } from './planned';
import { unlistedNames } from './unlisted';

type Id = 'declare' | 'merge' | Obstacle['messageId'];

/**
 * The includes that leave some of their names for each includer to declare. That is how a rewrite ends when the includers
 * cannot agree on one, so a later run must not take it up again.
 */
function splitIncludes({ scope }: Unit): Set<Item['parent']> {
  const split = new Set<Item['parent']>();
  for (const { typeSpec, declarations } of scope.implicitNone ? scope.symbols.values() : []) {
    for (const { statement } of declarations)
      if (statement.parent && statement.parent !== typeSpec?.statement.parent) split.add(statement.parent);
  }
  return split;
}

function editsOf(unit: Unit, given: Surroundings): Edit[] {
  const split = splitIncludes(unit);
  const surroundings: Surroundings = {
    ...given,
    canEdit: (statement) => !split.has(statement.parent) && given.canEdit(statement),
  };
  const plans = new Map<string, Planned>();
  for (const symbol of unit.scope.symbols.values()) {
    const plan = unit.irregular ? undefined : planFor(symbol, unit, surroundings);
    if (plan) plans.set(symbol.name, plan);
  }
  const edits = editsFor(unit, plans, surroundings);
  if (!unit.irregular && !unit.isInterfaceBody) edits.push(...headerTypeEdits(unit));
  if (!unit.scope.implicitNone) edits.push(...unlistedNames(unit));
  const fallbacks = fallbacksOf(unit, ({ name }) => {
    const rule = unit.scope.implicitRules.get(name[0]);
    return rule && flatText(rule.statement, rule.node);
  });
  if (fallbacks.length === 0) return edits;
  const retexted = edits.find((edit) => edit.kind === 'splice' && edit.statement.node.kind === 'implicit');
  return [
    ...edits,
    retexted?.kind === 'splice'
      ? { kind: 'insert', side: 'after', anchor: retexted.statement, items: fallbacks }
      : placeOfImplicit(unit)(fallbacks),
  ];
}

/** A host's IMPLICIT NONE binds the procedures in it, so they are converted together or not at all. */
function rewriteFamily(context: RewriteContext<string[], Id>, host: Unit): void {
  const units = host.withContained;
  const obstacle = units.map(obstacleIn).find(Boolean);
  if (obstacle) return context.withhold(obstacle.messageId, obstacle.at, obstacle.data);
  if (units.some((unit) => context.isProtected(unit.start) && !unit.scope.implicitNone)) return;
  const surroundings: Surroundings = {
    canEdit: (statement) => context.canEdit(statement),
    units: context.model.units,
    hasSource: (name) => context.decision?.includes(name) ?? false,
  };
  const edits = units.flatMap((unit) => (context.isProtected(unit.start) ? [] : editsOf(unit, surroundings)));
  context.change(host.scope.implicitNone ? 'merge' : 'declare', host.start, edits, {
    unit: host.name || 'the main program',
  });
}

/**
 * Adds `implicit none`, and gives every name one declaration with all its attributes.
 *
 * A name gets the type that the implicit rules gave it. DIMENSION, PARAMETER, SAVE and EXTERNAL statements, and the
 * bounds in COMMON, move into the declarations. A name is declared where it was first mentioned, so comments stay with
 * what they describe, or sooner if a bound or a value needs it. Undeclared dummies come first, and undeclared locals
 * last. A name that an include brings in is declared there if all includers agree on it.
 *
 * ```fortran
 *       SUBROUTINE SCALE(A, N)
 *       IMPLICIT REAL*8 (A-H,O-Z)
 *       PARAMETER (TWO = 2)
 *       DIMENSION A(N)
 * ```
 *
 * becomes
 *
 * ```fortran
 * subroutine scale(a, n)
 *   implicit none
 *   integer :: n
 *   real(real64), parameter :: two = 2
 *   real(real64) :: a(n)
 * ```
 */
export const implicitNone = defineCodemod<never, string[], Id>({
  id: 'implicit-none',
  summary: 'Declares every name, once and with all its attributes, and turns implicit typing off.',
  messages: {
    declare: { text: '{unit} gets `implicit none` and a declaration for every name' },
    merge: { text: 'each name in {unit} gets one declaration with all its attributes' },
    unseen: {
      text: 'implicit typing stays, because {reason}, so we cannot tell which names are undeclared',
      hint: 'add the file to the project, or pass its folder with -I',
    },
    foreign: {
      text: 'implicit typing stays, because {name} may rely on it, and is not ours to change',
      hint: 'declare the types in every version of the header',
    },
    f2py: {
      text: 'implicit typing stays, because f2py would read the declarations of this unit as another signature',
    },
    irregular: {
      text: 'implicit typing stays, because the preprocessor gives this unit more than one header, end or declaration part',
      hint: 'give the unit one header and one END, or settle the conditions with -D and -U',
    },
    conditionalRule: {
      text: 'implicit typing stays, because this IMPLICIT statement holds in some configurations only',
      hint: 'write the type as a macro, or settle the condition with -D or -U',
    },
    conditional: {
      text: 'implicit typing stays, because the preprocessor decides whether {name} needs a declaration',
      hint: 'declare it in the branch that needs it, or settle the condition with -D or -U',
    },
    typeless: {
      text: 'implicit typing stays, because compilers differ on the type of {name}, whose PARAMETER statement has no parentheses',
      hint: 'declare it with the type that your compiler gives it',
    },
    undeclarable: {
      text: 'implicit typing stays, because {name} takes its type from the implicit rules in a place that no declaration reaches',
      hint: 'declare it by hand, before this statement',
    },
    counter: {
      text: 'implicit typing stays, because compilers differ on whether the procedures inside share the DATA counter {name}',
      hint: 'declare it in each procedure that should have its own',
    },
    maybeMacro: {
      text: 'implicit typing stays, because {name} is never given a value, and may be a macro that the build defines',
      hint: 'pass the macro with -D, or declare the variable',
    },
  },

  decide({ link }) {
    const defined = (names: string[]): string[] => names.filter((name) => link.definitionsOf(name).length > 0);
    return new Map(
      [...link.files].map(([path, { units }]) => [path, units.flatMap(({ externals }) => defined(externals))]),
    );
  },

  rewrite(context) {
    for (const unit of context.model.allUnits) if (!unit.host || unit.isInterfaceBody) rewriteFamily(context, unit);
  },
});
