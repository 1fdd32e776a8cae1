import { copyFile, copyTree, execute, type ExecuteOptions, type Execution, remove } from '@fortlift/builds';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';

/** All that one run of a program left behind. */
export interface Observation extends Execution {
  /** The files that it wrote, and as `null` those that it deleted. */
  files: Map<string, Buffer | null>;
  seconds: number;
}

export type RunOptions = Pick<ExecuteOptions, 'stdin' | 'timeoutSeconds' | 'env'>;

const largestFileHeld = 256 * 1024 * 1024;
const longAgo = new Date('2000-01-01T00:00:00Z');

/** Every entry under a folder, with a stamp that any write changes. */
export function survey(root: string, folder = '', stamps = new Map<string, string>()): Map<string, string> {
  for (const entry of fs.readdirSync(join(root, folder), { withFileTypes: true })) {
    const path = folder ? `${folder}/${entry.name}` : entry.name;
    if (entry.isDirectory()) survey(root, path, stamps.set(path, 'folder'));
    else if (entry.isFile()) {
      const { size, mtimeMs } = fs.statSync(join(root, path));
      stamps.set(path, `${size} ${mtimeMs}`);
    }
  }
  return stamps;
}

async function contentOf(path: string): Promise<Buffer> {
  if (fs.statSync(path).size <= largestFileHeld) return fs.readFileSync(path);
  const hash = createHash('sha256');
  for await (const chunk of fs.createReadStream(path)) hash.update(chunk as Buffer);
  return Buffer.from(`a large file with SHA-256 ${hash.digest('hex')}`);
}

/** Runs a command, and collects what it does to the files under `root`. */
export async function observe(root: string, command: string, options: ExecuteOptions): Promise<Observation> {
  const before = survey(root);
  const start = performance.now();
  const execution = await execute(command, [], options);
  const seconds = (performance.now() - start) / 1000;
  const after = survey(root);
  const files = new Map<string, Buffer | null>();
  for (const [path, stamp] of after) {
    if (stamp !== 'folder' && stamp !== before.get(path)) files.set(path, await contentOf(join(root, path)));
  }
  for (const [path, stamp] of before) if (stamp !== 'folder' && !after.has(path)) files.set(path, null);
  return { ...execution, files, seconds };
}

/** A copy of the project in which programs run one at a time. Each finds the same files, at the same path. */
export class RunFolder {
  private readonly pristine: Map<string, string>;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly inputs: string,
    private readonly root: string,
  ) {
    copyTree(inputs, root);
    // Clocks tick coarsely: a file copied just now could be rewritten without a change in its time.
    for (const path of survey(root).keys()) fs.utimesSync(join(root, path), longAgo, longAgo);
    this.pristine = survey(root);
  }

  run(executable: string, folder: string, options: RunOptions): Promise<Observation> {
    const run = this.queue.then(async () => {
      const cwd = join(this.root, folder);
      const observation = await observe(this.root, executable, { ...options, cwd, argv0: 'program' });
      this.restore(observation);
      return observation;
    });
    this.queue = run.catch(() => undefined);
    return run;
  }

  private restore({ files }: Observation): void {
    for (const path of survey(this.root).keys()) if (!this.pristine.has(path)) remove(join(this.root, path));
    for (const path of files.keys()) {
      if (!this.pristine.has(path)) continue;
      const target = join(this.root, path);
      remove(target);
      fs.mkdirSync(dirname(target), { recursive: true });
      copyFile(join(this.inputs, path), target);
      fs.utimesSync(target, longAgo, longAgo);
    }
  }
}
