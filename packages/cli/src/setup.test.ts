import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, makeTree, run } from '../test/fortlift';

const allButGfortran = makeTree();
for (const name of new Set(
  process.env
    .PATH!.split(':')
    .filter(existsSync)
    .flatMap((folder) => readdirSync(folder)),
)) {
  if (name !== 'gfortran') symlinkSync('/bin/sh', join(allButGfortran, name));
}

/** Runs the first step of `npm test` as `user`, on a machine that has all but gfortran, and this for apt-get. */
function setUp(user, aptGet) {
  const bin = makeTree({ 'apt-get': { text: `#!/bin/sh\n${aptGet}\n`, mode: 0o755 } });
  const script = `process.getuid = () => ${user}; (await import('./scripts/lib/system-programs.mjs')).installSystemPrograms();`;
  return run(checkout, process.execPath, ['--input-type=module', '-e', script], { PATH: `${bin}:${allButGfortran}` });
}

const installs = '[ "$1" = update ] || /bin/ln -s /bin/sh "${PATH%%:*}/$4"';

test('a missing gfortran is named and installed', () => {
  expect(setUp(0, installs)).toMatchObject({ status: 0, stderr: expect.stringContaining('not installed: gfortran') });
});

test.each([
  ['without the right to install', 1000, installs, /sudo sh -c 'apt-get update && apt-get install .*gfortran/],
  ['where the install fails', 0, 'exit 1', /again:\n +apt-get update && apt-get install .*gfortran/],
])('%s, the tests stop with the command to run', (_, user, aptGet, command) => {
  expect(setUp(user, aptGet)).toMatchObject({ status: 1, stderr: expect.stringMatching(command) });
});
