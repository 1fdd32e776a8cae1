import { codeUnits, defineCodemod, relabel, type RewriteContext } from '@fortlift/engine';
import { actionOf, type SourceModel, type Unit } from '@fortlift/semantics';
import type { Item, Statement } from '@fortlift/syntax';
import { declareLocals } from '../shared/declarations';
import { targetsOf } from '../shared/labels';
import { bestStructure } from './choose';
import { leftoversOf } from './leftovers';
import { readUnit, type Tree } from './read/reader';
import { Reasons, type Reason } from './reasons';
import type { Survey } from './survey';
import { declarationsForBlocks } from './write/block-names';
import { editsFor } from './write/edits';
import { linesOf } from './write/lines';
import { addStatusTests } from './write/status-tests';

type MessageId = Reason | 'structure' | 'leftovers' | 'uncaught' | 'parallelStatus' | 'preprocessed';
type Context = RewriteContext<unknown, MessageId>;

/** Polishing a tree may open the way for a rule, and a second run must find nothing. */
const MAX_ROUNDS = 6;

function jumps(item: Item): item is Statement {
  return item.kind === 'statement' && (targetsOf(item).length > 0 || actionOf(item.node).kind === 'assignedGoto');
}

function report(context: Context, tree: Tree, { body, size, jumps: left }: Survey): void {
  for (const [statement, messageId] of tree.unitState.kept) context.withhold(messageId, statement);
  if (left.length === 0) return;
  const reasons = new Reasons(tree, body, size);
  for (const one of left)
    context.withhold(reasons.of(one), one.source ?? tree.unitState.unit.start, { label: one.label.number });
}

/** Whether `implicit-none` is sure to declare the unit's names: nothing can make it hold back. */
function willBeTyped(context: Context, unit: Unit): boolean {
  const isOwn = (statement: Statement): boolean => !statement.parent && !statement.macros && context.canEdit(statement);
  const isAlone = !unit.host && unit.children.length === 0;
  return context.isEnabled('implicit-none') && isAlone && [unit.start, ...unit.scope.specification].every(isOwn);
}

const namesByModel = new WeakMap<SourceModel, ReadonlySet<string>>();

function unitNames(model: SourceModel): ReadonlySet<string> {
  const names = namesByModel.get(model) ?? new Set(model.allUnits.map(({ name }) => name));
  namesByModel.set(model, names);
  return names;
}

/** Whether the unit has changed. If it has not changed, what stays is reported. */
function convertUnit(context: Context, unit: Unit, isLastRound: boolean): boolean {
  const canEdit = (item: Item): boolean => context.canEdit(item);
  const first = unit.statements.find(jumps);
  if (!first) {
    const isNamedInDeadCode = unit.end.macros !== undefined && unit.items.some((item) => item.dead && jumps(item));
    const edits = isNamedInDeadCode ? [] : leftoversOf(unit, canEdit);
    const [edit] = edits.slice(-1);
    if (edits.length > 0) context.change('leftovers', 'item' in edit ? edit.item : unit.start, edits);
    return false;
  }
  // A lone END= is valid today, so it is no reason to touch a file.
  const isTidied = unit.end.form === 'fixed' || context.settings.only.includes('goto');
  const siblings = unitNames(context.model);
  const best = unit.irregular
    ? undefined
    : bestStructure((keepsLabel) => readUnit(unit, canEdit, siblings, (one) => isTidied && !keepsLabel.has(one)));
  if (!best) {
    context.withhold('irregular', first, { label: targetsOf(first).at(0)?.value ?? 0 });
    return false;
  }
  const { tree, state } = best;
  const { lines, endLabel } = linesOf(tree.unitState, state);
  const edits = editsFor(lines, tree.items, unit);
  if (endLabel !== unit.end.label) edits.push(relabel(unit.end, endLabel));

  const declarations =
    edits.length > 0
      ? [...tree.unitState.declarations, ...declarationsForBlocks(state.body, unit, willBeTyped(context, unit))]
      : [];
  if (edits.length > 0) edits.push(...addStatusTests(tree.unitState));
  const isChanged =
    edits.length > 0 && context.change('structure', first, [...declareLocals(unit, declarations), ...edits]);
  if (!isChanged || isLastRound) report(context, tree, state);
  return isChanged;
}

/**
 * Replaces jumps with the constructs that they spell out: `if`, `else if`, `select case`, `do while`, `do … exit`,
 * `cycle`, named loops, early `return`, and `block … exit` for other jumps forward. Statements that only one jump leads
 * to, such as an error exit, move to that jump, and a way out of up to three short statements may be copied. Comments
 * move with their statements. Labels that nothing names go, and so do CONTINUE and the RETURN before END.
 *
 * ```fortran
 *    10 IF (K .GE. N) GO TO 30
 *       K = K + 1
 *       IF (X(K)) 20, 10, 10
 *    20 X(K) = 0.0
 *       GO TO 10
 *    30 RETURN
 * ```
 *
 * becomes
 *
 * ```fortran
 * do while (k < n)
 *   k = k + 1
 *   if (x(k) < 0) x(k) = 0.0
 * end do
 * ```
 *
 * - A comparison of reals is never turned round, because a NaN fails both `x < y` and `x >= y`. Where the opposite is
 *   needed, it is `.not. (x < y)`. Two tests are joined only if the second cannot fail, as Fortran may evaluate both.
 * - An arithmetic IF calls its functions once. A NaN takes the third branch, as it does with gfortran; flang takes the
 *   second in the old statement, and the third in the new ones.
 * - A computed GO TO becomes `select case`, and a value out of range goes on as before. ASSIGN stores the label's
 *   number, and an assigned GO TO or format selects on it.
 * - ERR=, END= and EOR= become tests of `iostat=`. Where a READ has END= or ERR= alone, an internal function makes
 *   the test, and what the label did not catch still stops the program, with the message on the error unit and gfortran's status 2. Such a READ keeps its
 *   label if the test would need a GO TO, or if its file is in free form and `--only` does not name this codemod.
 * - A construct that is jumped into, such as a loop with an extended range, is taken apart and built anew.
 * - A new construct is named for its role (`main`, `search`, `read_loop`) or for the variable that it is about
 *   (`i_loop`, `step_choice`).
 * - gfortran gives a BLOCK the undeclared names that it first meets there, so those get declarations.
 *
 * A plain GO TO stays, and is reported, where nothing reads better: in a loop with more than one way in, or where it
 * would take three blocks or twelve constructs one within the other. Among such jumps there are no
 * blocks but for a search and the main part, as others would only be jumps in disguise. A GO TO also stays where it crosses
 * ENTRY, a macro definition, an include with labels of its own, or a construct that the preprocessor opens in one
 * branch and closes in another.
 */
export const goTo = defineCodemod({
  id: 'goto',
  summary: 'Replaces GO TO, arithmetic IF and ASSIGN with IF, SELECT CASE, loops and blocks.',
  messages: {
    structure: { text: 'the jumps of this procedure become structured constructs' },
    leftovers: { text: 'unused labels, CONTINUE and the RETURN before END go' },
    tangled: {
      text: 'this GO TO {label} stays, because it belongs to or crosses a loop with more than one way in',
      hint: 'move the statements that the ways in share into an internal procedure',
    },
    deep: {
      text: 'this GO TO {label} stays, because the constructs to replace it would be harder to read',
      hint: 'split the procedure',
    },
    barrier: {
      text: 'this GO TO {label} stays, because it crosses a line that cannot stand in a construct, or enters a branch or include',
      hint: 'move the ENTRY, include or preprocessor line out of the way of the jump',
    },
    unknownNames: {
      text: 'this GO TO {label} stays, because a BLOCK in its place could hide names whose declarations we cannot see',
      hint: 'add the missing include or module to the project, or settle the macros with -D and -U',
    },
    f2py: { text: 'this GO TO {label} stays, because f2py reads this file, and fails on a BLOCK in its place' },
    deadCode: {
      text: 'this GO TO {label} stays, because the statements that it skips are never run',
      hint: 'delete the GO TO and the statements that it skips',
    },
    irregular: {
      text: 'this GO TO {label} stays, because the constructs of the procedure do not nest the same way in every build',
      hint: 'open and close each construct in one preprocessor branch and one file',
    },
    uncaught: {
      text: 'this statement keeps its labels, because IOSTAT= would also catch errors that now stop the program',
      hint: 'add IOSTAT= or the missing ERR= or END=, and decide what such an error should do',
    },
    parallelStatus: {
      text: 'this statement keeps its labels, because a new status variable would be shared between threads or recursive calls',
      hint: 'add IOSTAT= with a private variable',
    },
    preprocessed: {
      text: 'this jump stays, because it or its label is not the same in every build, or it ends a labelled DO loop',
      hint: 'run do-loops as well, or rewrite it by hand',
    },
  },

  rewrite(context) {
    let keys: Set<string> | undefined;
    for (let round = 1; round <= MAX_ROUNDS && keys?.size !== 0; round++) {
      context.refresh();
      const units = codeUnits(context.model).filter(({ key }) => keys?.has(key) ?? true);
      keys = new Set(units.filter((unit) => convertUnit(context, unit, round === MAX_ROUNDS)).map(({ key }) => key));
    }
  },
});
