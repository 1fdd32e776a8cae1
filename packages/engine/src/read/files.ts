import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { addTo, nearest } from '@fortlift/semantics';
import { defaultFlags, type BuildFlags } from '@fortlift/syntax';
import type { Project, ProjectFile } from '../project';

/** Reads a project's files, and finds includes among them. */
export class ProjectFiles {
  private readonly byPath: Map<string, ProjectFile>;
  private byLowerName: Map<string, string[]> | undefined;
  private readonly outside = new Map<string, boolean>();

  constructor(readonly project: Project) {
    this.byPath = new Map(project.files.map((file) => [file.path, file]));
  }

  get(file: string): ProjectFile | undefined {
    return this.byPath.get(file);
  }

  flagsOf(file: string): BuildFlags {
    return this.byPath.get(file)?.flags ?? defaultFlags;
  }

  read(file: string): Uint8Array {
    return this.project.overlay.get(file) ?? readFileSync(path.resolve(this.project.root, file));
  }

  /**
   * Looks where a compiler would: beside the including file, beside the source, and in the -I folders. Builds pass -I
   * flags that we are not told, and some file systems ignore case, so a name that the project has just once counts too.
   */
  findInclude(written: string, from: string, source: string, flags: BuildFlags): string | undefined {
    // Sources are read as bytes, and paths are Unicode. VMS puts options after the name.
    const name = Buffer.from(written, 'latin1')
      .toString('utf8')
      .trim()
      .replace(/\/(?:no)?list$/i, '')
      .replaceAll('\\', '/');
    const folders = [path.posix.dirname(from), path.posix.dirname(source), ...flags.includeDirs];
    const candidates = folders.map((folder) => this.relative(path.resolve(this.project.root, folder, name)));
    const exact = candidates.find((candidate) => this.exists(candidate));
    if (exact) return exact;
    const alike = this.withName(path.posix.basename(name));
    for (const candidate of candidates) {
      const found = alike.find((file) => file.toLowerCase() === candidate.toLowerCase());
      if (found) return found;
    }
    const tail = `/${name.replace(/^(?:\.{1,2}\/)+/, '')}`;
    const sameCase = alike.filter((file) => `/${file}`.endsWith(tail));
    const fitting =
      sameCase.length > 0 ? sameCase : alike.filter((file) => `/${file}`.toLowerCase().endsWith(tail.toLowerCase()));
    const near = nearest(fitting, source, (file) => file);
    return near.length === 1 ? near[0] : undefined;
  }

  private relative(absolute: string): string {
    return path.relative(this.project.root, absolute).split(path.sep).join('/');
  }

  private exists(file: string): boolean {
    if (this.byPath.has(file)) return true;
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

  private withName(name: string): string[] {
    if (!this.byLowerName) {
      this.byLowerName = new Map();
      for (const file of this.byPath.keys()) addTo(this.byLowerName, path.posix.basename(file).toLowerCase(), file);
    }
    return this.byLowerName.get(name.toLowerCase()) ?? [];
  }
}
