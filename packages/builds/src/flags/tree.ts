import { posix } from 'node:path';
import { type BuildTree, expandResponseFiles, relativePath, withFolders } from '@fortlift/engine';
import { readCompilerCommand } from '../compiler-command';
import { addTo } from '@fortlift/semantics';
import { FileIndex, isGlob, withoutSuffix } from '../file-index';

/** A macro whose name or value came from something that we could not work out. */
const isUnresolved = /^-D((\w*)=\2?|[^A-Za-z_].*|)$/;

/** The project as the readers of build files see it. Paths are from the root, and a folder is `.` for the root. */
export class Tree {
  readonly index: FileIndex;
  readonly root: string;
  readonly sources: ReadonlySet<string>;
  private readonly byStem = new Map<string, string[]>();
  private readonly texts = new Map<string, string | undefined>();
  private readonly globs = new Map<string, string[]>();
  private readonly flagLists = new Map<string, string[]>();

  constructor(private readonly files: BuildTree) {
    this.root = files.root;
    this.index = new FileIndex(files.paths);
    this.sources = new Set(files.sources);
    for (const path of files.sources) addTo(this.byStem, withoutSuffix(path), path);
  }

  /** Also of a file just outside the project, such as `../make.inc`. */
  text(path: string): string | undefined {
    if (!this.texts.has(path)) {
      const isKnown = this.index.has(path) || path.startsWith('../');
      this.texts.set(path, isKnown ? this.files.read(path)?.replaceAll('\r\n', '\n') : undefined);
    }
    return this.texts.get(path);
  }

  named(pattern: RegExp): string[] {
    return this.files.paths.filter((path) => pattern.test(path.slice(path.lastIndexOf('/') + 1)));
  }

  absolute(folder: string): string {
    return posix.join(this.root, folder);
  }

  /** What a name means in a folder. It stays absolute where it was so, and is outside the project. */
  locate(folder: string, name: string): string {
    if (!name.startsWith('/')) return posix.join(folder, name).replace(/(.)\/$/, '$1');
    const path = relativePath(this.root, name) || '.';
    return path.startsWith('..') ? name : path;
  }

  /** The matches of a pattern, spelled as from the folder. */
  glob(folder: string, pattern: string, deep = false): string[] {
    const path = this.locate(folder, pattern);
    const key = `${deep} ${path}`;
    if (!this.globs.has(key))
      this.globs.set(key, isGlob(path) || deep ? this.index.glob('.', path, deep) : this.index.has(path) ? [path] : []);
    const spell = (found: string): string =>
      pattern.startsWith('/')
        ? this.absolute(found)
        : (pattern.startsWith('./') ? './' : '') + posix.relative(folder, found);
    return this.globs.get(key)!.map(spell);
  }

  /** The source that a build means by a name, which may be that of its preprocessed text. */
  source(folder: string, name: string): string | undefined {
    const path = this.locate(folder, name);
    return this.sources.has(path)
      ? path
      : /\.f\w*$/i.test(path)
        ? this.byStem.get(withoutSuffix(path))?.[0]
        : undefined;
  }

  sourcesUnder(folder: string): string[] {
    return this.files.sources.filter((path) => folder === '.' || path.startsWith(`${folder}/`));
  }

  /** The flags among a compiler's arguments, as they would be given at the root. Equal lists are one array. */
  flags(folder: string, args: string[]): string[] {
    const words = expandResponseFiles(args, (file) => this.text(this.locate(folder, file)));
    const given = readCompilerCommand(words)
      .flags.filter((option) => !isUnresolved.test(option.join('')))
      .flat();
    const key = [folder, ...given].join('\0');
    if (!this.flagLists.has(key))
      this.flagLists.set(
        key,
        withFolders(given, (name) => this.locate(folder, name)),
      );
    return this.flagLists.get(key)!;
  }
}

/** Splits flags at blanks, and takes their quotes off. Unlike a shell, it puts up with an open quote. */
export function looseWords(text: string): string[] {
  const words = text.match(/(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|\S)+/g) ?? [];
  return words.map((word) =>
    word.replace(
      /"((?:\\.|[^"\\])*)"|'([^']*)'|\\(.)/g,
      (_, a?: string, b?: string, c?: string) => a?.replace(/\\(["\\$])/g, '$1') ?? b ?? c ?? '',
    ),
  );
}
