import { posix } from 'node:path';
import { addTo } from '@fortlift/semantics';
import { nearness } from './source-graph';

export const suffixOf = (path: string): string => /\.[^./]*$/.exec(path)?.[0] ?? '';
export const withoutSuffix = (path: string): string => path.slice(0, path.length - suffixOf(path).length);
export const stemOf = (path: string): string => withoutSuffix(posix.basename(path));
export const isFortranSuffix = (suffix: string): boolean => /^\.(f|for|ftn|fpp|f\d\d)$/i.test(suffix);
export const isObject = (path: string): boolean => /\.(o|obj)$/.test(path);
export const isGlob = (text: string): boolean => /(?<!\$)[*?]/.test(text);
export const escapeRegExp = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

/** The files of one version of the project, found the way that build files name them. */
export class FileIndex {
  private readonly all: Set<string>;
  private readonly byName = new Map<string, string[]>();

  constructor(readonly paths: string[]) {
    this.all = new Set(paths);
    for (const path of paths) addTo(this.byName, posix.basename(path), path);
  }

  has(path: string): boolean {
    return this.all.has(path);
  }

  /** The file that `text` names from `folder`. Search paths and variables hide folders, so else the best namesake. */
  find(folder: string, text: string): string | undefined {
    const exact = posix.join(folder, text);
    if (this.all.has(exact)) return exact;
    const parts = text.split('/').reverse();
    const score = (path: string): number => {
      const unequal = path
        .split('/')
        .reverse()
        .findIndex((part, n) => part !== parts[n]);
      return 1000 * (unequal < 0 ? parts.length : unequal) + nearness(path, `${folder}/.`.replace(/^\.\//, ''));
    };
    return this.byName.get(parts[0])?.reduce((best, path) => (score(path) > score(best) ? path : best));
  }

  /** With `deep`, the pattern's last part also matches in the folders below. */
  glob(folder: string, pattern: string, deep = false): string[] {
    const parts = posix.join(folder, pattern).split('/');
    const expressions = parts.map((part) => escapeRegExp(part).replaceAll('\\*', '[^/]*').replaceAll('\\?', '[^/]'));
    const name = expressions.pop()!;
    const matcher = new RegExp(`^${expressions.map((part) => `${part}/`).join('')}${deep ? '(.*/)?' : ''}${name}$`);
    return this.paths.filter((path) => matcher.test(path));
  }
}
