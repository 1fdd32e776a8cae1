import path from 'node:path';
import ignore from 'ignore';
import { relativePath } from './paths';

export type Matcher = (file: string) => boolean;

/** Tests paths from the root against patterns in the style of .gitignore, written from the root or from `folder`. */
export function matcher(patterns: string[] | undefined, root: string, folder: string): Matcher {
  if (!patterns?.length) return () => false;
  const rules = ignore({ ignoreCase: false, allowRelativePaths: true });
  for (const pattern of patterns) {
    rules.add(pattern);
    if (pattern.startsWith('!')) continue;
    const fromRoot = relativePath(root, path.resolve(folder, pattern));
    if (!fromRoot.startsWith('..')) rules.add(`/${fromRoot || '*'}`);
  }
  return (file) => rules.ignores(file);
}
