import {
  type Constraint,
  Constraints,
  type Plan,
  type Project,
  rememberConstraints,
  withConstraints,
} from '@fortlift/engine';
import { Moves } from '../moves';
import { updateBuilds, withExtras } from '../update';
import { Hosts } from './hosts';
import { Limits } from './limits';
import { notesOnSpares, spareFiles } from './spares';

/** All that the limits rule out for single files, and the new USE statements of this plan that they rule out. */
function constraintsOn(project: Project, moves: Moves, limits: Limits): Constraint[] {
  const actions = { edit: 'edit', rename: 'rename', add: 'split' } as const;
  const single = project.files.flatMap(({ path }) =>
    (['edit', 'rename', 'add'] as const).flatMap((cannot) =>
      limits
        .on(path, cannot)
        .slice(0, 1)
        .map(({ reason }): Constraint => ({ forbids: actions[cannot], subject: path, reason })),
    ),
  );
  const uses = moves.newUses().flatMap(([user, provider]): Constraint[] => {
    const [from, to] = [moves.originOf(user), moves.originOf(provider)];
    const isModule = (path: string): boolean => moves.added.has(path) && !moves.splits.has(path);
    const unbuilt = moves.splits.has(provider) ? limits.on(from, 'add').at(0)?.reason : undefined;
    if (unbuilt) return [{ forbids: 'split', subject: to, reason: unbuilt }];
    const reason = isModule(user) || isModule(provider) ? undefined : limits.whyNotUse(from, to);
    return reason ? [{ forbids: 'use', subject: to, user: from, reason }] : [];
  });
  return [...single, ...uses];
}

function breaks(moves: Moves, { forbids, subject }: Constraint): boolean {
  if (forbids === 'edit') return moves.changed.has(subject);
  if (forbids === 'rename') return moves.moved.has(subject);
  return forbids !== 'split' || [...moves.splits].some((path) => moves.originOf(path) === subject);
}

/**
 * A plan that the project's build can follow, with the edits to its files. What no edit can mend is a limit of the
 * build. A module that is left without a file moves into a source; for any other limit the project is planned again.
 */
export async function fittedPlan<P extends Project>(
  project: P,
  makePlan: (project: P) => Promise<Plan>,
): Promise<Plan> {
  const limits = new Limits();
  const known = new Constraints();
  const constraints: Constraint[] = [];
  const learn = (found: Constraint[]): Constraint[] => {
    const fresh = found.filter((constraint) => known.add(constraint));
    for (const constraint of fresh) constraints.push(constraint);
    return fresh;
  };
  for (;;) {
    const plan = await makePlan(withConstraints(project, [...constraints]));
    if (learn(spareFiles(project, plan)).length > 0) continue;
    const moves = new Moves(project, plan);
    for (;;) {
      const found = constraintsOn(project, moves, limits);
      const hosts = new Hosts(project, plan, moves, limits);
      const broken = found.filter((constraint) => breaks(moves, constraint));
      const hosted = broken.length > 0 ? plan : hosts.placeAll();
      if (broken.length + hosts.refused.length > 0) {
        if (learn([...found, ...hosts.refused]).length > 0) break;
        // A codemod has not obeyed. Leaving its files alone always works.
        if (learn([...broken, ...hosts.refused].flatMap((each) => closing(each, moves))).length > 0) break;
        throw new Error(`no plan fits the build: ${[...broken, ...hosts.refused][0].reason}`);
      }
      const hostedMoves = hosted === plan ? moves : new Moves(project, hosted);
      const updated = updateBuilds(project, hosted, hostedMoves);
      if (limits.add(updated.limits, hostedMoves)) continue;
      rememberConstraints(
        project,
        constraints.flatMap((each) => [each, afterwards(each, moves)]),
      );
      return withExtras(updated.plan, [], notesOnSpares(constraints));
    }
  }
}

function closing({ forbids, subject, user, reason }: Constraint, moves: Moves): Constraint[] {
  const files =
    forbids === 'module'
      ? moves.after.sources.filter(({ uses }) => uses.includes(subject)).map(({ path }) => moves.originOf(path))
      : [user ?? subject];
  return files.map((path) => ({ forbids: 'edit', subject: path, reason }));
}

/** The same constraint once the plan is applied. */
function afterwards(constraint: Constraint, moves: Moves): Constraint {
  const { subject, user } = constraint;
  return { ...constraint, subject: moves.fateOf(subject) ?? subject, user: user && moves.fateOf(user) };
}
