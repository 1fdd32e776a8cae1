import { tmpdir } from 'node:os';
import { execute } from '../run/execute';

export interface Symbols {
  defines: string[];
  needs: string[];
}

const batch = 500;

/** The global symbols of each object that `nm` can read. Those of C++ are left out, as Fortran cannot name them. */
export async function readSymbols(objects: string[]): Promise<Map<string, Symbols>> {
  const symbols = new Map<string, Symbols>();
  for (let at = 0; at < objects.length; at += batch) {
    const { stdout } = await execute('nm', ['-A', '-P', '-g', ...objects.slice(at, at + batch)], { cwd: tmpdir() });
    for (const [, object, spelled, type] of stdout.toString().matchAll(/^(.*): (\S+) (\w)\b/gm)) {
      const name = process.platform === 'darwin' ? spelled.replace(/^_/, '') : spelled;
      const entry = symbols.get(object) ?? { defines: [], needs: [] };
      symbols.set(object, entry);
      if (!/^_Z|^_GLOBAL_|\./.test(name)) (/[Uwv]/.test(type) ? entry.needs : entry.defines).push(name);
    }
  }
  return symbols;
}
