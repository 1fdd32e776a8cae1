import {
  type Diagnostic,
  type LoadedProject,
  newSince,
  readBaseline,
  readTextIfPresent,
  relativePath,
  type Snapshot,
  UserError,
  writeBaseline,
} from '@fortlift/engine';
import { readStaged } from '@fortlift/git';
import { checkLine, count, diagnosticList, errorsText } from '@fortlift/report';
import { codemods } from '@fortlift/transforms';
import { quote } from 'shlex';
import type { CommandModule } from 'yargs';
import { hasErrors, makePlan, openProject, warn } from '../planning';
import { flagWords, type ProjectArguments, single, withProjectFlags } from '../project-flags';
import { print, styleFor, tell } from '../terminal';

interface CheckArguments extends ProjectArguments {
  writeBaseline?: boolean;
}

const tidyUps = new Set(codemods.flatMap(({ id, isTidyUp }) => (isTidyUp ? [id] : [])));

export const checkCommand: CommandModule<object, CheckArguments> = {
  command: 'check [paths..]',
  describe: 'List what would change, and fail if anything would',
  builder: (parser) =>
    withProjectFlags(parser, {
      staged: { describe: 'Judge what is staged in git, with the whole index as context', type: 'boolean' },
      'write-baseline': { describe: 'Accept all that is found now, so that only new work fails', type: 'boolean' },
      baseline: single('The baseline file', { defaultDescription: 'fortlift-baseline.json' }),
    }),
  async handler(options) {
    if (!options.staged) return check(options);
    const { snapshots, warnings } = await readStaged(options);
    warnings.forEach(warn);
    for (const snapshot of snapshots) await check(options, snapshot);
  },
};

async function check(options: CheckArguments, snapshot?: Snapshot): Promise<void> {
  const project = await openProject(options, snapshot);
  const { baselineFile } = project;
  const baseline = readBaseline(
    baselineFile,
    snapshot ? await snapshot.readText(baselineFile) : readTextIfPresent(baselineFile),
  );
  if (!baseline && options.baseline && !options.writeBaseline) throw new UserError(`${options.baseline}: no such file`);
  const focus = project.focus && editableAmong(project, project.focus);
  if (focus?.length === 0 && !options.writeBaseline) return;

  const plan = await makePlan(project, { listChanges: true, focus });
  const changes = plan.diagnostics.filter(({ kind, id }) => kind === 'change' && !tidyUps.has(id));
  const style = styleFor(process.stderr, project.root);
  if (options.verbose) {
    const notes = plan.diagnostics.filter(({ kind }) => kind === 'withheld' || kind === 'finding');
    tell(diagnosticList(notes, style, Infinity));
  }
  if (options.writeBaseline) {
    writeBaseline(project.baselineFile, changes, project, focus);
    tell(`Accepted ${count(changes.length, 'rewrite')} in ${style.path(project.baselineFile)}. Commit that file.\n`);
  } else {
    const fresh = baseline ? newSince(baseline, changes, project, focus) : changes;
    await report(fresh, changes.length - fresh.length, project, options);
  }
  tell(errorsText(plan, style, options.verbose ?? false));
  if (hasErrors(plan)) process.exitCode = 2;
}

function editableAmong(project: LoadedProject, paths: string[]): string[] {
  const wanted = new Set(paths);
  return project.files.filter((file) => file.editable && wanted.has(file.path)).map((file) => file.path);
}

async function report(
  fresh: Diagnostic[],
  accepted: number,
  project: LoadedProject,
  options: CheckArguments,
): Promise<void> {
  const aside = accepted > 0 ? ` (${accepted} more in the baseline)` : '';
  if (fresh.length === 0) {
    if (!options.staged) tell(accepted > 0 ? `Nothing new to change${aside}.\n` : 'Nothing to change.\n');
    return;
  }
  process.exitCode ??= 1;
  const style = styleFor(process.stdout, project.root);
  await print(fresh.map((change) => checkLine(change, style)));
  const files = new Set(fresh.map(({ place }) => place.file)).size;
  // A staged file is judged with every file open to edits, so its fix may need them all.
  const paths = options.staged ? [relativePath(process.cwd(), project.root)] : (options.paths ?? []);
  const words = [...(paths.length > 0 ? paths : ['']).map((each) => each || '.'), ...flagWords(options)];
  tell(
    `${count(fresh.length, 'rewrite')} to make in ${count(files, 'file')}${aside}. To fix, run:\n` +
      `  fortlift apply ${words.map(quote).join(' ')}\n${options.staged ? 'and stage the result.\n' : ''}`,
  );
}
