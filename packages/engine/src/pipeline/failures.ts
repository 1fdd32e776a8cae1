import { flatten } from '@fortlift/syntax';
import { fileError } from '../codemod/diagnostics';
import { errorMessage } from '../errors';
import type { Project } from '../project';
import type { Loader } from '../read/loader';
import { codeOf, type SummaryResult } from '../summarise/summary-task';

/** Sources on which fortlift itself failed, each with what went wrong. */
export type Failures = Record<string, string>;

/** A project, with the sources on which earlier attempts to plan it failed. */
export interface Attempt extends Project {
  failures?: Failures;
}

const NAME = 'SourceFailure';

/** An error that carries failures from a thread, which hands on only a name and a message. */
export function failureOf(failures: Failures): Error {
  return Object.assign(new Error(JSON.stringify(failures)), { name: NAME });
}

/** Does the work for one file, and lays any error at its source's door. */
export function blaming<T>(path: string, { overlay }: Loader, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (process.env.FORTLIFT_DEBUG) throw error;
    throw failureOf({ [overlay.companions.get(path) ?? path]: errorMessage(error) });
  }
}

/** A source that failed counts as one that does not parse: it stays, and so does all that it may use. */
export function failedSummary(path: string, reason: string, loader: Loader): SummaryResult {
  const message = `this file stays as it is, because of a bug in fortlift: ${reason}`;
  const diagnostics = [
    fileError(path, 'internal', message, 'please report it, with the output under FORTLIFT_DEBUG=1'),
  ];
  try {
    const { document, lookups } = loader.load(path);
    const items = flatten(document.items);
    const includes = items.flatMap((item) => (item.kind !== 'comments' && item.included?.path) || []);
    return { state: 'broken', includes: [...new Set(includes)], code: codeOf(items), diagnostics, lookups };
  } catch {
    return { state: 'broken', ...skim(path, loader), diagnostics, lookups: [] };
  }
}

/** What can be told of a source from its bytes alone. */
function skim(path: string, { files }: Loader): { includes: string[]; code: string } {
  const seen = new Set([path]);
  let code = '';
  for (const file of seen) {
    const text = Buffer.from(files.read(file)).toString('latin1');
    // With and without the continuation marks, since the form is not known.
    code += (text + text.replace(/&|\n {5}\S/g, '')).replace(/\s+/g, '').toLowerCase();
    for (const [, name] of text.matchAll(/include\s*['"<]([^'">\n]+)/gi))
      seen.add(files.findInclude(name, file, path, files.flagsOf(path)) ?? path);
  }
  return { includes: [...seen].slice(1), code };
}

/**
 * Plans again without each source that fails. By then other files may count on its edits, so nothing of the failed
 * attempt is kept.
 */
export async function aroundFailures<T>(project: Attempt, plan: (project: Attempt) => Promise<T>): Promise<T> {
  try {
    return await plan(project);
  } catch (error) {
    if (!(error instanceof Error) || error.name !== NAME) throw error;
    const failures = { ...(JSON.parse(error.message) as Failures), ...project.failures };
    if (Object.keys(failures).length === Object.keys(project.failures ?? {}).length) throw error;
    return aroundFailures({ ...project, failures, settings: { ...project.settings, cache: false } }, plan);
  }
}
