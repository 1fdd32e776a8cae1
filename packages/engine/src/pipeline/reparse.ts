import { modelOf } from '@fortlift/semantics';
import { dialectOf, readDocument, resolveDocument, type Document, type Form } from '@fortlift/syntax';
import type { Loader } from '../read/loader';
import type { Threads } from '../threads/threads';
import { failureOf, type Failures } from './failures';
import type { Workspace } from './workspace';

/** A source as it is about to be written. */
export interface ReparseTask {
  path: string;
  /** The source whose folder and flags apply. */
  origin: string;
  bytes: Uint8Array;
  form: Form;
  /** The new content of the includes that it has. */
  includes: Map<string, Uint8Array>;
}

/** What is wrong with each source, or undefined. */
export function reparse(tasks: readonly ReparseTask[], { files }: Loader): (string | undefined)[] {
  const read = new Map<string, Document>();
  return tasks.map(({ path, origin, bytes, form, includes }) => {
    const flags = files.flagsOf(origin);
    const document = readDocument(bytes, path, { ...dialectOf(path, flags), form }, flags);
    const { problems } = resolveDocument(document, flags, (name, from, dialect) => {
      const include = files.findInclude(name, from, origin, flags);
      if (include === undefined) return undefined;
      const key = `${include}\n${dialect.form} ${dialect.preprocessed}`;
      if (!read.has(key))
        read.set(key, readDocument(includes.get(include) ?? files.read(include), include, dialect, flags));
      return read.get(key);
    });
    const problem = problems.at(0) ?? modelOf(document, { flags, findModule: () => undefined }).problems.at(0);
    return (
      problem &&
      `${problem.item.file} does not parse at line ${problem.item.line} (${problem.message}): ${problem.item.text.slice(0, 200)}`
    );
  });
}

/** Throws if anything that we are about to write does not parse. */
export async function assertOutputParses({ printed, overlay }: Workspace, threads: Threads): Promise<void> {
  const tasks = [...printed].flatMap(([origin, { inventory, path, bytes, form }]): ReparseTask[] => {
    if (!inventory) return [];
    const includes = new Map<string, Uint8Array>();
    for (const include of inventory.includes) {
      const rewritten = printed.get(include);
      if (rewritten) includes.set(include, rewritten.bytes);
    }
    return [{ path, origin: overlay.companions.get(origin) ?? origin, bytes, form, includes }];
  });
  const faults = await threads.map(
    tasks,
    (runner, batch) => runner.reparse(batch),
    () => undefined,
  );
  const failures: Failures = {};
  faults.forEach((fault, index) => {
    if (fault) failures[tasks[index].origin] = `our own output for ${fault}`;
  });
  if (faults.some(Boolean)) throw failureOf(failures);
}
