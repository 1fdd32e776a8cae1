import { addTo } from '@fortlift/semantics';
import type { Repository } from './repository';

export interface Commit {
  id: string;
  parents: string[];
  tree: string;
  subject: string;
  message: string;
  /** The variables that give a new commit the same author and date. */
  author: { GIT_AUTHOR_NAME: string; GIT_AUTHOR_EMAIL: string; GIT_AUTHOR_DATE: string };
}

/** The commits that `tip` has and `without` has not, parents first. */
export async function commitsOf(git: Repository, tip: string, ...without: string[]): Promise<Commit[]> {
  const log = ['log', '-z', '--reverse', '--topo-order', '--no-show-signature', '--encoding=UTF-8', '--date=raw'];
  const records = await git.records(...log, '--format=%H %T %P%n%an%n%ae%n%ad%n%B', tip, '--not', ...without, '--');
  return records.map((record) => {
    const [ids, name, email, date, ...lines] = record.split('\n');
    const [id, tree, ...parents] = ids.trim().split(' ');
    const author = { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_AUTHOR_DATE: `@${date}` };
    return { id, parents, tree, subject: lines[0], message: lines.join('\n'), author };
  });
}

/** Settling a conflict takes the comments and spare blanks out of a message, so these do not count. */
function identityOf({ author, message }: Commit): string {
  return JSON.stringify([author, message.replace(/^#.*|\s/gm, '')]);
}

/**
 * For each of `originals` that has one, the id of its copy among `copies`. A copy has the same author, date and
 * message: that needs no record, and so holds in every clone and after a rebase.
 */
export function copiesAmong(originals: Commit[], copies: Commit[]): Map<string, string> {
  const byIdentity = new Map<string, string[]>();
  for (const copy of copies) addTo(byIdentity, identityOf(copy), copy.id);
  return new Map(
    originals.flatMap((original): [string, string][] => {
      const copy = byIdentity.get(identityOf(original))?.shift();
      return copy ? [[original.id, copy]] : [];
    }),
  );
}
