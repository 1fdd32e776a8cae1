import type { Difference } from './compare/compare';
import type { Outcome } from './trials/trial';
import { describeRewrite, repairTables } from '@fortlift/engine';
import { symptomOf } from './narrow/reasons';
import { codemodOf } from './narrow/rewrites';
import type { Verification } from './verify';

const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? '' : 's'}`;
const indent = (text: string, width: number): string => text.replaceAll('\n', `\n${' '.repeat(width)}`);

function show({ where, before, after }: Difference, first: string, second: string): string {
  return `${where}\n${first} ${indent(before, first.length + 1)}\n${second} ${indent(after, second.length + 1)}`;
}

/** Why a run that came out the same proves little, if it does. */
export function doubtAbout({
  status,
  stdoutBytes,
  files,
  stderr,
  setAside,
}: Extract<Outcome, { kind: 'same' }>): string | undefined {
  if (status !== 0) {
    const reason = stderr.split('\n').find((line) => /error|signal|stop/i.test(line));
    return `Both runs failed${reason ? ` (${reason.trim()})` : ''}, so this may prove little. Does it need --stdin or --run?`;
  }
  if (stdoutBytes + files === 0) return 'It gave no output, so this proves little.';
  const loose = setAside.find(({ share }) => share > 0.5);
  return loose && `Most of ${loose.where} varies by itself, so that part proves little.`;
}

function describe(outcome: Outcome): string {
  switch (outcome.kind) {
    case 'same': {
      const { status, stdoutBytes, files } = outcome;
      const compared = `same (exit status ${status}, ${count(stdoutBytes, 'byte')} of stdout, ${count(files, 'file')} written)`;
      return [compared, doubtAbout(outcome) ?? []].flat().join('\n');
    }
    case 'built':
      return 'compiled before and after; nothing was run';
    case 'different':
      return `DIFFERENT in ${show(outcome.difference, 'before:', 'after: ')}`;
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
export function renderResults({ results }: Pick<Verification, 'results'>): string {
  return results.map(({ trial, outcome }) => `${trial.subject}: ${indent(describe(outcome), 2)}\n`).join('');
}

/** The repairs that would leave no difference. */
export function renderAdvice({ causes }: Verification): string {
  if (causes.length === 0) return '';
  const repairs = causes.map(({ rewrite, failure }) => ({ ...rewrite, reason: `${symptomOf(failure)}.` }));
  const lines = repairs.map(
    (repair) =>
      `The codemod responsible is ${codemodOf(repair)}. It is enough to take back ${describeRewrite(repair)}.\n`,
  );
  return `\n${lines.join('')}Run fortlift migrate, or add this to fortlift.toml:\n\n${repairTables(repairs)}`;
}

export function tally({ results }: Pick<Verification, 'results'>): {
  same: number;
  different: number;
  unchecked: number;
} {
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
