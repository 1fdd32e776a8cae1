import type { Diagnostic, Plan, Totals } from '@fortlift/engine';
import { diagnosticList, listByCause, tally } from './diagnostics';
import { count, type TextStyle } from './style';

export interface SummaryOptions {
  /** Whether the plan was carried out, or only shown. */
  written: boolean;
  /** List every diagnostic, however many. */
  verbose: boolean;
}

const totalNames: Record<keyof Totals, string> = {
  fixedFormFiles: 'fixed-form files',
  commonDeclarations: 'COMMON declarations',
  equivalenceSets: 'EQUIVALENCE sets',
  externalProcedures: 'external procedures',
  implicitNames: 'implicitly typed names',
  dummiesWithoutIntent: 'dummies without intent',
  goTos: 'GO TO statements',
};

const limits = { finding: 10, withheld: 30, error: 30 };

function ofKind(plan: Plan, kind: Diagnostic['kind']): Diagnostic[] {
  return plan.diagnostics.filter((diagnostic) => diagnostic.kind === kind);
}

export function errorsText(plan: Plan, style: TextStyle, verbose: boolean): string {
  return diagnosticList(ofKind(plan, 'error'), style, verbose ? Infinity : limits.error);
}

/** What the user must do, then what was found and withheld. The totals come last, where a terminal leaves them in view. */
export function summaryText(plan: Plan, style: TextStyle, { written, verbose }: SummaryOptions): string {
  const { magenta, red, yellow } = style.colors;
  const [findings, withheld, errors] = [ofKind(plan, 'finding'), ofKind(plan, 'withheld'), ofKind(plan, 'error')];
  const lines = changeLines(plan, style, written);
  const ids = (diagnostics: Diagnostic[]): string => tally(diagnostics.map(({ id }) => id));
  if (withheld.length > 0) lines.push(`${yellow(`${count(withheld.length, 'rewrite')} withheld`)}: ${ids(withheld)}.`);
  else if (plan.changes.length > 0) lines.push('Nothing withheld.');
  if (findings.length > 0) lines.push(`${magenta(count(findings.length, 'finding'))} in the code: ${ids(findings)}.`);
  if (errors.length > 0) lines.push(`${red(count(errors.length, 'error'))} in ${count(filesOf(errors), 'file')}.`);
  const limit = (kind: keyof typeof limits): number => (verbose ? Infinity : limits[kind]);
  const [ofBuild, ofCode] = [true, false].map((wanted) => withheld.filter(({ id }) => (id === 'build') === wanted));
  const details = [
    tasksText(errors, ofBuild, findings, style),
    errorsText(plan, style, verbose),
    listByCause(ofBuild, style, limit('withheld')),
    diagnosticList(findings, style, limit('finding')),
    listByCause(ofCode, style, limit('withheld')),
  ];
  return [...details.filter(Boolean), `${lines.join('\n')}\n`].join('\n');
}

const filesOf = (diagnostics: Diagnostic[]): number => new Set(diagnostics.map(({ place }) => place.file)).size;

/** A withheld rewrite of the code asks for nothing: the result is right as it is. */
function tasksText(errors: Diagnostic[], ofBuild: Diagnostic[], findings: Diagnostic[], style: TextStyle): string {
  const tasks = [
    errors.length > 0 &&
      `Mend or --omit ${count(filesOf(errors), 'file')} that fortlift could not read, and run it again.`,
    ofBuild.length > 0 && `See to ${count(filesOf(ofBuild), 'build file')} by hand, or the result may not build.`,
    findings.length > 0 && `Look at ${count(findings.length, 'likely bug')} that the code had before.`,
  ].filter(Boolean);
  return tasks.length > 0
    ? `${style.colors.bold('To do')}, as listed below:\n${tasks.map((task) => `  - ${task}\n`).join('')}`
    : '';
}

function changeLines({ changes, totals, renamedSymbols }: Plan, style: TextStyle, written: boolean): string[] {
  if (changes.length === 0) return ['Nothing to change.'];
  const kinds = {
    renamed: changes.filter(({ before, after }) => before && after && before.path !== after.path).length,
    new: changes.filter(({ before }) => !before).length,
    deleted: changes.filter(({ after }) => !after).length,
  };
  const detail = Object.entries(kinds).flatMap(([kind, number]) => (number > 0 ? [`${number} ${kind}`] : []));
  const headline = style.colors.bold(`${written ? 'Changed' : 'Would change'} ${count(changes.length, 'file')}`);
  const lines = [`${headline}${detail.length > 0 ? ` (${detail.join(', ')})` : ''}.`];

  const rows = (Object.keys(totalNames) as (keyof Totals)[]).filter((key) => totals.before[key] || totals.after[key]);
  const width = Math.max(...rows.map((key) => String(totals.before[key]).length));
  for (const key of rows) {
    lines.push(`  ${totalNames[key].padEnd(23)} ${String(totals.before[key]).padStart(width)} -> ${totals.after[key]}`);
  }
  lines.push(`Files by codemod: ${tally(changes.flatMap((change) => change.codemods))}.`);
  if (renamedSymbols > 0) {
    lines.push(
      `${count(renamedSymbols, 'linker name')} ${written ? 'changed' : 'would change'}. If code outside the project ` +
        'links to them, see --external-wrappers and --keep-symbols; for f2py, --f2py-sources.',
    );
  }
  return lines;
}
