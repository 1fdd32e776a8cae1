import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SourceGraph } from '@fortlift/builds';
import { type Plan, splitWords } from '@fortlift/engine';
import type { Tree } from '@fortlift/verify';
import { makeTree } from '../../engine/test/trees';

export const repository = join(__dirname, '../../..');
export const counts = ['common', 'external', 'implicit', 'nointent', 'goto'];
const checks = ['same', 'strict', 'modern', 'stable', 'comments'];

/**
 * Each folder of corpus/ is one program. It may hold stdin.txt, flags.txt for the compiler, options.txt for fortlift,
 * and expect.txt: the checks that hold and the counts that reach zero, where not all do.
 */
export const corpus = readdirSync(join(repository, 'corpus'), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => {
    const folder = join(repository, 'corpus', name);
    const read = (file) => (existsSync(join(folder, file)) ? readFileSync(join(folder, file)) : undefined);
    const words = (file) => splitWords(String(read(file) ?? '').replace(/(^|\s)#.*/g, ''));
    const expected = read('expect.txt') ? words('expect.txt') : [...checks, ...counts];
    const unknown = expected.find((word) => ![...checks, ...counts].includes(word));
    if (unknown) throw new Error(`${name}/expect.txt: unknown check "${unknown}"`);
    const options = asOptions(words('options.txt'));
    return { name, folder, expected, options, flags: words('flags.txt'), stdin: read('stdin.txt') };
  });

/** Flags as `loadProject` takes them. */
function asOptions(words: string[]) {
  const options: Record<string, any> = {};
  const lists = { I: 'includeDirs', D: 'define', U: 'undefine' };
  const rest = words.flatMap(
    (word, n) => (words[n - 1] !== '--fflags' && /^(--[\w-]+(?==)|-[IDU])=?(.+)/.exec(word)?.slice(1)) || word,
  );
  while (rest.length > 0) {
    const flag = rest.shift()!.replace(/^-+/, '');
    const key = lists[flag] ?? flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    if (key === 'externalWrappers') options[key] = true;
    else if (key === 'fixedLineLength') options[key] = Number(rest.shift()) || 0;
    else if (key === 'fflags' || key === 'form') options[key] = rest.shift();
    else options[key] = [...(options[key] ?? []), ...rest.shift()!.split(',')];
  }
  return options;
}

export function treeOf(root: string, sources: Plan['sources']['after']): Tree {
  const files = readdirSync(root, { recursive: true }) as string[];
  return { root, sources, cFiles: files.filter((path) => /\.[ch]$/.test(path)) };
}

/** What gfortran says of a tree: its complaints, and how many legacy constructs are in its own symbol tables. */
export async function askCompiler({ root, sources }: Tree, flags: string[]) {
  const graph = new SourceGraph(sources);
  const order = graph.compileOrder(sources.map(({ path }) => path));
  const folders = new Set(sources.flatMap(({ includes }) => includes.map((path) => `-I${join(root, dirname(path))}`)));
  const args = [
    ...flags,
    ...folders,
    '-fsyntax-only',
    '-fdump-fortran-original',
    ...order.map((path) => join(root, path)),
  ];
  const options = { cwd: makeTree(), env: { ...process.env, LC_ALL: 'C' }, maxBuffer: 1 << 28 };
  const { failed, dump, said } = await new Promise<any>((resolve) =>
    execFile('gfortran', args, options, (error, dump, said) => resolve({ failed: error, dump, said })),
  );
  const own = (dump.match(/^ +attributes: .*/gm) ?? []).filter((line) => !line.includes('USE-ASSOC'));
  const units = dump.split(/^Namespace:/m).slice(1);
  const left = {
    common: dump.match(/^ +common: /gm)?.length ?? 0,
    external: units.filter((unit) => !/^ {4}attributes: \((PROGRAM|MODULE(?!.*USE-ASSOC))/m.test(unit)).length,
    implicit: own.filter((line) => line.includes('IMPLICIT-TYPE')).length,
    nointent: own.filter((line) => /\(VARIABLE.* DUMMY(?!\()/.test(line) && !line.includes('VALUE')).length,
    goto: dump.match(/^[\d ]+GOTO /gm)?.length ?? 0,
  };
  const errors = failed ? said || String(failed) : '';
  return { errors, obsolescent: said.match(/^.*(obsolescent|deleted feature).*$/gim) ?? [], left };
}

/** The whole-line comments of the files that a plan replaces which are in none of the files that it writes. */
export function lostComments({ changes }: Plan) {
  const squeeze = (text: string) => text.replace(/[\s!]/g, '');
  const decode = (version) => (version ? Buffer.from(version.bytes).toString('latin1') : '');
  const written = squeeze(changes.map(({ after }) => decode(after)).join(''));
  return changes.flatMap(({ before, codemods }) => {
    if (codemods.includes('build')) return [];
    const isFixed = codemods.includes('free-form') || /\.(f|for|ftn|f77)$/i.test(before?.path ?? '');
    const comments = [...decode(before).matchAll(isFixed ? /^[c*!]([^$\r\n].{0,70})/gim : /^ *!([^$\r\n].*)/gm)];
    return comments.map((match) => match[1]).filter((text) => !written.includes(squeeze(text).replace(/^[c*]+/i, '')));
  });
}
