import { below, condition, numericType, wide } from './expressions';
import { piece } from './model';
import type { Part } from './model';
import { inside, targets } from './place';
import type { Place } from './place';
import type { Scope } from './scope';

export function blockIf(place: Place): Part[] {
  const { scope } = place;
  const end = scope.label();
  const arm = (): Part[] => inside(place, scope.project.has('goto-idioms') ? [end] : []);
  return [
    `IF (${condition(scope)}) THEN`,
    ...arm(),
    ...scope.random.several(0, 1, () => piece(`ELSE IF (${condition(scope)}) THEN`, ...arm())),
    ...scope.random.several(0, 1, () => piece('ELSE', ...arm())),
    ...targets(end),
    'END IF',
  ];
}

/** IF and IF-ELSE as they were written before 1978. */
export function gotoIf(place: Place): Part[] {
  const { scope } = place;
  const [otherwise, end] = [scope.label(), scope.label()];
  const tests = scope.random.several(1, 2, () => `IF (${condition(scope)}) GO TO ${otherwise}`);
  const first = [...tests, ...inside(place, [end])];
  if (scope.random.chance(50)) return [...first, ...targets(otherwise, end)];
  return [...first, `GO TO ${end}`, ...targets(otherwise), ...inside(place, [end]), ...targets(end)];
}

/** A jump to one of the labels, in one of the ways that the program's features allow. It may also fall through. */
function jumpAmong(scope: Scope, labels: number[]): Part[] {
  const { project, random } = scope;
  const any = (): number => random.pick(labels);
  const arithmetic = (): Part[] => {
    const value = random.chance(50) ? `${below(scope, 3)} - 1` : wide(scope, numericType(scope));
    const [negative, zero = any(), positive = any()] = random.shuffled(labels);
    return [`IF (${value}) ${negative}, ${zero}, ${positive}`];
  };
  const computed = (): Part[] => {
    const list = [...labels, ...random.several(0, 2, any)];
    return [`GO TO (${list.join(', ')})${random.pick([',', ''])} ${below(scope, list.length + 2)}`];
  };
  const assigned = (): Part[] => {
    const holder = scope.scratch('integer').name;
    return [
      `ASSIGN ${labels[0]} TO ${holder}`,
      ...labels.slice(1).map((label) => piece(`IF (${condition(scope)}) ASSIGN ${label} TO ${holder}`)),
      `GO TO ${holder}${random.chance(60) ? `, (${[...new Set(labels)].join(', ')})` : ''}`,
    ];
  };
  return random.oneOf(
    () => labels.map((label) => `IF (${condition(scope)}) GO TO ${label}`),
    project.has('arithmetic-if') && arithmetic,
    project.has('computed-goto') && computed,
    project.has('assigned-goto') && assigned,
  );
}

/** Labelled arms in a row. Most end with a jump past the rest, and some run on into the next. */
export function arms(place: Place, count: number, dispatch: (labels: number[]) => Part[]): Part[] {
  const { scope } = place;
  const labels = Array.from({ length: count }, () => scope.label());
  const end = scope.label();
  const close = (): Part[] => (scope.random.chance(75) ? [piece(`GO TO ${end}`)] : []);
  return [
    ...dispatch(labels),
    ...(scope.random.chance(30) ? close() : []),
    ...labels.flatMap((label, n) => [...targets(label), ...inside(place, [end]), ...(n < count - 1 ? close() : [])]),
    ...targets(end),
  ];
}

export function multiway(place: Place): Part[] {
  const { random } = place.scope;
  const outer = place.ahead.length && random.chance(30) ? [random.pick(place.ahead)] : [];
  return arms(place, random.int(2, 3), (labels) => jumpAmong(place.scope, [...labels, ...outer]));
}

/** Blocks that jump among each other freely, irreducible loops included. Each jump that may go back burns fuel. */
export function tangle(place: Place): Part[] {
  const { scope } = place;
  const { random } = scope;
  const labels = random.several(2, 4, () => scope.label());
  const end = scope.label();
  const fuel = scope.counter();
  const tank = random.int(2, 6);
  const blocks = labels.flatMap((label, n) => {
    const chosen = random.several(1, 3, () => random.pick([...labels, end]));
    const goesBack = chosen.some((target) => labels.slice(0, n + 1).includes(target));
    const burn = goesBack ? [`${fuel} = ${fuel} - 1`, `IF (${fuel} .LE. 0) GO TO ${end}`] : [];
    const jump = random.chance(15) ? [`GO TO ${chosen[0]}`] : jumpAmong(scope, chosen);
    const body = inside({ ...place, depth: place.depth + 1 }, [...labels.slice(n + 1), end], tank);
    return [...targets(label), ...body, piece(...burn, ...jump)];
  });
  const entry = random.several(0, 1, () => piece(`IF (${condition(scope)}) GO TO ${random.pick(labels)}`));
  return [`${fuel} = ${tank}`, ...entry, ...blocks, ...targets(end)];
}

/** A subroutine within the unit: ASSIGN the way back, jump to it, and return by assigned GO TO. */
export function localSubroutine(place: Place): Part[] {
  const { scope } = place;
  const [start, end] = [scope.label(), scope.label()];
  const back = scope.random.several(2, 3, () => scope.label());
  const holder = scope.scratch('integer').name;
  return [
    ...back.flatMap((label) => [`ASSIGN ${label} TO ${holder}`, `GO TO ${start}`, ...targets(label), ...inside(place)]),
    `GO TO ${end}`,
    ...targets(start),
    ...inside(place, [], back.length),
    `GO TO ${holder}, (${back.join(', ')})`,
    ...targets(end),
  ];
}
