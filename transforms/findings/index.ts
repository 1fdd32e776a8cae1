import type { Codemod } from '@fortlift/engine';
import { calls } from './calls';
import { commonLayout } from './common-layout';
import { cutOff } from './cut-off';
import { hiddenData } from './hidden-data';
import { lostDigits } from './lost-digits';
import { unsavedLocal, unsetVariable } from './unset';

/** These cost next to nothing, and warn of results that change with the compiler's flags. */
export const quickChecks: readonly Codemod[] = [cutOff, unsavedLocal];

/** They report likely bugs in the code as it is before any rewrite, and change nothing. */
export const checks: readonly Codemod[] = [...quickChecks, unsetVariable, calls, commonLayout, hiddenData, lostDigits];
