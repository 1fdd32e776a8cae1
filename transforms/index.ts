import type { Codemod } from '@fortlift/engine';
import { commonToModule } from './common-to-module/common-to-module';
import { doLoops } from './do-loops/do-loops';
import { externalToModule } from './external-to-module/external-to-module';
import { freeForm } from './free-form/free-form';
import { goTo } from './goto/goto';
import { implicitNone } from './implicit-none/implicit-none';
import { includeToModule } from './include-to-module/include-to-module';
import { intent } from './intent/intent';
import { kinds } from './kinds/kinds';
import { layout } from './layout/layout';

/** In the order in which they run. Within a stage, each sees the edits of those before it. */
export const codemods: readonly Codemod[] = [
  // Stage `features`.

  // Stage `includes`.
  includeToModule,

  // Stage `storage`.
  commonToModule,

  // Stage `procedures`: vendor and obsolete features.

  // Control flow.
  doLoops,
  goTo,

  // Declarations.
  implicitNone,

  // Procedures.
  intent,
  externalToModule,

  // Kinds come last, so that the others can write `real(8)`.
  kinds,

  // Printing.
  freeForm,
  layout,
];
