import { codeUnits, defineCodemod } from '@fortlift/engine';
import { IntrinsicNames } from '../shared/intrinsic-names';
import { decide, type Decision } from './decide';
import { factsOf, type Facts } from './facts';
import { UnitRewrite, type Id } from './rewrite';

/**
 * Replaces Hollerith constants with character data.
 *
 * In a format they become strings. A numeric variable that only ever holds text becomes a character variable of the
 * same size, together with all that it is assigned to, compared with or passed to, in any file. It qualifies if it is
 * not in COMMON or EQUIVALENCE, and is otherwise only read and written with `A`, or used as a format.
 *
 * Everywhere else the number stays, and `transfer` gives it the same bytes: in place, as the initialiser of a
 * variable that DATA fills with text, or else through a named constant.
 * A quoted string that is given to a number is treated in the same way.
 *
 * ```fortran
 *       INTEGER KEY, MIXED(2)
 *       DATA KEY /4HSTOP/, MIXED /4HRATE, 7/
 *    10 FORMAT (5H KEY=,A4)
 * ```
 *
 * becomes
 *
 * ```fortran
 * integer :: mixed(2)
 * character(len=4) :: key
 * integer, parameter :: text_rate = transfer('RATE', 0)
 * data key /'STOP'/, mixed /text_rate, 7/
 * 10 format (' KEY=', a4)
 * ```
 */
export const hollerith = defineCodemod<Facts, Decision, Id>({
  id: 'hollerith',
  summary: 'Replaces Hollerith constants with character data where every use allows it, and with `transfer` elsewhere.',
  stage: 'features',
  spansFiles: true,
  messages: {
    format: { text: 'an H descriptor becomes a string' },
    character: { text: 'numbers that hold text get a character type or an initialiser: {names}' },
    constant: { text: 'text that is kept in a number becomes a string or a `transfer`' },
    input: {
      text: 'this H descriptor stays, because a READ uses the format, and on some compilers replaces its text',
      hint: 'read the text into a character variable, or skip it with X',
    },
    untyped: {
      text: 'this text stays in a number, because the type or size that it is to have is logical, or is not known',
      hint: 'keep the text in a character variable',
    },
    shadowed: {
      text: 'this text stays in a number, because `transfer` or `repeat` means something else here, or may in a file that is missing',
      hint: 'rename that, or add the missing file to the project',
    },
    refused: { text: 'this Hollerith constant stays, because {reason}', hint: 'rewrite it by hand' },
  },

  summarise: ({ model }) => factsOf(codeUnits(model)),

  decide,

  rewrite(context) {
    if (!context.decision) return;
    const texts = new Set(context.decision.texts);
    const names = new IntrinsicNames(context.model);
    for (const unit of codeUnits(context.model))
      new UnitRewrite(context, unit, texts, (name) => names.isFree(name, unit)).run();
  },
});
