import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import {
  addFiles,
  checkout,
  cleanEnvironment,
  fortlift,
  git,
  legacy,
  makeRepository,
  makeTree,
  manyRoutines,
  readTree,
} from '../test/fortlift';

jest.setTimeout(480_000);

// The settings of the outer `npm test` must not reach the installs.
const env = {
  ...Object.fromEntries(Object.entries(cleanEnvironment).filter(([name]) => !/^npm_|^INIT_CWD/.test(name))),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  PRE_COMMIT_HOME: makeTree(),
};

function attempt(cwd, command, ...args) {
  return new Promise<{ ok: boolean; stdout: string; output: string }>((resolve) =>
    execFile(command, args, { cwd, env }, (error, stdout, stderr) =>
      resolve({ ok: !error, stdout, output: stdout + stderr }),
    ),
  );
}

async function succeed(cwd, command, ...args) {
  const { ok, stdout, output } = await attempt(cwd, command, ...args);
  if (!ok) throw new Error(`${command} ${args.join(' ')} failed:\n${output}`);
  return stdout;
}

/** The sources as they are now, unbuilt, in a repository of their own. */
function freshClone() {
  const clone = makeTree();
  const left = ['.git', 'node_modules', 'dist', 'corpus', 'snapshots'];
  cpSync(checkout, clone, { recursive: true, filter: (file) => !left.includes(basename(relative(checkout, file))) });
  git(clone, ['init', '-q']);
  git(clone, ['add', '-A']);
  git(clone, ['commit', '-qm', 'Sources']);
  return clone;
}

async function expectMainJob(installed) {
  const files = { ...legacy, ...manyRoutines(200) };
  const [root, expected] = [makeTree(files), makeTree(files)];
  // Each thread leaves a profile, which shows that it ran.
  const profiles = makeTree();
  await succeed(root, process.execPath, '--cpu-prof', `--cpu-prof-dir=${profiles}`, installed, 'apply', '--jobs', '2');
  expect(readdirSync(profiles).length).toBeGreaterThan(1);
  fortlift(expected, 'apply', '--jobs', '1');
  expect(readTree(root)).toEqual(readTree(expected));
  expect(readTree(root)).toHaveProperty(['main.f90']);
  expect(await succeed(root, installed, 'explain', 'free-form')).toContain('Messages');
}

test.concurrent("from npm pack: the program runs, and so does the manual's example, with types", async () => {
  const user = makeTree({ 'package.json': '{}' });
  const tarball = (await succeed(checkout, 'npm', 'pack', '--pack-destination', user)).trim();
  await succeed(user, 'npm', 'install', '--offline', `./${tarball}`);
  await expectMainJob(join(user, 'node_modules/.bin/fortlift'));

  const manual = readFileSync(join(checkout, 'docs/extending.md'), 'utf8');
  const [example, before, after] = [...manual.matchAll(/^```(?:js|fortran)\n([^]*?)^```/gm)].map((match) => match[1]);
  addFiles(user, { 'convert.mjs': example, 'src/job.f': before });
  const strictly = ['--noEmit', '--strict', '--checkJs', '--module', 'nodenext', '--target', 'es2023'];
  await succeed(user, join(checkout, 'node_modules/.bin/tsc'), ...strictly, 'convert.mjs');
  await succeed(user, process.execPath, 'convert.mjs');
  expect(readFileSync(join(user, 'src/job.f90'), 'utf8')).toBe(after);
});

test.concurrent('from a git URL: the program runs', async () => {
  const prefix = makeTree();
  await succeed(prefix, 'npm', 'install', '--global', '--prefix', prefix, `git+file://${freshClone()}`);
  await expectMainJob(join(prefix, 'bin/fortlift'));
});

test.concurrent('through pre-commit: legacy code is stopped, and converted code passes', async () => {
  const clone = freshClone();
  const repos = [{ repo: clone, rev: git(clone, ['rev-parse', 'HEAD']).trim(), hooks: [{ id: 'fortlift' }] }];
  const root = makeRepository({ ...legacy, '.pre-commit-config.yaml': JSON.stringify({ repos }) });
  const everything = await attempt(root, 'pre-commit', 'run', '--all-files');
  expect(everything).toMatchObject({ ok: false, output: expect.stringMatching(/^twice\.f:\d+:\d+: free-form /m) });

  await succeed(root, 'pre-commit', 'install');
  addFiles(root, { 'main.f': `C     Edited.\n${legacy['main.f']}` });
  const stopped = await attempt(root, 'git', 'commit', '-am', 'Edit');
  expect(stopped).toMatchObject({ ok: false, output: expect.stringContaining('fortlift apply .') });
  fortlift(root, 'apply');
  git(root, ['add', '-A']);
  expect(await attempt(root, 'git', 'commit', '-m', 'Convert')).toMatchObject({
    ok: true,
    output: expect.stringContaining('Passed'),
  });
});
