/**
 * Habits of old code that random statements cannot be trusted to get right, because they bend the standard in ways
 * that only work in a narrow form. Each idiom adds its own units and returns the main program's part.
 */
import type { Feature } from '../features';
import { piece } from '../model';
import type { Part } from '../model';
import type { Scope } from '../scope';
import { aliasedArguments, argumentInCommon, constantToWriter, scalarForArray, shortDummy } from './arguments';
import { commonOverlay, commonWalk, equivalenceExtendsCommon, equivalenceOverlay, partialData } from './storage';
import { callbacks, entriesWithState, intrinsicNameTaken, subroutineCallback } from './procedures';
import { complexIntrinsics, hollerithData, starKinds } from './values';

const IDIOMS: [Feature, (scope: Scope) => Part[]][] = [
  ['aliasing', aliasedArguments],
  ['aliasing', argumentInCommon],
  ['constant-actuals', constantToWriter],
  ['scalar-for-array', scalarForArray],
  ['short-dummy', shortDummy],
  ['type-overlay', commonOverlay],
  ['type-overlay', equivalenceOverlay],
  ['common-walk', commonWalk],
  ['equivalence', equivalenceExtendsCommon],
  ['data', partialData],
  ['callbacks', callbacks],
  ['callbacks', subroutineCallback],
  ['entry', entriesWithState],
  ['colliding-names', intrinsicNameTaken],
  ['specific-intrinsics', complexIntrinsics],
  ['hollerith', hollerithData],
  ['star-kinds', starKinds],
];

export function idioms(scope: Scope): Part[] {
  return IDIOMS.filter(([feature]) => scope.project.uses(feature, 55)).map(([, idiom]) => piece(...idiom(scope)));
}
