import { installHook } from '@fortlift/git';
import { quote } from 'shlex';
import type { CommandModule } from 'yargs';
import { tell } from '../terminal';

export const installHookCommand: CommandModule = {
  command: 'install-hook',
  describe: 'Have git run `check --staged` before each commit',
  async handler() {
    const { hook, isUpdate } = await installHook(process.cwd(), quote(process.execPath), quote(__filename));
    tell(`${isUpdate ? 'Updated' : 'Installed'} ${hook}.\n`);
    tell('To let the present code pass and fail only new work: fortlift check --write-baseline\n');
  },
};
