import { assignment, escape, trace } from './actions';
import { blockIf, gotoIf, localSubroutine, multiway, tangle } from './branches';
import { affordable, call } from './calls';
import { conditional, openingDirective } from './conditionals';
import { condition } from './expressions';
import { doLoop, gotoLoop } from './loops';
import { piece } from './model';
import type { Part } from './model';
import { inside } from './place';
import type { Place } from './place';

/** The chance of a control construct, by depth of nesting. */
const CONSTRUCT_PERCENT = [55, 25, 10];

function compiledIf(place: Place): Part[] {
  const { project, random } = place.scope;
  return conditional(openingDirective(project), inside(place), random.chance(40) ? inside(place) : undefined);
}

function construct(place: Place): Part[] {
  const { project, random } = place.scope;
  const branches = project.has('arithmetic-if') || project.has('computed-goto') || project.has('assigned-goto');
  const choices = [
    doLoop,
    doLoop,
    blockIf,
    ...(project.has('goto-idioms') ? [gotoIf, gotoIf, gotoLoop, gotoLoop] : []),
    ...(project.has('tangles') ? [tangle, tangle] : []),
    ...(branches ? [multiway, multiway] : []),
    ...(project.has('conditionals') ? [compiledIf] : []),
    ...(project.uses('assigned-goto') ? [localSubroutine] : []),
  ];
  return random.pick(choices)(place);
}

function statement(place: Place): Part[] {
  const { scope } = place;
  const { random } = scope;
  place.spent.cost += place.trips;
  if (random.chance(CONSTRUCT_PERCENT[place.depth] ?? 0)) return construct(place);
  const callees = place.depth < CONSTRUCT_PERCENT.length ? affordable(place) : [];
  return random.oneOf(
    () => [assignment(scope)],
    () => [assignment(scope)],
    () => [`IF (${condition(scope)}) ${assignment(scope)}`],
    () => trace(scope),
    place.depth > 0 && ((): Part[] => escape(place)),
    callees.length > 0 && ((): Part[] => call(place, random.pick(callees))),
  );
}

export function block(place: Place): Part[] {
  const { random } = place.scope;
  const [fewest, most] = place.depth === 0 ? [2, 4] : [1, 2];
  const statements = random.several(fewest, most, () => piece(...statement(place)));
  return random.chance(60) ? [piece(...trace(place.scope)), ...statements] : statements;
}
