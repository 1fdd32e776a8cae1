import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { errorCode, UserError } from '../errors';
import { lstatIfPresent, readTextIfPresent } from '../project/paths';
import { stateFolder, stateName } from './state';

const host = encodeURIComponent(hostname());
const ownClaim = `${process.pid}@${host}`;
const attempts = 5;
const held = new Set<string>();

/**
 * Runs `work` while no other process writes to the project. Each run files a claim and then looks for others, so the
 * claim of a killed run can be cleared without a race. A process may take the lock again while it holds it.
 */
export async function withLock<T>(root: string, work: () => T | Promise<T>): Promise<T> {
  const folder = stateFolder(root, 'lock');
  const claim = path.join(folder, ownClaim);
  if (held.has(claim)) return work();
  for (let attempt = 1; ; attempt++) {
    writeFileSync(claim, '');
    const rival = liveRival(root);
    if (!rival) break;
    rmSync(claim);
    if (attempt === attempts) throw busy(root, rival);
    // Two runs that start together both step back, for different times.
    await setTimeout(20 + Math.random() * 100);
  }
  held.add(claim);
  try {
    for (const name of readdirSync(folder)) if (!isAlive(name)) rmSync(path.join(folder, name), { force: true });
    return await work();
  } finally {
    held.delete(claim);
    rmSync(claim, { force: true });
  }
}

/** The claim of another run that is still going. */
export function liveRival(root: string): string | undefined {
  const folder = path.join(root, stateName, 'lock');
  return lstatIfPresent(folder) && readdirSync(folder).find((name) => name !== ownClaim && isAlive(name));
}

export function busy(root: string, claim: string): UserError {
  return new UserError(
    `another fortlift (process ${claim.replace('@', ' on ')}) is writing to ${root}`,
    `wait for it; if it is no longer running, delete ${path.join(root, stateName, 'lock', claim)}`,
  );
}

function isAlive(claim: string): boolean {
  const match = /^([1-9]\d*)@(.*)$/.exec(claim);
  if (!match) return false;
  // On a shared file system, a process of another machine cannot be asked.
  if (match[2] !== host) return true;
  try {
    process.kill(Number(match[1]), 0);
    // A killed process answers until its parent collects it, which in a container may be never.
    return !/\) Z /.test(readTextIfPresent(`/proc/${match[1]}/stat`) ?? '');
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  }
}
