import {
  dialectOf,
  newStatement,
  readDocument,
  resolveDocument,
  type BuildFlags,
  type Dialect,
  type Document,
  type Resolution,
} from '@fortlift/syntax';
import type { Neighbours } from '../neighbours/neighbours';
import type { ProjectFiles } from './files';
import { restore, type StoredDocument } from './stored-document';

/** An include that was looked for: its name as written, and the file that has the line. */
export type Lookup = [name: string, from: string];

export interface LoadedSource extends Resolution {
  lookups: Lookup[];
  document: Document;
  flags: BuildFlags;
  /** A flag under which a file that does not parse would. */
  remedy?: string;
}

/** What earlier stages have made of the project. */
export interface Overlay {
  documents: Map<string, StoredDocument>;
  /** For each new file, the source whose flags it is built with. */
  companions: Map<string, string>;
  /** Unknown until the sources have been read once. */
  neighbours?: Neighbours;
}

export const ENCLOSING_MODULE = 'interface$file';

const WIDE = 132;

/** Gives the parsed documents of sources, as the earlier stages left them. */
export class Loader {
  private readonly includes = new Map<string, Document>();

  constructor(
    readonly files: ProjectFiles,
    readonly overlay: Overlay,
  ) {
    files.neighbours = overlay.neighbours;
  }

  flagsOf(path: string): BuildFlags {
    return this.files.flagsOf(this.overlay.companions.get(path) ?? path);
  }

  load(path: string): LoadedSource {
    const flags = this.flagsOf(path);
    const stored = this.overlay.documents.get(path);
    if (stored) return this.resolve(restore(stored), flags);
    const bytes = this.files.read(path);
    const attempt = (dialect: Dialect, using: BuildFlags): LoadedSource =>
      this.resolve(this.enclosed(readDocument(bytes, path, dialect, using)), using);
    const dialect = dialectOf(path, flags);
    const source = attempt(dialect, flags);
    if (source.problems.length === 0) return source;
    if (dialect.form === 'fixed' && flags.fixedLineLength < WIDE) {
      const isWide = attempt(dialect, { ...flags, fixedLineLength: WIDE }).problems.length === 0;
      if (isWide)
        return {
          ...source,
          remedy: `it parses if code runs past column ${flags.fixedLineLength}: pass --fixed-line-length ${WIDE}`,
        };
    }
    // The suffix may lie. A file that parses in just one form is in that form.
    const other = flags.form
      ? undefined
      : attempt({ ...dialect, form: dialect.form === 'fixed' ? 'free' : 'fixed' }, flags);
    return other?.problems.length === 0 ? other : source;
  }

  /** An interface file may hold bare INTERFACE blocks. They are read as if a module stood around them. */
  private enclosed(document: Document): Document {
    const { path, form, items } = document;
    const first = items.find((item) => item.kind === 'statement');
    if (!this.files.project.settings.interfaceFiles.includes(path) || !/^interface\b/i.test(first?.text ?? ''))
      return document;
    const [start, end] = [`module ${ENCLOSING_MODULE}`, 'end module'].map((text) =>
      newStatement(text, form, path, 1, 1),
    );
    return { ...document, items: [start, ...items, end] };
  }

  /** An include as it is before this stage. Its items are shared, so they must not be changed. */
  include(path: string, dialect: Dialect, flags: BuildFlags): Document {
    const key = `${path}\n${dialect.form} ${dialect.preprocessed} ${flags.fixedLineLength} ${flags.debugLines} ${flags.backslash}`;
    let document = this.includes.get(key);
    if (!document) {
      const stored = this.overlay.documents.get(path);
      document = stored ? restore(stored) : readDocument(this.files.read(path), path, dialect, flags);
      this.includes.set(key, document);
    }
    return document;
  }

  resolve(document: Document, flags: BuildFlags): LoadedSource {
    const source = this.overlay.companions.get(document.path) ?? document.path;
    const lookups = new Map<string, Lookup>();
    const resolution = resolveDocument(document, flags, (name, from, dialect) => {
      lookups.set(`${name}\n${from}`, [name, from]);
      const path = this.files.findInclude(name, from, source, flags);
      if (path === undefined) return undefined;
      return { ...this.include(path, dialect, flags), foreign: this.overlay.neighbours?.headers.get(path) };
    });
    return { document, flags, lookups: [...lookups.values()], ...resolution };
  }
}
