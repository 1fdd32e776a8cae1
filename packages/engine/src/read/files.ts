import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { addTo, libraryNames, nearest } from '@fortlift/semantics';
import { decode, defaultFlags, dialectOf, type BuildFlags } from '@fortlift/syntax';
import { errorCode } from '../errors';
import { shapeOf, type Shape } from '../neighbours/header-shape';
import type { Neighbours } from '../neighbours/neighbours';
import type { Project, ProjectFile } from '../project';

/** Reads a project's files, and finds includes among them. */
export class ProjectFiles {
  /** Unknown until the sources have been read once. */
  neighbours: Neighbours | undefined;
  private readonly byPath: Map<string, ProjectFile>;
  private byLowerName: Map<string, string[]> | undefined;
  private originals: Map<string, string> | undefined;
  private readonly shapes = new Map<string, Shape>();
  private readonly outside = new Map<string, boolean>();

  constructor(readonly project: Project) {
    this.byPath = new Map(project.files.map((file) => [file.path, file]));
  }

  get(file: string): ProjectFile | undefined {
    return this.byPath.get(file);
  }

  flagsOf(file: string): BuildFlags {
    const flags = this.byPath.get(file)?.flags ?? defaultFlags;
    return this.neighbours?.readByF2py.has(file) ? { ...flags, readByF2py: true } : flags;
  }

  read(file: string): Uint8Array {
    return this.project.overlay.get(file) ?? readFileSync(path.resolve(this.project.root, file));
  }

  /** For a file that is only searched for names. One that cannot be read has none. */
  text(file: string): string {
    try {
      return decode(this.read(file)).text;
    } catch (error) {
      if (!errorCode(error)) throw error;
      return '';
    }
  }

  /** The file that is read for an include line. */
  findInclude(written: string, from: string, source: string, flags: BuildFlags): string | undefined {
    const found = this.locate(written, from, source, flags)?.path;
    return found && (this.neighbours?.headers.get(found)?.standIn ?? found);
  }

  /**
   * Looks where a compiler would: beside the including file, beside the source, and in the -I folders. Builds pass -I
   * flags that we are not told, and some file systems ignore case, so a name that the project has elsewhere counts too.
   * The installed header of a well-known library is not read: the next machine has another.
   */
  locate(
    written: string,
    from: string,
    source: string,
    flags: BuildFlags,
  ): { path: string; isGuess: boolean } | undefined {
    // Sources are read as bytes, and paths are Unicode. VMS puts options after the name.
    const name = Buffer.from(written, 'latin1')
      .toString('utf8')
      .trim()
      .replace(/\/(?:no)?list$/i, '')
      .replaceAll('\\', '/');
    const folders = [path.posix.dirname(from), path.posix.dirname(source), ...flags.includeDirs];
    const candidates = folders.map((folder) => this.relative(path.resolve(this.project.root, folder, name)));
    const alike = this.withName(path.posix.basename(name));
    const found =
      candidates.find((candidate) => this.exists(candidate)) ??
      candidates.flatMap((candidate) => alike.filter((file) => file.toLowerCase() === candidate.toLowerCase())).at(0) ??
      this.originalOf(name);
    if (found !== undefined)
      return libraryNames(name) && !this.byPath.has(found) ? undefined : { path: found, isGuess: false };
    const tail = `/${name.replace(/^(?:\.{1,2}\/)+/, '')}`;
    const sameCase = alike.filter((file) => `/${file}`.endsWith(tail));
    const fitting =
      sameCase.length > 0 ? sameCase : alike.filter((file) => `/${file}`.toLowerCase().endsWith(tail.toLowerCase()));
    const near = nearest(fitting, source, (file) => file);
    // Among files of just this name, the guess makes the header foreign, so nothing comes to depend on the choice.
    const kept = near.filter((file) => !this.byPath.get(file)?.leftOut && sameCase.includes(file));
    const guess = near.length === 1 ? near[0] : kept.find((file) => this.shapeOf(file, source).parses);
    return guess === undefined ? undefined : { path: guess, isGuess: kept.length > 1 };
  }

  /** What a header says, as `source` would read it. */
  shapeOf(header: string, source: string): Shape {
    const flags = this.flagsOf(source);
    const key = `${header}\n${JSON.stringify(dialectOf(source, flags))} ${flags.fixedLineLength}`;
    const shape = this.shapes.get(key) ?? shapeOf(this.read(header), header, source, flags);
    this.shapes.set(key, shape);
    return shape;
  }

  /** The files with this name, in any case and any folder. */
  withName(name: string): string[] {
    if (!this.byLowerName) {
      this.byLowerName = new Map();
      for (const file of this.byPath.keys()) addTo(this.byLowerName, path.posix.basename(file).toLowerCase(), file);
    }
    return this.byLowerName.get(name.toLowerCase()) ?? [];
  }

  /** The project's file that the build was seen to link or copy to this name. */
  private originalOf(name: string): string | undefined {
    this.originals ??= new Map(
      this.project.record?.configurations
        .flatMap(({ generated }) => generated)
        .flatMap(({ path: made, how, from }) =>
          from !== undefined && (how === 'link' || how === 'copy') && this.byPath.has(from)
            ? [[path.posix.basename(made), from] as const]
            : [],
        ),
    );
    return this.originals.get(name);
  }

  private relative(absolute: string): string {
    return path.relative(this.project.root, absolute).split(path.sep).join('/');
  }

  private exists(file: string): boolean {
    if (this.byPath.has(file) || this.project.overlay.has(file)) return true;
    let found = this.outside.get(file);
    if (found === undefined) {
      try {
        // On a file system that ignores case, the project's own spelling is the one to use.
        const isRespelled = this.withName(path.posix.basename(file)).some(
          (other) => other.toLowerCase() === file.toLowerCase(),
        );
        found = !isRespelled && statSync(path.resolve(this.project.root, file)).isFile();
      } catch {
        found = false;
      }
      this.outside.set(file, found);
    }
    return found;
  }
}
