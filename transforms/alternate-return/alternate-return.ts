import { codeUnits, defineCodemod, type RewriteContext } from '@fortlift/engine';
import { actionOf, sharesNewLocals, type Unit } from '@fortlift/semantics';
import { declareLocals } from '../shared/declarations';
import { Expander } from '../shared/expand';
import { decide, type Decision, type Id } from './decide';
import { callEdits, calleeEdits, declarationsForBlocks } from './edits';
import { calleeOf, factsOf, handleOf, headersWithStatus, ownHandle, type Facts } from './facts';

function rewriteUnit(context: RewriteContext<Decision, Id>, unit: Unit, changing: ReadonlySet<string>): void {
  const headers = headersWithStatus(unit).filter(({ node }) => changing.has(ownHandle(unit, node.name.name)));
  const calls = unit.scope.execution.flatMap((statement) => {
    const node = actionOf(statement.node);
    const callee = node.kind === 'call' ? calleeOf(node, unit) : undefined;
    return node.kind === 'call' && callee && changing.has(handleOf(callee))
      ? [{ statement, node, name: callee.spelling }]
      : [];
  });
  if (headers.length + calls.length === 0) return;
  const expander = new Expander(unit);
  const [own, received] = [unit.freshName('status'), unit.freshName('call_status')];
  const needsBlocks = sharesNewLocals(unit, context.decision?.reentered.includes(unit.key));
  const declarations = [
    ...(headers.length > 0 ? [`integer, intent(out) :: ${own}`] : []),
    ...(needsBlocks
      ? declarationsForBlocks(
          calls.map(({ statement }) => statement),
          unit,
        )
      : calls.length > 0
        ? [`integer :: ${received}`]
        : []),
  ];
  // The declarations go first, as the first executable statement may be inserted at the same spot.
  let declaring = declareLocals(unit, declarations);
  if (headers.length > 0)
    context.change(
      'status',
      headers[0].statement,
      [...declaring.splice(0), ...calleeEdits(unit, headers, own, expander)],
      { name: unit.name },
    );
  for (const { statement, node, name } of calls) {
    context.change(
      'select',
      statement,
      [...declaring, ...callEdits(statement, node, received, needsBlocks, expander)],
      {
        name,
      },
    );
    declaring = [];
  }
}

/**
 * Replaces alternate returns with a status argument, on which the callers branch.
 *
 * The status is the last argument. It is 0 after a plain return, and `n` after `RETURN n`; as before, a value that has
 * no label goes on with the next statement. `goto` then turns the callers' jumps into structure where it can.
 *
 * A subroutine changes together with all its entries and callers, and with every subroutine that is passed for the
 * same dummy procedure. It stays as it is if one of them cannot change: it has no source, may not be edited, may be
 * called from C or, with `--external-wrappers`, from outside the project, has an interface block, or is called with the wrong number of arguments.
 *
 * ```fortran
 *       CALL SOLVE(A, *10, *20)
 *       ...
 *       SUBROUTINE SOLVE(A, *, *)
 *       IF (A .LT. 0) RETURN 2
 * ```
 *
 * becomes
 *
 * ```fortran
 * call solve(a, call_status)
 * select case (call_status)
 * case (1)
 *   go to 10
 * case (2)
 *   go to 20
 * end select
 * ...
 * subroutine solve(a, status)
 *   integer, intent(out) :: status
 *   status = 0
 *   if (a < 0) then
 *     status = 2
 *     return
 *   end if
 * ```
 */
export const alternateReturn = defineCodemod<Facts, Decision, Id>({
  id: 'alternate-return',
  summary: 'Replaces alternate returns with a status argument, and `select case` at the callers.',
  stage: 'features',
  spansFiles: true,
  messages: {
    status: { text: '{name} gets a status argument in place of its alternate returns' },
    select: { text: 'the call of {name} branches on a status' },
    stays: {
      text: '{name} keeps its alternate returns, because {reason}',
      hint: 'its definition and all its calls must be in the project, agree with each other, and be open to edits',
    },
    noSource: {
      text: 'this call keeps its labels, because no subroutine with alternate returns is in sight for it',
      hint: 'add the source of the subroutine to the project',
    },
  },

  summarise: ({ model }) => factsOf(codeUnits(model)),

  decide,

  rewrite(context) {
    if (!context.decision) return;
    const changing = new Set(context.decision.changing);
    for (const unit of codeUnits(context.model)) rewriteUnit(context, unit, changing);
  },
});
