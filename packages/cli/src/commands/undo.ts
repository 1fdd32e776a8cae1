import { realpathSync } from 'node:fs';
import { findLastApplied, UserError } from '@fortlift/engine';
import { undoWithCommits } from '@fortlift/git';
import { count } from '@fortlift/report';
import type { CommandModule } from 'yargs';
import { tell } from '../terminal';

export const undoCommand: CommandModule<object, { folder: string }> = {
  command: 'undo [folder]',
  describe: 'Restore the files as they were before the last apply',
  builder: (parser) => parser.positional('folder', { describe: 'The project', type: 'string', default: '.' }),
  async handler({ folder }) {
    const root = await findLastApplied(realpathSync.native(folder));
    if (!root) throw new UserError('nothing to undo', 'if the project is elsewhere, name its folder');
    const { restored, removed, commits } = await undoWithCommits(root);
    tell(`Restored ${count(restored, 'file')} and removed ${removed} in ${root}.\n`);
    if (commits > 0) tell(`Took ${count(commits, 'commit')} off the branch.\n`);
  },
};
