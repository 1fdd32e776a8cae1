import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../errors';
import { lstatIfPresent, readTextIfPresent } from '../project/paths';
import { type Content, writeDurably } from './files';
import { busy, liveRival } from './lock';
import { stateFolder, stateName } from './state';

const journalVersion = 1;
const journalsKept = 10;

/** One `apply`, in `.fortlift/undo/<number>/`. The file `backup` beside it holds the old contents end to end. */
export interface Journal {
  version: number;
  /** Empty folders to remove again, outermost first. */
  newFolders: string[];
  entries: JournalEntry[];
  /** With `--commit`, the branch before and after. */
  commits?: { base: string; head: string };
}

/** One path, before and after. A side is absent where the path held nothing. */
export interface JournalEntry {
  path: string;
  before?: Omit<Content, 'bytes'> & { sha256: string; size: number };
  after?: { sha256: string };
}

/** The folders of the recorded runs, oldest first. A run counts once its journal is there. */
export function recordedRuns(root: string): string[] {
  return runFolders(root).filter((run) => lstatIfPresent(path.join(run, 'journal.json')));
}

function runFolders(root: string): string[] {
  const folder = path.join(root, stateName, 'undo');
  if (!lstatIfPresent(folder)?.isDirectory()) return [];
  return readdirSync(folder)
    .filter((name) => /^\d+$/.test(name))
    .sort((a, b) => Number(a) - Number(b))
    .map((name) => path.join(folder, name));
}

/** Records a run as unfinished. Nothing in the project may change before this returns. */
export function beginRun(root: string, journal: Omit<Journal, 'version'>, backups: Uint8Array[]): string {
  const folder = stateFolder(root, 'undo');
  const recorded = recordedRuns(root);
  for (const run of runFolders(root)) if (!recorded.slice(1 - journalsKept).includes(run)) dropRun(run);
  const run = path.join(folder, String(Number(path.basename(recorded.at(-1) ?? '0')) + 1));
  try {
    mkdirSync(run);
    writeDurably(path.join(run, 'backup'), backups);
    const text = JSON.stringify({ version: journalVersion, ...journal });
    writeDurably(path.join(run, 'journal.json'), [Buffer.from(text)]);
  } catch (error) {
    dropRun(run);
    throw error;
  }
  return run;
}

/** The tree is whole while the last run has this mark. An empty file needs no room on a full disk. */
export function markFinished(run: string, finished: boolean): void {
  if (finished) writeDurably(path.join(run, 'finished'), []);
  else rmSync(path.join(run, 'finished'), { force: true });
}

export function dropRun(run: string): void {
  rmSync(path.join(run, 'journal.json'), { force: true });
  rmSync(run, { recursive: true, force: true });
}

export function readJournal(run: string): Journal {
  const file = path.join(run, 'journal.json');
  let journal: Partial<Journal> | null;
  try {
    journal = JSON.parse(readTextIfPresent(file) ?? '') as Partial<Journal> | null;
  } catch {
    throw damaged(run);
  }
  if (typeof journal?.version === 'number' && journal.version !== journalVersion) {
    throw new UserError(`${file} has version ${journal.version}`, 'undo it with the fortlift that wrote it');
  }
  const wellFormed = Array.isArray(journal?.entries) && journal.entries.every((entry) => entry?.path);
  if (!wellFormed || !Array.isArray(journal?.newFolders)) throw damaged(run);
  return journal as Journal;
}

export function lastJournal(root: string): Journal | undefined {
  const run = recordedRuns(root).at(-1);
  return run === undefined ? undefined : readJournal(run);
}

export function damaged(run: string): UserError {
  return new UserError(
    `the backup in ${run} is damaged`,
    'restore the files from version control, and delete that folder',
  );
}

/** Half a conversion must not be taken for the user's code. */
export function assertNotInterrupted(root: string): void {
  const run = recordedRuns(root).at(-1);
  if (!run || lstatIfPresent(path.join(run, 'finished'))) return;
  const rival = liveRival(root);
  if (rival) throw busy(root, rival);
  throw new UserError(
    `an apply or undo in ${root} was interrupted, and the files are partly converted`,
    'run `fortlift undo` there to restore them',
  );
}
