import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import { type GeneratedFile, includedNames } from '@fortlift/engine';
import { isFile, type Origins } from './origins';

const longestHeaderKept = 32 * 1024;

/** The record is committed, so it takes no header that names the folder in which it was built. */
function withText(generated: GeneratedFile, file: string): GeneratedFile {
  if (generated.how !== 'generated' || !file.endsWith(`/${generated.path}`)) return generated;
  const text = readFileSync(file, 'latin1');
  const copy = file.slice(0, -generated.path.length - 1);
  return text.length <= longestHeaderKept && !text.includes(copy) ? { ...generated, text } : generated;
}

/** Follows the includes of the Fortran that was compiled, in the built copy. Every branch of an #if is taken. */
export class Headers {
  readonly generated = new Map<string, GeneratedFile>();
  readonly outside = new Set<string>();
  private readonly named = new Map<string, string[]>();
  /** For each search path, the headers that were seen, and for those that are copies, the original's folder. */
  private readonly searches = new Map<string, { seen: Set<string>; homes: Map<string, string> }>();

  constructor(
    private readonly origins: Origins,
    private readonly project: string,
  ) {}

  /** A file that was piped to the preprocessor has no folder of its own to be searched first. */
  follow(file: string, folders: string[], isPiped = false): void {
    const key = folders.join('\0');
    const search = this.searches.get(key) ?? { seen: new Set(), homes: new Map() };
    this.searches.set(key, search);
    if (search.seen.has(file)) return;
    search.seen.add(file);
    for (const name of this.namesIn(file)) {
      const found = [...(isPiped ? [] : [dirname(file)]), ...folders]
        .map((folder) => resolve(folder, name))
        .find(isFile);
      if (found === undefined || search.seen.has(found)) continue;
      const { source, generated } = this.origins.of(found, Infinity);
      if (generated) this.generated.set(generated.path, withText(generated, found));
      if (source.startsWith('/')) this.outside.add(source);
      else if (this.origins.isOwn(source) && `/${source}`.endsWith(`/${name}`) && generated)
        search.homes.set(name, posix.normalize(`./${source.slice(0, -name.length)}/.`));
      this.follow(found, folders);
    }
  }

  /** The project's folders that stand for a search path full of copies, in an order that finds the same headers. */
  homesOf(folders: string[]): string[] {
    const homes = [...(this.searches.get(folders.join('\0'))?.homes ?? [])];
    const left = new Set(homes.map(([, home]) => home).sort());
    const hides = (folder: string): boolean =>
      homes.some(([name, home]) => home !== folder && left.has(home) && existsSync(join(this.project, folder, name)));
    const ordered: string[] = [];
    while (left.size > 0) {
      const next = [...left].find((folder) => !hides(folder)) ?? [...left][0];
      ordered.push(next);
      left.delete(next);
    }
    return ordered;
  }

  private namesIn(file: string): string[] {
    let names = this.named.get(file);
    if (!names) {
      const text = isFile(file) ? readFileSync(file, 'latin1') : '';
      this.named.set(file, (names = includedNames(text)));
    }
    return names;
  }
}
