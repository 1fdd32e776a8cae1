import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** File contents by path. `{ link }` is a symbolic link, and `{ text, mode }` sets permissions. */
export type Tree = Record<string, string | Buffer | { link: string } | { text: string; mode: number }>;

const made: string[] = [];
afterAll(() => made.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** A new folder that holds `tree`, and is removed after the tests. */
export function makeTree(tree: Tree = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'fortlift-test-')));
  made.push(root);
  addFiles(root, tree);
  return root;
}

export function addFiles(root: string, tree: Tree) {
  for (const [path, content] of Object.entries(tree)) {
    const file = join(root, path);
    fs.mkdirSync(dirname(file), { recursive: true });
    if (typeof content === 'string' || Buffer.isBuffer(content)) fs.writeFileSync(file, content);
    else if ('link' in content) fs.symlinkSync(content.link, file);
    else {
      fs.writeFileSync(file, content.text);
      fs.chmodSync(file, content.mode);
    }
  }
}

/** The mode and bytes of every file, and every folder, but for git's and our own state. */
export function readTree(root: string, prefix = '') {
  const tree: Record<string, string> = {};
  for (const entry of fs.readdirSync(join(root, prefix), { withFileTypes: true })) {
    if (entry.name === '.git' || entry.name === '.fortlift') continue;
    const path = prefix + entry.name;
    const file = join(root, path);
    if (entry.isDirectory()) Object.assign(tree, { [`${path}/`]: '' }, readTree(root, `${path}/`));
    else if (entry.isSymbolicLink()) tree[path] = `-> ${fs.readlinkSync(file)}`;
    else tree[path] = `${(fs.statSync(file).mode & 0o777).toString(8)} ${fs.readFileSync(file, 'latin1')}`;
  }
  return tree;
}

/** Shuts out the git settings of whoever runs the tests. */
export const cleanEnvironment = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(GIT_|NO_COLOR|FORTLIFT_)/.test(name))),
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'test',
  GIT_AUTHOR_EMAIL: 'test@example.invalid',
  GIT_COMMITTER_NAME: 'test',
  GIT_COMMITTER_EMAIL: 'test@example.invalid',
} as NodeJS.ProcessEnv;

export function git(cwd: string, args: string[], input?: Uint8Array) {
  return execFileSync('git', args, { cwd, input, env: cleanEnvironment, stdio: 'pipe', encoding: 'utf8' });
}

/** A repository with `tree` staged, and committed unless `commit` is false. */
export function makeRepository(tree: Tree, commit = true) {
  const root = makeTree(tree);
  git(root, ['init', '-q']);
  git(root, ['add', '-A']);
  if (commit) git(root, ['commit', '-qm', 'Start', '--allow-empty']);
  return root;
}

/** A plan from `[old path, new path, new content]` triples. Old contents are read from `root`. */
export function makePlan(root: string, changes: [string | null, string | null, (string | Buffer)?][]): any {
  const totals = { fixedFormFiles: 0, commonDeclarations: 0 };
  return {
    root,
    changes: changes.map(([from, to, content]) => {
      const before = from === null ? undefined : { path: from, bytes: fs.readFileSync(join(root, from)) };
      const after = to === null ? undefined : { path: to, bytes: Buffer.from(content ?? before!.bytes) };
      return { before, after, codemods: ['free-form'] };
    }),
    diagnostics: [],
    sources: { before: [], after: [] },
    totals: { before: totals, after: { ...totals } },
    renamedSymbols: 0,
  };
}
