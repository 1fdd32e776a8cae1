import { copyFileSync, existsSync, lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { type FileChange, isUnder, languageOf, relativePath } from '@fortlift/engine';
import { type Entry, listTree, submoduleMode } from './blobs';
import { isSettings, type OldSettings, oldSettings, readText } from './old-settings';
import type { Recipe } from './recipe';
import { nulTerminated, Repository } from './repository';

/** Converts the project that a command line would find from `cwd`, in place. The base comes first, and sets the names. */
export type Convert = (
  cwd: string,
  options: Recipe['options'],
  isBase: boolean,
) => Promise<{ root: string; changes: FileChange[] }>;

export interface Conversion {
  convert: Convert;
  /** Run one after another, as they were on the converted branch. */
  recipes: Pick<Recipe, 'folder' | 'options'>[];
  /** The commit that was converted, or else the last that both branches have. */
  base: string;
  /** The commits that may hold the settings of the conversion. Of two that have a file, the first counts. */
  settled: string[];
}

const largestInclude = 1 << 20;
const noInclude = /\.(?:o|obj|a|so|lib|dll|dylib|exe|s?mod|pyc)$|(?:^|\/)(?:\.[^/]*|node_modules)\/|\/$/;

/** Gives the tree that a conversion makes of any old-style tree. It works in a linked work tree of its own. */
export class Converter {
  private readonly scratch: Repository;
  private readonly converted = new Map<string, string>();
  private settings = new Map<string, OldSettings>();

  constructor(
    private readonly git: Repository,
    private readonly folder: string,
    private readonly conversion: Conversion,
  ) {
    this.scratch = new Repository(path.join(folder, 'tree'), { GIT_LFS_SKIP_SMUDGE: '1' });
  }

  async open(): Promise<void> {
    const { git, conversion } = this;
    await git.run([
      '-c',
      'core.sparseCheckout=false',
      'worktree',
      'add',
      '--detach',
      '--no-checkout',
      this.scratch.top,
    ]);
    await this.copyUntracked();
    this.settings = await oldSettings(git, conversion.base, conversion.settled);
    await this.treeFor(await git.treeOf(conversion.base));
  }

  async close(): Promise<void> {
    await this.git.attempt('worktree', 'remove', '--force', this.scratch.top);
  }

  async treeFor(old: string): Promise<string> {
    let tree = this.converted.get(old);
    if (!tree) this.converted.set(old, (tree = await this.convert(old)));
    return tree;
  }

  private async convert(tree: string): Promise<string> {
    const { scratch } = this;
    await scratch.run([
      '-c',
      'core.sparseCheckout=false',
      'read-tree',
      '--reset',
      '-u',
      '--no-recurse-submodules',
      tree,
    ]);
    const entries = await listTree(scratch.top, tree);
    const submodules = entries.filter(({ mode }) => mode === submoduleMode);
    for (const submodule of submodules) await this.checkOutSubmodule(submodule);
    await this.writeSettings(entries.filter(isSettings));
    const modes = new Map(entries.map((entry) => [entry.path, entry.mode]));
    for (const { folder, options } of this.conversion.recipes) {
      const cwd = path.join(scratch.top, folder);
      mkdirSync(cwd, { recursive: true });
      const { root, changes } = await this.conversion.convert(cwd, options, this.converted.size === 0);
      const fromTop = (file: string): string => relativePath(scratch.top, path.join(root, file));
      const touched: string[] = [];
      const executable: string[] = [];
      for (const { before, after } of changes) {
        const [from, to] = [before, after].map((version) => version && fromTop(version.path));
        if (from ? !modes.has(from) : submodules.some((submodule) => isUnder(submodule.path, to!))) continue;
        const mode = (from && modes.get(from)) ?? '100644';
        if (to) modes.set(to, mode);
        if (to && mode === '100755') executable.push(to);
        touched.push(...[from ?? [], to ?? []].flat());
      }
      await scratch.run(['update-index', '--add', '--remove', '-z', '--stdin'], nulTerminated(touched));
      await scratch.run(['update-index', '--chmod=+x', '-z', '--stdin'], nulTerminated(executable));
    }
    return scratch.run(['write-tree']);
  }

  /** The conversion saw what the build generates or the user keeps aside, such as a header of sizes. */
  private async copyUntracked(): Promise<void> {
    const { git, scratch } = this;
    for (const file of await git.records('ls-files', '--others', '-z')) {
      if (noInclude.test(file) || languageOf(file) === 'fortran') continue;
      const [from, to] = [git.top, scratch.top].map((top) => path.join(top, file));
      const stats = lstatSync(from, { throwIfNoEntry: false });
      const isDatabase = path.basename(file) === 'compile_commands.json';
      if (!stats?.isFile() || (stats.size > largestInclude && !isDatabase)) continue;
      mkdirSync(path.dirname(to), { recursive: true });
      if (isDatabase) writeFileSync(to, readFileSync(from, 'utf8').split(git.top).join(scratch.top));
      else copyFileSync(from, to);
    }
  }

  /** Its code may share COMMON blocks with the rest. */
  private async checkOutSubmodule({ path: name, id }: Entry): Promise<void> {
    const source = path.join(this.git.top, name);
    if (!existsSync(path.join(source, '.git'))) return;
    const index = path.join(this.folder, `${encodeURIComponent(name)}.index`);
    const submodule = new Repository(source, {
      GIT_WORK_TREE: path.join(this.scratch.top, name),
      GIT_INDEX_FILE: index,
    });
    await submodule.run([
      'read-tree',
      '--reset',
      '-u',
      '--no-recurse-submodules',
      (await submodule.commitNamed(id)) ?? 'HEAD',
    ]);
  }

  /** The settings of the conversion, with what the commit in question has changed in them. */
  private async writeSettings(own: Entry[]): Promise<void> {
    for (const [name, { text, base }] of this.settings) {
      const theirs = own.find((entry) => entry.path === name && entry.id !== base?.id);
      const file = path.join(this.scratch.top, name);
      mkdirSync(path.dirname(file), { recursive: true });
      writeFileSync(file, text);
      if (!theirs) continue;
      const sides = [path.join(this.folder, 'base'), path.join(this.folder, 'theirs')];
      writeFileSync(sides[0], base?.text ?? '');
      writeFileSync(sides[1], await readText(this.git, theirs));
      await this.git.run(['merge-file', '--theirs', file, ...sides]);
    }
  }
}
