import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { FileVersion } from '@fortlift/engine';
import { nulTerminated, Repository } from './repository';

export interface StagedFile extends FileVersion {
  executable: boolean;
}

/** Makes commits beside the user's index and work tree, touching neither. Paths start from the top of the work tree. */
export class Staging {
  private readonly folder = mkdtempSync(path.join(tmpdir(), 'fortlift-'));
  private readonly git: Repository;
  private lastTree = '';
  private head = '';

  constructor(gitDir: string) {
    const tree = path.join(this.folder, 'tree');
    mkdirSync(tree);
    const index = path.join(this.folder, 'index');
    this.git = new Repository(tree, { GIT_DIR: gitDir, GIT_WORK_TREE: tree, GIT_INDEX_FILE: index });
  }

  async start(head: string): Promise<void> {
    this.head = head;
    await this.git.run(['read-tree', head]);
    this.lastTree = await this.git.run(['write-tree']);
  }

  /** Gives files new names, one or several each. The stored content stays, whatever attributes the names have. */
  async rename(pairs: [from: string, to: string][]): Promise<void> {
    if (pairs.length === 0) return;
    const entries = await this.git.records('ls-files', '--stage', '-z');
    const stored = new Map(entries.map((entry) => [entry.replace(/^.*?\t/, ''), entry.split('\t', 1)[0]]));
    await this.remove(pairs.map(([from]) => from));
    const added = pairs.map(([from, to]) => `${stored.get(from)}\t${to}`);
    await this.git.run(['update-index', '-z', '--index-info'], nulTerminated(added));
  }

  async remove(files: string[]): Promise<void> {
    if (files.length > 0) await this.git.run(['update-index', '--force-remove', '-z', '--stdin'], nulTerminated(files));
  }

  /** Adding from real files lets git apply its own line-end rules and filters. */
  async write(files: StagedFile[]): Promise<void> {
    for (const { path: name, bytes, link, executable } of files) {
      const file = path.join(this.git.top, name);
      mkdirSync(path.dirname(file), { recursive: true });
      rmSync(file, { force: true });
      if (link) symlinkSync(Buffer.from(bytes), file);
      else writeFileSync(file, bytes, { mode: executable ? 0o755 : 0o644 });
    }
    await this.git.run(['update-index', '--add', '-z', '--stdin'], nulTerminated(files.map((file) => file.path)));
  }

  /** Gives the new commit, or nothing where the files are as they were. */
  async commit(message: string): Promise<string | undefined> {
    const tree = await this.git.run(['write-tree']);
    if (tree === this.lastTree) return undefined;
    this.lastTree = tree;
    return (this.head = await this.git.commit(tree, [this.head], message));
  }

  close(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
