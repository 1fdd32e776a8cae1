import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { type FileVersion, git } from '@fortlift/engine';

export interface StagedFile extends FileVersion {
  executable: boolean;
}

/** Makes commits beside the user's index and work tree, touching neither. Paths start from the top of the work tree. */
export class Staging {
  private readonly folder = mkdtempSync(path.join(tmpdir(), 'fortlift-'));
  private readonly tree = path.join(this.folder, 'tree');
  private lastTree?: string;

  constructor(
    private readonly gitDir: string,
    public head: string,
    private readonly sign: boolean,
  ) {
    mkdirSync(this.tree);
  }

  /** Gives the new commit, or nothing where the files make no difference. */
  async commit(written: StagedFile[], removed: string[], message: string): Promise<string | undefined> {
    if (this.lastTree === undefined) await this.git(['read-tree', this.head]);
    this.lastTree ??= await this.git(['write-tree']);
    const list = (paths: string[]): string => paths.map((each) => `${each}\0`).join('');
    await this.git(['update-index', '--force-remove', '-z', '--stdin'], list(removed));
    // Adding from real files lets git apply its own line-end rules and filters.
    for (const file of written) this.write(file);
    await this.git(['update-index', '--add', '-z', '--stdin'], list(written.map((file) => file.path)));
    const tree = await this.git(['write-tree']);
    if (tree === this.lastTree) return undefined;
    this.lastTree = tree;
    return (this.head = await this.git(['commit-tree', ...(this.sign ? ['-S'] : []), '-p', this.head, tree], message));
  }

  close(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  private write({ path: name, bytes, link, executable }: StagedFile): void {
    const file = path.join(this.tree, name);
    mkdirSync(path.dirname(file), { recursive: true });
    rmSync(file, { force: true });
    if (link) symlinkSync(Buffer.from(bytes), file);
    else writeFileSync(file, bytes, { mode: executable ? 0o755 : 0o644 });
  }

  private async git(args: string[], input?: string): Promise<string> {
    const place = { GIT_DIR: this.gitDir, GIT_WORK_TREE: this.tree, GIT_INDEX_FILE: path.join(this.folder, 'index') };
    return (await git(this.tree, args, input, place)).toString().trim();
  }
}
