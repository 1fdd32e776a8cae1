import type { MadeRepair } from '@fortlift/engine';
import type { Failure } from './search';

/** What follows the symptom, in the reason for a repair. */
export const meanings: Record<MadeRepair['cause'], string> = {
  overrun: 'The code relies on the order of the members in the block.',
  optimiser: 'Without optimisation the results are the same, so they hang on the optimiser or on the layout of memory.',
  unset: 'A variable there may be read before it is set; see the findings.',
  build: 'The build does not follow this rewrite, which is a fault of fortlift: please report it.',
  fortlift: 'This is a fault of fortlift: please report it.',
  unknown:
    'Unless a variable is read before it is set, or an array is overrun, this is a fault of fortlift: please report it.',
};

const longest = 160;
const clipped = (text: string): string => (text.length > longest ? `${text.slice(0, longest)}…` : text);
const squeezed = (text: string): string =>
  clipped(
    text
      .replace(/\\r|\\n(?="$)/g, '')
      .replace(/\s+/g, ' ')
      .trim(),
  );

/** The line of a failed build that says most. */
export function gistOf(complaint: string): string {
  const lines = complaint.split('\n');
  return squeezed(
    lines.find((line) => /\berror\b|undefined|multiple definition|\*\*\*/i.test(line)) ?? lines.at(-1) ?? '',
  );
}

/** What goes wrong with a rewrite, in a sentence without its full stop. */
export function symptomOf({ kind, subject, difference }: Failure): string {
  if (kind === 'build') return `With it, the code does not build: ${gistOf(difference.after)}`;
  const { where, before, after } = difference;
  if (kind === 'overrun') return `${subject} runs past the member ${before}, in ${where}`;
  return `With it, ${subject} differs in ${where}: ${squeezed(before)} becomes ${squeezed(after)}`;
}
