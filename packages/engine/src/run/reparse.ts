import { dialectOf, readDocument, resolveDocument, type BuildFlags, type Form } from '@fortlift/syntax';
import type { ProjectFiles } from './files';

export interface Written {
  path: string;
  /** The source whose folder and flags apply. */
  origin: string;
  bytes: Uint8Array;
  form: Form;
}

/** Throws if a source that we are about to write does not parse, with the includes as they will be. */
export function assertParses(
  sources: readonly Written[],
  written: ReadonlyMap<string, Uint8Array>,
  files: ProjectFiles,
  flagsOf: (path: string) => BuildFlags,
): void {
  const includes = new Map<string, ReturnType<typeof readDocument>>();
  for (const { path, origin, bytes, form } of sources) {
    const flags = flagsOf(origin);
    const document = readDocument(bytes, path, { ...dialectOf(path, flags), form }, flags);
    const problem = resolveDocument(document, flags, (name, from, dialect) => {
      const include = files.findInclude(name, from, origin, flags);
      if (include === undefined) return undefined;
      const key = `${include}\n${dialect.form} ${dialect.preprocessed}`;
      if (!includes.has(key))
        includes.set(key, readDocument(written.get(include) ?? files.read(include), include, dialect, flags));
      return includes.get(key);
    }).problems.at(0);
    if (problem) {
      const { file, line, text } = problem.item;
      throw new Error(
        `our own output for ${file} does not parse at line ${line} (${problem.message}): ${text.slice(0, 200)}`,
      );
    }
  }
}
