/**
 * Habits of old code that random statements cannot be trusted to get right, because they bend the standard in ways
 * that only work in a narrow form. Each idiom adds its own units and returns the main program's part.
 */
import type { Feature } from '../features';
import { piece } from '../model';
import type { Part } from '../model';
import type { Scope } from '../scope';
import {
  aliasedArguments,
  argumentChangedMeanwhile,
  argumentInCommon,
  constantToWriter,
  scalarForArray,
  shortDummy,
} from './arguments';
import { commonOverlay, commonWalk, equivalenceExtendsCommon, equivalenceOverlay, partialData } from './storage';
import { callbacks, entriesWithState, intrinsicNameTaken, subroutineCallback } from './procedures';
import { recursiveAlternateReturn, recursiveEntry, staticTable } from './lifetime';
import {
  arrayOrFunction,
  conditionalMember,
  conditionalProcedure,
  conditionalType,
  macroOrVariable,
  typeMacro,
} from './preprocessor';
import { complexIntrinsics, convertingIntrinsics, endlessRealLoop, hollerithData, starKinds } from './values';
import { walkBySubscript, walkThroughCalls } from './walks';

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
  ['aliasing', argumentChangedMeanwhile],
  ['common-walk', walkThroughCalls],
  ['common-walk', walkBySubscript],
  ['recursion', recursiveEntry],
  ['recursion', recursiveAlternateReturn],
  ['large-locals', staticTable],
  ['specific-intrinsics', convertingIntrinsics],
  ['wide-reals', convertingIntrinsics],
  ['real-loops', endlessRealLoop],
  ['conditionals', conditionalType],
  ['conditionals', typeMacro],
  ['conditionals', arrayOrFunction],
  ['conditionals', macroOrVariable],
  ['conditionals', conditionalMember],
  ['conditionals', conditionalProcedure],
];

export function idioms(scope: Scope): Part[] {
  return IDIOMS.filter(([feature]) => scope.project.uses(feature, 35)).map(([, idiom]) => piece(...idiom(scope)));
}
