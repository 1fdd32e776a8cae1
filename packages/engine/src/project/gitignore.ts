import path from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { gitTop, readTextIfPresent, relativePath } from './paths';

interface RuleFile {
  folder: string;
  rules: Ignore;
}

/** The .gitignore files that bear on one tree. The tree itself is never ignored, since the user asked for it. */
export class GitIgnore {
  /** For each folder, its own rules and those above it, nearest first. */
  private readonly chains = new Map<string, RuleFile[]>();

  constructor(tree: string) {
    const top = gitTop(tree);
    const above: RuleFile[] = [];
    if (top) {
      for (let folder = tree; folder !== top;) {
        folder = path.dirname(folder);
        above.push(...ruleFile(folder, '.gitignore'));
      }
      above.push(...ruleFile(top, '.git/info/exclude'));
    }
    const inherited = above.filter(
      ({ folder, rules }) => folder === tree || !rules.ignores(`${relativePath(folder, tree)}/`),
    );
    this.chains.set(tree, [...ruleFile(tree, '.gitignore'), ...inherited]);
  }

  ignores(folder: string, name: string, isFolder: boolean): boolean {
    for (const { folder: base, rules } of this.chain(folder)) {
      const prefix = folder.slice(base.length).split(path.sep).filter(Boolean);
      const verdict = rules.test([...prefix, name].join('/') + (isFolder ? '/' : ''));
      if (verdict.ignored || verdict.unignored) return verdict.ignored;
    }
    return false;
  }

  private chain(folder: string): RuleFile[] {
    let chain = this.chains.get(folder);
    if (!chain) {
      chain = [...ruleFile(folder, '.gitignore'), ...this.chain(path.dirname(folder))];
      this.chains.set(folder, chain);
    }
    return chain;
  }
}

function ruleFile(folder: string, name: string): RuleFile[] {
  const text = readTextIfPresent(path.join(folder, name));
  // Most repositories have an exclude file of comments alone, which need not be tried on every path.
  if (!text || !/^[^#\s]/m.test(text)) return [];
  return [{ folder, rules: ignore({ ignoreCase: false, allowRelativePaths: true }).add(text) }];
}
