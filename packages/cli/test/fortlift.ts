import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { cleanEnvironment } from '../../engine/test/trees';

export * from '../../engine/test/trees';

export const checkout = join(__dirname, '../../..');
/** The built program, as users run it. `npm test` builds it; before `npx jest`, run `npm run bundle`. */
export const program = join(checkout, 'dist/fortlift.js');

export function run(cwd: string, command: string, args: string[], env = {}) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    env: { ...cleanEnvironment, ...env },
    maxBuffer: Infinity,
  });
  if (error) throw error;
  return { status, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
}

export function fortlift(cwd: string, ...args: string[]) {
  return run(cwd, process.execPath, [program, ...args]);
}

export const fixedForm = (...lines: string[]) => lines.map((line) => `      ${line}\n`).join('');

/** Two files that share a COMMON block and a call. The program prints 42. */
export const legacy = {
  'main.f': fixedForm('PROGRAM MAIN', 'COMMON /STATE/ N', 'N = 21', 'CALL TWICE', "PRINT '(I2)', N", 'END'),
  'twice.f': fixedForm('SUBROUTINE TWICE', 'COMMON /STATE/ N', 'N = 2*N', 'END'),
};

export const modern = 'program clean\n  implicit none\n  print *, 1\nend program clean\n';

/** Enough code that the work is spread over threads. */
export function manyRoutines(files: number) {
  const body = Array.from({ length: 150 }, (_, n) => `X = X + ${n}.5*Y`);
  return Object.fromEntries(
    Array.from({ length: files }, (_, n) => [`s${n}.f`, fixedForm(`SUBROUTINE S${n}(X, Y)`, ...body, 'END')]),
  );
}
