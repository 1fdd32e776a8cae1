import { assignment } from './actions';
import { below, condition } from './expressions';
import { at } from './model';
import type { Part } from './model';
import { inside, targets } from './place';
import type { Place } from './place';
import type { Scope } from './scope';

const MOST_TRIPS = 4;

/** The variable and limits of a DO statement. Some loops run no trip, and a limit's variables may change inside. */
function loopControl(scope: Scope): string {
  const { random } = scope;
  if (scope.project.uses('real-loops', 40)) {
    const limits = random.pick(['0.1, 0.4, 0.1', '1.0, 0.05, -0.3', '0.5D0, 1.6D0, 0.3D0', `1, ${below(scope, 4)}`]);
    return `${scope.counter(random.pick(['real', 'double']))} = ${limits}`;
  }
  const limits = random.pick(['1, 3', '1, 2', '3, 1, -1', '2, 9, 3', `1, ${below(scope, 4)}`, `${below(scope, 4)}, 2`]);
  return `${scope.counter()} = ${limits}`;
}

export function doLoop(place: Place): Part[] {
  const { scope } = place;
  const { random } = scope;
  const [last, after] = [scope.label(), scope.label()];
  const old = scope.project.has('old-loops');
  const body = (): Part[] => inside(place, [last, after], MOST_TRIPS);
  const head = (): string => `DO ${last}${random.chance(15) ? ',' : ''} ${loopControl(scope)}`;
  const terminal = (): Part =>
    at(
      last,
      old && random.chance(50)
        ? `${random.chance(30) ? `IF (${condition(scope)}) ` : ''}${assignment(scope)}`
        : 'CONTINUE',
    );
  const loop = random.oneOf<Part[]>(
    () => [head(), ...body(), terminal()],
    () => [head(), ...body(), terminal()],
    () => [`DO ${loopControl(scope)}`, ...body(), ...targets(last), 'END DO'],
    // A shared terminal belongs to the inner loop, so only that one may jump to it.
    old &&
      ((): Part[] => [
        head(),
        ...inside(place, [after], MOST_TRIPS),
        head(),
        ...inside({ ...place, depth: place.depth + 1 }, [last, after], MOST_TRIPS ** 2),
        terminal(),
      ]),
  );
  return [...loop, ...(random.chance(30) ? [assignment(scope)] : []), ...targets(after)];
}

/** The loops that people wrote with GO TO: tested at the top, at the bottom or in the middle. */
export function gotoLoop(place: Place): Part[] {
  const { scope } = place;
  const [top, next, after] = [scope.label(), scope.label(), scope.label()];
  const count = scope.counter();
  const step = `${count} = ${count} + 1`;
  const limit = scope.random.int(1, MOST_TRIPS - 1);
  const body = (...ahead: number[]): Part[] => inside(place, [after, ...ahead], MOST_TRIPS);
  const leave = `IF (${count} .GE. ${limit}) GO TO ${after}`;
  const loop = scope.random.oneOf<Part[]>(
    () => [leave, step, ...body(top), `GO TO ${top}`],
    () => [...body(next), ...targets(next), step, `IF (${count} .LT. ${limit}) GO TO ${top}`],
    () => [...body(), leave, step, ...body(top), `GO TO ${top}`],
    () => [`IF (${count} .LT. ${limit}) THEN`, step, ...body(top), `GO TO ${top}`, 'END IF'],
    scope.project.has('arithmetic-if') &&
      ((): Part[] => [step, ...body(), `IF (${count} - ${limit}) ${top}, ${after}, ${after}`]),
  );
  // A body may jump to `top` only after `step`, so every such jump uses up a trip.
  return [`${count} = 0`, ...targets(top), ...loop, ...targets(after)];
}
