import { type ComparedRun, type Coverage, describeRewrite, type Evidence } from '@fortlift/engine';
import type { EvidenceSection } from './html/data';
import { count, printable, type TextStyle } from './text/style';

type Entry = EvidenceSection['entries'][number];

const mostShown = 8;
const mostSamples = 3;
const longestSample = 100;

const unused = 'They may not use what the build makes, and then prove nothing.';

const time = (seconds: number): string => `${seconds.toFixed(seconds < 10 ? 2 : 0)} s`;

function runEntry({ subject, status, stdoutBytes, files, originalRuns, seconds, doubt }: ComparedRun): Entry {
  const compared = `exit status ${status}, ${count(stdoutBytes, 'byte')} of stdout, ${count(files, 'file')} written`;
  const timed = `The original ran ${originalRuns} times. Run time: ${time(seconds.before)} before, ${time(seconds.after)} after.`;
  return { text: `${subject}: same (${compared})`, details: [timed], warning: doubt };
}

function asideEntries({ subject, setAside }: ComparedRun, isOnly: boolean): Entry[] {
  return setAside.map(({ where, what, samples }) => ({
    text: `${isOnly ? '' : `${subject}, `}${where}: ${what}`,
    details: samples.map((sample) => sample.slice(0, longestSample)),
  }));
}

function coverageEntries({ statements, executed, unreached, unbuilt }: Coverage): Entry[] {
  const share = `${Math.floor((100 * executed) / (statements || 1))}%`;
  const largest = unreached.map(
    ({ name, file, line, statements }) => `${name} (${file}:${line}), ${count(statements, 'statement')}`,
  );
  return [
    {
      text: `The runs executed ${executed} of ${count(statements, 'rewritten statement')} (${share}).`,
      details: [],
      warning: executed === 0 && statements > 0 ? unused : undefined,
    },
    ...(largest.length > 0 ? [{ text: 'The largest procedures that no run reached:', details: largest }] : []),
    ...(unbuilt.length > 0
      ? [
          {
            text: `${count(unbuilt.length, 'converted file')} that the build with gcov did not compile:`,
            details: unbuilt,
          },
        ]
      : []),
  ];
}

/** The evidence in words, for the terminal and the page alike. */
export function evidenceSections({
  build,
  buildAfter,
  builds,
  runs,
  repairs,
  checks,
  coverage,
  notes,
}: Evidence): EvidenceSection[] {
  const built: Entry = {
    text: `${build ?? 'Each program, with the compiler alone'} (the converted code ${builds === 1 ? 'once' : `${builds} times`})`,
    details: [],
    warning: buildAfter && `The command names sources. From now on it is: ${buildAfter}`,
  };
  const unrun: Entry = {
    text: 'Nothing was run.',
    details: [],
    warning: 'Only the build was checked. To compare results, name a test with --run.',
  };
  const checked = `Under ${checks.join(' and ')} checks, no run goes outside a variable that was in a block.`;
  const sections: Record<string, Entry[]> = {
    Built: [built],
    Compared: runs.length > 0 ? runs.map(runEntry) : [unrun],
    'Set aside, since it varies between runs of the original': runs.flatMap((run) =>
      asideEntries(run, runs.length === 1),
    ),
    Repairs:
      repairs.length > 0
        ? repairs.map((repair) => ({ text: `Took back ${describeRewrite(repair)}`, details: [repair.reason] }))
        : [{ text: 'None was needed.', details: [] }],
    Reach: [
      ...(checks.length > 0 ? [{ text: checked, details: [] }] : []),
      ...(coverage ? coverageEntries(coverage) : []),
    ],
    Notes: notes.map((text) => ({ text, details: [] })),
  };
  return Object.entries(sections).flatMap(([title, entries]) => (entries.length > 0 ? { title, entries } : []));
}

export function evidenceText(evidence: Evidence, { colors }: TextStyle): string {
  const some = <T>(all: T[], most: number, show: (one: T) => string[], indent: string): string[] => [
    ...all.slice(0, all.length > most + 1 ? most : undefined).flatMap(show),
    ...(all.length > most + 1 ? [colors.dim(`${indent}and ${all.length - most} more, in the report`)] : []),
  ];
  const linesOf = ({ text, details, warning }: Entry): string[] => [
    `  ${printable(text)}`,
    ...some(details, mostSamples, (detail) => [`    ${printable(detail)}`], '    '),
    ...(warning ? [`    ${colors.yellow(printable(warning))}`] : []),
  ];
  const lines = evidenceSections(evidence).flatMap(({ title, entries }) => {
    // What needs a look comes first, and no repair is left out.
    const sorted = entries.toSorted((a, b) => Number(!a.warning) - Number(!b.warning));
    return [colors.bold(title), ...some(sorted, title === 'Repairs' ? Infinity : mostShown, linesOf, '  ')];
  });
  return `${lines.join('\n')}\n`;
}

/** Spelled out field by field, so that the format does not follow changes to our own types. */
export function evidenceJson({ build, buildAfter, builds, runs, repairs, checks, coverage, notes }: Evidence): object {
  return {
    build,
    buildAfter,
    builds,
    runs: runs.map(({ subject, status, stdoutBytes, files, originalRuns, seconds, setAside, doubt }) => ({
      subject,
      status,
      stdoutBytes,
      files,
      originalRuns,
      secondsBefore: seconds.before,
      secondsAfter: seconds.after,
      setAside: setAside.map(({ where, what, share, samples }) => ({ where, what, share, samples })),
      doubt,
    })),
    repairs: repairs.map(({ common, codemod, procedure, file, cause, reason }) => ({
      common,
      codemod,
      procedure,
      file,
      cause,
      reason,
    })),
    checks,
    coverage: coverage && {
      statements: coverage.statements,
      executed: coverage.executed,
      unreached: coverage.unreached.map(({ name, file, line, statements }) => ({ name, file, line, statements })),
      unbuilt: coverage.unbuilt,
    },
    notes,
  };
}
