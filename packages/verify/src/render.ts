import type { Difference } from './compare';
import type { Outcome } from './trial';
import type { Verification } from './verify';

const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? '' : 's'}`;
const indent = (text: string, width: number): string => text.replaceAll('\n', `\n${' '.repeat(width)}`);

function show({ where, before, after }: Difference, first: string, second: string): string {
  return `${where}\n${first} ${indent(before, first.length + 1)}\n${second} ${indent(after, second.length + 1)}`;
}

function describe(outcome: Outcome): string {
  switch (outcome.kind) {
    case 'same': {
      const { status, stdoutBytes, files, stderr } = outcome;
      const compared = `same (exit status ${status}, ${count(stdoutBytes, 'byte')} of stdout, ${count(files, 'file')} written)`;
      if (status === 0)
        return compared + (stdoutBytes + files === 0 ? '\nIt gave no output, so this proves little.' : '');
      const reason = stderr.split('\n').find((line) => /error|signal|stop/i.test(line));
      return `${compared}\nBoth runs failed${reason ? ` (${reason.trim()})` : ''}, so this may prove little. Does it need --stdin or --run?`;
    }
    case 'built':
      return 'compiled before and after; nothing was run';
    case 'different': {
      const blame = outcome.codemod
        ? `\nThe codemod responsible is ${outcome.codemod}. Leave it out with --skip ${outcome.codemod}.`
        : '';
      return `DIFFERENT in ${show(outcome.difference, 'before:', 'after: ')}${blame}`;
    }
    case 'unrepeatable':
      return (
        `DIFFERENT, but two runs of the original also differ, in ${show(outcome.difference, 'first: ', 'second:')}\n` +
        'Leave out timings with --ignore PATTERN. Any other cause may be a variable that is used before it is set.'
      );
    case 'unchecked':
      return `NOT CHECKED: ${outcome.reason}`;
  }
}

/** One entry for each program. */
export function renderResults({ results }: Verification): string {
  return results.map(({ subject, outcome }) => `${subject}: ${indent(describe(outcome), 2)}\n`).join('');
}

export function tally({ results }: Verification): { same: number; different: number; unchecked: number } {
  const of = (...kinds: Outcome['kind'][]): number =>
    results.filter(({ outcome }) => kinds.includes(outcome.kind)).length;
  return { same: of('same'), different: of('different', 'unrepeatable'), unchecked: of('unchecked') };
}

export function renderVerdict(verification: Verification): string {
  const { same, different, unchecked } = tally(verification);
  const early = verification.results.filter(({ outcome }) => outcome.kind === 'same' && outcome.status !== 0).length;
  const verdict =
    same + different + unchecked === 0
      ? 'Compiled only: nothing was run, so behaviour was not compared. Name a test command with --run.'
      : `${same} same${early > 0 ? ` (${early} by failing in the same way)` : ''}, ${different} different${unchecked > 0 ? `, ${unchecked} not checked` : ''}.`;
  return [...verification.notes, verdict].map((line) => `${line}\n`).join('');
}
