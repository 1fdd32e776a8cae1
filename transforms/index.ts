import type { Codemod } from '@fortlift/engine';
import { alternateReturn } from './alternate-return/alternate-return';
import { commonToModule } from './common-to-module/common-to-module';
import { constants } from './constants/constants';
import { dataToInitializer } from './data-to-initializer/data-to-initializer';
import { doLoops } from './do-loops/do-loops';
import { entry } from './entry/entry';
import { extensions } from './extensions/extensions';
import { externalToModule } from './external-to-module/external-to-module';
import { equivalence } from './equivalence/equivalence';
import { freeForm } from './free-form/free-form';
import { goTo } from './goto/goto';
import { hollerith } from './hollerith/hollerith';
import { implicitNone } from './implicit-none/implicit-none';
import { includeToModule } from './include-to-module/include-to-module';
import { intent } from './intent/intent';
import { intrinsics } from './intrinsics/intrinsics';
import { kinds } from './kinds/kinds';
import { layout } from './layout/layout';
import { pure } from './pure/pure';
import { statementFunctions } from './statement-functions/statement-functions';
import { unused } from './unused/unused';

export { checks, quickChecks } from './findings';

/** In the order in which they run. Within a stage, each sees the edits of those before it. */
export const codemods: readonly Codemod[] = [
  // Stage `features`.
  extensions,
  hollerith,
  alternateReturn,
  entry,

  // Stage `includes`.
  includeToModule,

  // Stage `storage`.
  equivalence,
  commonToModule,

  // Stage `procedures`: vendor and obsolete features.
  statementFunctions,
  intrinsics,

  // Control flow.
  doLoops,
  goTo,

  // Declarations.
  implicitNone,

  // Procedures.
  intent,
  externalToModule,

  // After the repairs of calls, which add locals and reads.
  dataToInitializer,

  // Tidy-ups.
  constants,
  unused,
  pure,

  // Kinds come last, so that the others can write `real(8)`.
  kinds,

  // Printing.
  freeForm,
  layout,
];
