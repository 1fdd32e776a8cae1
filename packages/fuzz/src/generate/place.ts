import type { Part } from './model';
import type { Scope } from './scope';

/** Where a statement is being generated. */
export interface Place {
  scope: Scope;
  /** Labels further down that may be jumped to from here. Such a jump cannot make a loop. */
  ahead: number[];
  /** The RETURN statements that are valid here. */
  returns: string[];
  depth: number;
  /** An upper bound on how often this place runs in one call of its unit. */
  trips: number;
  /** The unit's running total for `Procedure.cost`. */
  spent: { cost: number };
  /** Random statements for a place; passed along because they and the control constructs contain each other. */
  block: (place: Place) => Part[];
}

/** The body of a construct that runs it up to `trips` times and lets it jump to the labels `ahead`. */
export function inside(place: Place, ahead: number[] = [], trips = 1): Part[] {
  return place.block({
    ...place,
    ahead: [...place.ahead, ...ahead],
    depth: place.depth + 1,
    trips: place.trips * trips,
  });
}

export function targets(...labels: number[]): Part[] {
  return labels.map((target) => ({ target }));
}
