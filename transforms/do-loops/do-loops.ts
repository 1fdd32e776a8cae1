import { codeUnits, defineCodemod, type Edit, type RewriteContext } from '@fortlift/engine';
import type { Unit } from '@fortlift/semantics';
import { reenteredUnits } from '../shared/analysis';
import { declareLocals } from '../shared/declarations';
import { IntrinsicNames } from '../shared/intrinsic-names';
import { FreshLabels, hasUnseenCode } from '../shared/labels';
import { endNest } from './endings';
import { loopsOf, type Loop } from './loops';
import { countTrips, hasRealVariable, truncateBounds } from './real-control';

type Context = RewriteContext<string[], 'endDo' | 'count' | 'branches' | 'realControl' | 'intoLoop'>;

/** Whether every build that has one end of the loop has the other. */
function isWhole({ head, end }: Loop): boolean {
  return (
    head.guard === end.guard &&
    head.sentinel === end.sentinel &&
    head.syntax.variants.every(({ kind }) => kind === 'do')
  );
}

function convertUnit(context: Context, unit: Unit, intrinsics: IntrinsicNames): void {
  const { nests, unmatched, references } = loopsOf(unit);
  const labels = new FreshLabels(unit);
  const keepsLabels = hasUnseenCode(unit);
  const taken = new Set<string>();
  for (const { head, node } of unmatched) if (node.label && !head.dead) context.withhold('branches', head);
  for (const nest of nests) {
    const [{ end, node }] = nest;
    const { head } = nest[nest.length - 1];
    if (head.dead && end.dead) continue;
    if (!nest.every(isWhole)) {
      if (node.label) context.withhold('branches', head);
      continue;
    }
    const edits: Edit[] = [];
    const advances = new Map<Loop, string>();
    for (const loop of nest) {
      const { control } = loop.node;
      if (!control) continue;
      const outcome = hasRealVariable(control, unit)
        ? countTrips(loop.head, control, unit, intrinsics, taken, context.decision?.includes(unit.key))
        : truncateBounds(loop.head, control, unit, intrinsics);
      if (typeof outcome === 'string') context.withhold('realControl', loop.head, { reason: outcome });
      else if (Array.isArray(outcome)) edits.push(...outcome);
      else {
        edits.push(...outcome.edits, ...declareLocals(unit, outcome.declarations));
        advances.set(loop, outcome.advance);
      }
    }
    for (const { statement, at } of nest.length > 1 ? (references.get(end.label) ?? []) : [])
      if (at < nest[0].from && at > nest[nest.length - 1].from)
        context.finding('intoLoop', statement, { label: end.label });
    const messageId = edits.length > 0 ? 'count' : 'endDo';
    if (node.label ?? advances.size > 0)
      edits.push(...endNest(nest, references.get(end.label) ?? [], advances, keepsLabels, labels));
    context.change(messageId, head, edits);
  }
}

/**
 * Turns labelled DO loops into `do … end do`: those that end on CONTINUE, on a statement that does work, or on a
 * statement that several loops share. Fortran 2018 calls the first kind obsolescent and has deleted the others. A label
 * stays only where something jumps to it, for `goto` to deal with.
 *
 * A real DO variable becomes an integer count. The trips are counted before the first one and the step is added after
 * each, so the variable takes the same rounded values. The count is gfortran's, `floor((last - first)/step) + 1`, and has
 * 64 bits unless constants show that it is small. Where
 * rounding decides whether the last trip is made, as in `0.0, 0.9, 0.3`, compilers disagree about the old loop, and the
 * new one does what gfortran did with all of them. Real bounds of an integer loop get an `int`.
 *
 * A loop stays, and is reported, if its DO and its end stand in different preprocessor branches. A real DO variable
 * stays in a procedure with OpenMP or OpenACC directives, and in a recursive one with a blanket SAVE.
 *
 * ```fortran
 *       DO 10 J = 1, N
 *       DO 10 X = 0.0, 1.0, 0.25
 *    10 S(J) = S(J) + X
 * ```
 *
 * becomes
 *
 * ```fortran
 * do j = 1, n
 *   x = 0.0
 *   do x_trip = 0, floor((1.0 - x)/0.25)
 *     s(j) = s(j) + x
 *     x = x + 0.25
 *   end do
 * end do
 * ```
 */
export const doLoops = defineCodemod({
  id: 'do-loops',
  summary: 'Turns labelled DO loops into `do … end do`, and real DO variables into integer counts.',
  messages: {
    endDo: { text: 'this labelled loop becomes do … end do' },
    count: { text: 'this loop gets an integer count in place of its real control' },
    intoLoop: {
      text: 'label {label} belongs to an inner loop, so what this jump does depends on the compiler; it now goes on with the loop that it stands in',
    },
    branches: {
      text: 'this loop keeps its label, because its DO and its end are not in the same preprocessor branch',
      hint: 'put the whole loop in each branch, or only its bounds',
    },
    realControl: {
      text: 'this loop keeps its real control, because {reason}',
      hint: 'count the trips by hand, and keep adding the step: computing the variable from the count rounds differently',
    },
  },

  decide: (context) => reenteredUnits(context),

  rewrite(context) {
    const intrinsics = new IntrinsicNames(context.model);
    for (const unit of codeUnits(context.model))
      if (unit.statements.some(({ node }) => node.kind === 'do')) convertUnit(context, unit, intrinsics);
  },
});
