import { type Dirent, existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import glob from 'fast-glob';
import { errorCode, UserError } from '../errors';
import { isBuildFolder } from './build-folders';
import { gitRecords } from './git';
import { GitIgnore } from './gitignore';
import { languageOf } from './languages';
import type { ListedFile } from './listing';
import type { Location } from './locate';
import { contains, gitTop, lstatIfPresent, relativePath } from './paths';
import type { Matcher } from './patterns';

const mostFiles = 1_000_000;

/** Lists the work tree. Hidden, ignored, omitted and build folders are not entered, unless the user named them. */
export async function discover(location: Location, omitted: Matcher, warnings: string[]): Promise<ListedFile[]> {
  const walk = new Walk(location, omitted, warnings);
  for (const tree of location.trees) await walk.add(tree);
  for (const target of location.targets) {
    if (!target.isFolder) walk.files.set(target.path, { path: target.path });
    else if (!walk.entered.has(path.join(location.root, target.path))) await walk.add(target.path);
  }
  return [...walk.files.values()];
}

class Walk {
  readonly files = new Map<string, ListedFile>();
  readonly entered = new Set<string>();
  /** Folders with a line break in their name, which no glob matches. Each gets a walk of its own. */
  private readonly unmatched: string[] = [];
  private seen = 0;

  constructor(
    private readonly location: Location,
    private readonly omitted: Matcher,
    private readonly warnings: string[],
  ) {}

  async add(tree: string, foreign = false): Promise<void> {
    const folder = path.join(this.location.root, tree);
    const gitIgnore = new GitIgnore(folder);
    const ignored = new Set<string>();
    const readFolder = (inner: string): Dirent[] => this.read(path.resolve(inner), gitIgnore, ignored);
    const entries = glob.sync('**/*', {
      cwd: folder,
      dot: true,
      onlyFiles: false,
      followSymbolicLinks: false,
      objectMode: true,
      unique: false,
      fs: { readdirSync: readFolder as unknown as glob.FileSystemAdapter['readdirSync'] },
    });
    for (const { path: name, dirent } of entries) {
      const file: ListedFile = { path: tree ? `${tree}/${name}` : name, foreign };
      file.ignored = ignored.has(file.path);
      if (dirent.isFile()) this.files.set(file.path, file);
      else if (dirent.isSymbolicLink()) await this.addLink(file);
    }
    for (const unmatched of this.unmatched.splice(0)) await this.add(unmatched, foreign);
    if (ignored.size > 0 && !foreign) await this.addTracked(folder);
  }

  /** What fast-glob is shown of a folder, so that it never descends into one that is left out. */
  private read(folder: string, gitIgnore: GitIgnore, ignored: Set<string>): Dirent[] {
    const prefix = relativePath(this.location.root, folder);
    this.entered.add(folder);
    let entries: Dirent[];
    try {
      entries = readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      if (errorCode(error) !== 'EACCES') throw error;
      this.warnings.push(`${prefix || folder}: no permission to read this folder, so the analysis does not see it`);
      return [];
    }
    if ((this.seen += entries.length) > mostFiles) {
      throw new UserError(`${this.location.root} holds over a million files`, 'name a smaller folder, or use --omit');
    }
    return entries.filter((entry) => {
      const file = prefix ? `${prefix}/${entry.name}` : entry.name;
      const isFolder = entry.isDirectory();
      if (entry.name === '.git' || entry.name === '.fortlift') return false;
      if (isFolder && (entry.name.startsWith('.') || entry.name === 'node_modules')) return false;
      if (isFolder && (this.omitted(`${file}/`) || isBuildFolder(path.join(folder, entry.name)))) return false;
      if (gitIgnore.ignores(folder, entry.name, isFolder)) {
        ignored.add(file);
        return !isFolder;
      }
      if (entry.name.includes('\uFFFD')) this.checkUndecodable(file, isFolder);
      if (!isFolder || !/[\n\r\u2028\u2029]/.test(entry.name)) return true;
      this.unmatched.push(file);
      return false;
    });
  }

  /** A name that is not UTF-8 cannot be opened. Passing over code could split a COMMON block, so the user decides. */
  private checkUndecodable(file: string, isFolder: boolean): void {
    const mayHoldCode = isFolder || (languageOf(file) !== 'other' && !this.omitted(file));
    if (!mayHoldCode || lstatIfPresent(path.join(this.location.root, file))) return;
    throw new UserError(`the name of ${file} is not UTF-8`, 'rename it, or leave it out with --omit');
  }

  private async addLink(link: ListedFile): Promise<void> {
    const { root, trees } = this.location;
    const absolute = path.join(root, link.path);
    if (!existsSync(absolute)) {
      this.files.set(link.path, { ...link, ignored: true });
      return;
    }
    const target = realpathSync.native(absolute);
    const stats = statSync(target);
    if (stats.isFile()) this.files.set(link.path, { ...link, linkTo: relativePath(root, target) });
    if (!stats.isDirectory() || link.foreign || link.ignored || this.omitted(`${link.path}/`)) return;
    // Code behind a link is built with the rest and may share its COMMON blocks, so the analysis must see it, once.
    const known = contains(target, root) || trees.some((tree) => contains(path.join(root, tree), target));
    if (known || this.entered.has(target)) return;
    this.entered.add(target);
    await this.add(link.path, true);
  }

  /** A file that git tracks is part of the project even where a pattern ignores it. */
  private async addTracked(folder: string): Promise<void> {
    const top = gitTop(folder);
    if (!top) return;
    const command = ['ls-files', '--cached', '--ignored', '--exclude-standard', '-z', '--'];
    // Without a working git there is no telling what is tracked, and the patterns stand.
    const tracked = await gitRecords(top, [...command, relativePath(top, folder) || '.']).catch(() => []);
    for (const name of tracked) {
      const absolute = path.join(top, name);
      const file = relativePath(this.location.root, absolute);
      if (lstatIfPresent(absolute)?.isFile()) this.files.set(file, { path: file });
    }
  }
}
