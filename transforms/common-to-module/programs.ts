import { addTo, folderOf, type FileSummary, type Link } from '@fortlift/semantics';

/** Tells which files end up in one executable, and so share their COMMON blocks. */
export class Programs {
  /** For each file, the main programs that link it. */
  private readonly linkers = new Map<string, string[]>();
  /** For each file, the folders whose files without a program need it. */
  private readonly libraries = new Map<string, string[]>();
  private readonly mains: Set<string>;
  private readonly folders: Set<string>;
  private readonly contested = new Map<string, string[]>();

  constructor(private readonly link: Link) {
    this.mains = new Set(link.programs.map(({ file }) => file.path));
    this.folders = new Set([...this.mains].map(folderOf));
    for (const main of this.mains) for (const path of this.reach([main], main)) addTo(this.linkers, path, main);
    const strays = new Map<string, string[]>();
    for (const path of link.files.keys()) if (!this.linkers.has(path)) addTo(strays, folderOf(path), path);
    for (const [folder, paths] of strays) for (const path of this.reach(paths)) addTo(this.libraries, path, folder);
  }

  isMain(path: string): boolean {
    return this.mains.has(path);
  }

  programsOf(path: string): readonly string[] {
    return this.linkers.get(path) ?? [];
  }

  /**
   * Divides the files that declare a block into sets that share it. A file that no program is seen to need, such as a
   * BLOCK DATA, goes with those in its folder, or with all if there are none.
   */
  divide(paths: readonly string[]): string[][] {
    const parents = new Map<string, string>();
    const rootOf = (key: string): string => {
      let root = key;
      for (let next = parents.get(root); next !== undefined; next = parents.get(root)) root = next;
      if (root !== key) parents.set(key, root);
      return root;
    };
    const join = (first: string, second: string): void => {
      if (rootOf(first) !== rootOf(second)) parents.set(rootOf(first), rootOf(second));
    };
    for (const path of paths) {
      for (const main of this.programsOf(path)) join(path, `\0program ${main}`);
      for (const folder of this.libraries.get(path) ?? []) join(path, `\0library ${folder}`);
      // A folder without a program is a library, which programs that we do not see may use in any way.
      if (!this.folders.has(folderOf(path))) join(path, `\0library ${folderOf(path)}`);
    }
    const linked = paths.filter((path) => this.linkers.has(path));
    const strays = new Map(paths.filter((path) => !this.linkers.has(path)).map((path) => [folderOf(path), path]));
    for (const [folder, stray] of strays) {
      const isNear = (path: string): boolean =>
        [path, ...this.programsOf(path)].some((one) => folderOf(one) === folder);
      const near = linked.filter(isNear);
      for (const path of near.length > 0 ? near : paths) join(stray, path);
    }
    const groups = new Map<string, string[]>();
    for (const path of paths) addTo(groups, rootOf(path), path);
    return [...groups.values()];
  }

  /** What some files need. A program's own version of a routine replaces a library's, and no program links another. */
  private reach(roots: readonly string[], main?: string): Set<string> {
    const reached = new Set(roots);
    const seen = new Set<string>();
    for (const path of reached) {
      const file = this.link.files.get(path) as FileSummary;
      const needs = [...this.link.needsOf(file)];
      for (const name of main === undefined ? [] : this.contestedIn(file)) {
        if (seen.has(name)) continue;
        seen.add(name);
        const own = this.link.resolve(name, main ?? '').map((ref) => ref.file.path);
        needs.push(...own.filter((one) => folderOf(one) === folderOf(main ?? '')));
      }
      for (const needed of needs) if (!this.mains.has(needed) && !this.isRival(needed, path, main)) reached.add(needed);
    }
    return reached;
  }

  /** The procedures that a file needs, and that several files define. */
  private contestedIn({ path, units }: FileSummary): string[] {
    let names = this.contested.get(path);
    if (!names) {
      names = units.flatMap(({ externals }) => externals.filter((name) => this.link.definitionsOf(name).length > 1));
      this.contested.set(path, names);
    }
    return names;
  }

  /** Whether a file in a third folder only defines routines of which the program has a version at home. */
  private isRival(needed: string, from: string, main: string | undefined): boolean {
    if (main === undefined || [from, main].some((path) => folderOf(path) === folderOf(needed))) return false;
    const { units, modules } = this.link.files.get(needed) as FileSummary;
    const isReplaced = (name: string): boolean =>
      this.link
        .definitionsOf(name)
        .some(
          ({ file }) => file.path === main || (folderOf(file.path) === folderOf(main) && !this.mains.has(file.path)),
        );
    return modules.length === 0 && units.every(({ name, host }) => host !== undefined || isReplaced(name));
  }
}
