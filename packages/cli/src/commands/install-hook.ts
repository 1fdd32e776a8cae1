import { chmodSync, lstatSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { git, gitTop, locateProject, relativePath, UserError } from '@fortlift/engine';
import { quote } from 'shlex';
import type { CommandModule } from 'yargs';
import { tell } from '../terminal';

export const installHookCommand: CommandModule = {
  command: 'install-hook',
  describe: 'Have git run `check --staged` before each commit',
  async handler() {
    const top = gitTop(process.cwd());
    if (!top) throw new UserError('this folder is not in a git work tree');
    const project = relativePath(top, locateProject({ staged: true }).root);
    const check = `check --staged${project && !project.startsWith('..') ? ` ${quote(`./${project}`)}` : ''}`;
    // git answers with core.hooksPath where that is set, and with the shared folder in a linked work tree.
    const hooks = path.resolve(top, (await git(top, ['rev-parse', '--git-path', 'hooks'])).toString().trimEnd());
    const hook = path.join(hooks, 'pre-commit');

    const stats = lstatSync(hook, { throwIfNoEntry: false });
    if (stats && !(stats.isFile() && isUntouched(readFileSync(hook, 'utf8')))) {
      throw new UserError(
        `${hook} already exists, and was left alone`,
        `add this line to it: fortlift ${check} || exit`,
      );
    }
    mkdirSync(hooks, { recursive: true });
    writeFileSync(hook, hookScript(check));
    chmodSync(hook, statSync(hook).mode | 0o111);
    tell(`${stats ? 'Updated' : 'Installed'} ${hook}.\n`);
    tell('To let the present code pass and fail only new work: fortlift check --write-baseline\n');
  },
};

const header = '#!/bin/sh\n# Written by `fortlift install-hook`. Delete this file to remove the hook.\n';

/** Editors and git clients often have another PATH, so the hook prefers the very fortlift that installed it. */
function hookScript(check: string): string {
  const [node, script] = [process.execPath, __filename].map(quote);
  return `${header}[ -x ${node} ] && [ -f ${script} ] && exec ${node} ${script} ${check}\nexec fortlift ${check}\n`;
}

/** A hook of ours that someone has added to is theirs. */
function isUntouched(script: string): boolean {
  const body = /^\[ -x .* check --staged( \S+| '[^']*')?\nexec fortlift check --staged( \S+| '[^']*')?\n$/;
  return script.startsWith(header) && body.test(script.slice(header.length));
}
