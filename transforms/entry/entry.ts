import { codeUnits, defineCodemod, insertBefore, remove, type Edit } from '@fortlift/engine';
import type { Reentry, Unit } from '@fortlift/semantics';
import { reentryOf } from '../shared/analysis';
import { Assembler, type GlobalNames } from './assemble';
import { Plan, planFor, type Obstacle } from './plan';

/** For each unit with entries, by its key, its own name and theirs. */
type Facts = [key: string, names: string[]][];
type Decision = [key: string, names: GlobalNames, reentry: Reentry | undefined][];

function editsFor(unit: Unit, plan: Plan, assembler: Assembler): Edit[] {
  const top = unit.host ?? unit;
  const description = top.leading.at(-1);
  const anchor = description?.kind === 'comments' && !description.parent ? description : top.start;
  return [
    ...(plan.state.size > 0 ? [insertBefore(anchor, assembler.module())] : []),
    insertBefore(unit.start, assembler.procedures()),
    ...unit.items.filter(({ parent }) => !parent).map(remove),
  ];
}

/**
 * Makes each ENTRY a procedure of its own, with the same name and arguments. No caller changes.
 *
 * Each procedure gets the code that it can reach and the declarations that it needs. A few shared statements are
 * copied; a large shared body becomes one worker, `name_shared`, that the entries call. Variables that carry a value
 * from one entry to another move to a module, `name_state`, which only those entries use. They are tables with DATA, and
 * those that may be read before they are set and are static: by SAVE, by `-fno-automatic`, or by their size.
 *
 * Entries stay where one uses a dummy that only another has, and where a function's result is set as one type and read
 * as another. They stay too where recursion or threads leave it unclear whether calls share a local.
 *
 * ```fortran
 *       SUBROUTINE RESET
 *       SAVE TOTAL
 *       TOTAL = 0
 *       RETURN
 *       ENTRY ADD(X)
 *       TOTAL = TOTAL + X
 *       END
 * ```
 *
 * becomes
 *
 * ```fortran
 * module reset_state
 *   real :: total
 * end module reset_state
 *
 * subroutine reset
 *   use reset_state, only: total
 *   total = 0
 * end subroutine reset
 *
 * subroutine add(x)
 *   use reset_state, only: total
 *   total = total + x
 * end subroutine add
 * ```
 */
export const entry = defineCodemod<Facts, Decision, Obstacle['messageId'] | 'split' | 'f2py' | 'foreign'>({
  id: 'entry',
  summary: 'Makes each ENTRY a procedure of its own, and moves the state that they share to a module.',
  stage: 'features',
  messages: {
    split: { text: 'each entry of {unit} becomes a procedure' },
    f2py: { text: 'the entries of {unit} stay, because f2py reads them, and would show Python what they share' },
    foreign: {
      text: 'the entries of {unit} stay, because they would need copies of parts of {header}, which is not ours',
    },
    unclear: {
      text: 'the entries of {unit} stay, because {reason}',
      hint: 'remove that cause, or split the procedure by hand; what the entries share has to move to a module',
    },
    remembered: {
      text: 'the entries of {unit} stay, because {entry} can reach a use of {name}, which is a dummy of another entry only',
      hint: 'pass {name} to {entry} too, or keep its value in a saved variable',
    },
    punned: {
      text: 'the entries of {unit} stay, because the value given to {name} may be read as {other}, which shares its storage and has another type',
      hint: 'set the result of each entry under its own name',
    },
    state: {
      text: 'the entries of {unit} stay, because they share {name}, which cannot move to a module as it is declared or used',
      hint: 'move {name} to a module by hand',
    },
    lifetime: {
      text: 'the entries of {unit} stay, because {name} has no SAVE, and we cannot tell whether each call needs its own',
      hint: 'pass the flags of the build with --fflags; give {name} SAVE only if all calls are meant to share it',
    },
  },

  summarise({ model }) {
    const facts: Facts = codeUnits(model)
      .filter(({ entries }) => entries.length > 0)
      .map(({ key, name, entries }) => [
        key,
        [name, ...entries.map(({ node }) => (node.kind === 'entry' ? node.name.name : name))],
      ]);
    return facts.length > 0 ? facts : undefined;
  },

  decide(context) {
    const namesFor = (names: string[]): GlobalNames => ({
      state: context.freshName(`${names[0]}_state`),
      workers: names.map((name) => context.freshName(`${name}_shared`)),
    });
    return new Map(
      [...context.facts].map(([path, units]) => [
        path,
        units.map(([key, names]): Decision[number] => [key, namesFor(names), reentryOf(context, path, key)]),
      ]),
    );
  },

  rewrite(context) {
    for (const [key, names, reentry] of context.decision ?? []) {
      const unit = context.model.allUnits.find((one) => one.key === key);
      if (!unit) continue;
      const plan = planFor(unit, reentry);
      if (!(plan instanceof Plan)) {
        context.withhold(plan.messageId, plan.at, { ...plan.data, unit: unit.name });
        continue;
      }
      const assembler = new Assembler(plan, names);
      const edits = editsFor(unit, plan, assembler);
      const [header] = assembler.cutHeaders;
      const data = { unit: unit.name, header };
      if (context.flags.readByF2py) context.withhold('f2py', unit.entries[0], data);
      else if (header) context.withhold('foreign', unit.entries[0], data);
      else context.change('split', unit.entries[0], edits, data);
    }
  },
});
