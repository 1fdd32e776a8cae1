import { posix } from 'node:path';
import { parse } from 'smol-toml';
import { MakeVariables } from './make-variables';
import { ConfiguredMakefile } from './makefile';
import { looseWords, type Tree } from './tree';
import { explore, type Found, type Outcome } from './worlds';

/** R compiles every source beside a Makevars, and those in the folders below that it lists. */
export function readMakevars(tree: Tree): Outcome[][] {
  return tree.named(/^Makevars(\.\w+)?$/).map((path) =>
    explore((world) => {
      const folder = posix.dirname(path);
      const makefile = new ConfiguredMakefile(tree, world, new MakeVariables(tree, folder));
      makefile.read(path);
      const { variables, files } = makefile;
      for (const name of ['SHLIB_OPENMP_FFLAGS', 'SHLIB_OPENMP_CFLAGS']) variables.assign(name, '?=', '-fopenmp');
      const compiles = tree.sourcesUnder(folder).map((source): Found => {
        const own = /\d\d$/.test(source) && variables.written('PKG_FCFLAGS') ? 'PKG_FCFLAGS' : 'PKG_FFLAGS';
        const text = `${/\.F\w*$/.test(source) ? variables.get('PKG_CPPFLAGS') : ''} ${variables.get(own)}`;
        return { source, words: tree.flags(folder, looseWords(text)), files };
      });
      return { compiles, links: [] };
    }),
  );
}

interface FpmManifest {
  fortran?: { 'source-form'?: unknown };
  library?: { 'include-dir'?: unknown };
  preprocess?: { cpp?: { macros?: unknown } };
  dependencies?: { openmp?: unknown };
}

const texts = (value: unknown): string[] => [value].flat().filter((each) => typeof each === 'string');

export function readFpm(tree: Tree): Outcome[][] {
  return tree.named(/^fpm\.toml$/).flatMap((path) => {
    let manifest: FpmManifest;
    try {
      manifest = parse(tree.text(path) ?? '');
    } catch {
      // fpm could not build from it either.
      return [];
    }
    const { fortran, library, preprocess, dependencies } = manifest;
    const folder = posix.dirname(path);
    const words = tree.flags(folder, [
      ...(fortran?.['source-form'] === 'fixed' ? ['-ffixed-form'] : []),
      ...texts(library?.['include-dir'] ?? 'include').map((name) => `-I${name}`),
      ...(preprocess?.cpp ? ['-cpp', ...texts(preprocess.cpp.macros).map((macro) => `-D${macro}`)] : []),
      ...(dependencies?.openmp ? ['-fopenmp'] : []),
    ]);
    const files = new Set([path]);
    return [[{ compiles: tree.sourcesUnder(folder).map((source) => ({ source, words, files, isGuess: true })) }]];
  });
}

const stringsIn = (code: string): string[] =>
  [...code.matchAll(/"([^"\n]*)"|'([^'\n]*)'/g)].map((match) => match[1] ?? match[2]);

/** Reads each extension of numpy.distutils. Flags that the script works out are left to be found as strays. */
export function readSetupPy(tree: Tree): Outcome[][] {
  return tree.named(/^setup\.py$/).map((path) => {
    const folder = posix.dirname(path);
    const code = (tree.text(path) ?? '').replace(/^\s*#.*/gm, '');
    const list = String.raw`\[[^\]]*\]`;
    const valuesOf = (expression: string): string[] =>
      stringsIn(
        expression.replace(/"[^"\n]*"|'[^'\n]*'|\b[A-Za-z_]\w*/g, (word) =>
          /^\w/.test(word) ? (new RegExp(`^${word}\\s*=\\s*(${list})`, 'm').exec(code)?.[1] ?? '') : word,
        ),
      );
    const calls = code.matchAll(/\b(?:Extension|add_extension|add_library)\s*\(((?:[^()]|\([^()]*\))*)\)/g);
    const compiles = [...calls].flatMap(([, args]) => {
      const option = (name: string): string[] =>
        valuesOf(new RegExp(`\\b${name}\\s*=\\s*((?:${list}|[\\w\\s+])+)`).exec(args)?.[1] ?? '');
      const names = valuesOf(args.replace(/\b\w+\s*=(?!=)/g, '')).flatMap((name) =>
        name.includes('*') ? tree.glob(folder, name) : name,
      );
      return names.flatMap((name): Found[] => {
        const source = tree.source(folder, name);
        if (source === undefined) return [];
        const given = option(/\d\d$/.test(source) ? 'extra_f90_compile_args' : 'extra_f77_compile_args');
        const words = tree.flags(folder, [
          ...given.flatMap(looseWords),
          ...option('include_dirs').map((each) => `-I${each}`),
        ]);
        return [{ source, words, files: new Set([path]) }];
      });
    });
    return [{ compiles, links: [] }];
  });
}
