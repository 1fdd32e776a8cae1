import { chmodSync, lstatSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { git, gitTop, UserError } from '@fortlift/engine';

/** It names no project: one hook serves all that the repository has. */
const check = 'check --staged';
const header = '#!/bin/sh\n# Written by `fortlift install-hook`. Delete this file to remove the hook.\n';

/** `node` and `script` are quoted for the shell. Gives the hook's path, and whether one of ours was there. */
export async function installHook(
  folder: string,
  node: string,
  script: string,
): Promise<{ hook: string; isUpdate: boolean }> {
  const top = gitTop(folder);
  if (!top) throw new UserError('this folder is not in a git work tree');
  // git answers with core.hooksPath where that is set, and with the shared folder in a linked work tree.
  const hooks = path.resolve(top, (await git(top, ['rev-parse', '--git-path', 'hooks'])).toString().trimEnd());
  const hook = path.join(hooks, 'pre-commit');

  const stats = lstatSync(hook, { throwIfNoEntry: false });
  if (stats && !(stats.isFile() && isUntouched(readFileSync(hook, 'utf8')))) {
    throw new UserError(`${hook} already exists, and was left alone`, `add this line to it: fortlift ${check} || exit`);
  }
  mkdirSync(hooks, { recursive: true });
  // Editors and git clients often have another PATH, so the hook prefers the very fortlift that installed it.
  const preferred = `[ -x ${node} ] && [ -f ${script} ] && exec ${node} ${script} ${check}`;
  writeFileSync(hook, `${header}${preferred}\nexec fortlift ${check}\n`);
  chmodSync(hook, statSync(hook).mode | 0o111);
  return { hook, isUpdate: stats !== undefined };
}

/** A hook of ours that someone has added to is theirs. Version 0.1.0 wrote the project's folder into it. */
function isUntouched(script: string): boolean {
  const body = /^\[ -x .* check --staged( \S+| '[^']*')?\nexec fortlift check --staged( \S+| '[^']*')?\n$/;
  return script.startsWith(header) && body.test(script.slice(header.length));
}
