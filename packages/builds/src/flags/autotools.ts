import { posix } from 'node:path';
import { MakeVariables, wordsIn } from './make-variables';
import { ConfiguredMakefile } from './makefile';
import { looseWords, type Tree } from './tree';
import { explore, type Found, type Outcome, type World } from './worlds';

/** The flags that configure.ac adds to variables. One that is not at its top level may or may not be added. */
function configured(text: string, world: World): Map<string, string> {
  const values = new Map<string, string>();
  const count = (line: string, pattern: RegExp): number => line.match(pattern)?.length ?? 0;
  let depth = 0;
  for (const [n, line] of text
    .replace(/(^|\s)(#|dnl\b).*/gm, '$1')
    .split('\n')
    .entries()) {
    const assignments = /\b(\w+)(\+?)=("[^"]*"|'[^']*'|[^\s;\])]*)|AC_SUBST\(\[?(\w+)\]?,\s*\[?([^\])]*)/g;
    for (const { 1: plain, 2: plus, 3: given, 4: substituted, 5: second, index } of line.matchAll(assignments)) {
      const name = plain ?? substituted;
      const value = (given ?? second)
        .replace(/["']/g, '')
        .replace(/\$\{?(\w+)\}?/g, (_, other: string) => values.get(other) ?? '');
      const isCertain = depth <= 0 && /^[\s:${]*$/.test(line.slice(0, index));
      if (!/(^|\s)-/.test(value) || !(isCertain || world.holds(`line ${n}`, false))) continue;
      values.set(name, plus ? `${values.get(name) ?? ''} ${value}` : value);
    }
    depth += count(line, /\[|(^|[\s;[])(if|case)\s/g) - count(line, /\]|\b(fi|esac)\b/g);
  }
  return values;
}

function compilesOf(tree: Tree, makefile: ConfiguredMakefile, settings: Map<string, string>): Found[] {
  const { variables, files } = makefile;
  const { folder } = variables;
  const get = (name: string): string =>
    variables.get(name).replace(/@(\w+)@/g, (_, key: string) => settings.get(key) ?? '');
  return variables.names.flatMap((name) => {
    const target = /^(?:(?:nodist|dist|EXTRA)_)*(\w+)_SOURCES$/.exec(name)?.[1];
    return (target ? wordsIn(get(name)) : []).flatMap((word) => {
      const source = tree.source(folder, word);
      if (source === undefined) return [];
      const kinds = [...(/\.F\w*$/.test(source) ? ['CPPFLAGS'] : []), /\d\d$/.test(source) ? 'FCFLAGS' : 'FFLAGS'];
      const own = (kind: string): string =>
        variables.written(`${target}_${kind}`) === undefined ? `AM_${kind}` : `${target}_${kind}`;
      const text = kinds.map((kind) => `${get(own(kind))} ${get(kind)}`).join(' ');
      return { source, words: tree.flags(folder, looseWords(text)), files };
    });
  });
}

export function readAutomake(tree: Tree): Outcome[][] {
  const configures = tree.named(/^configure\.(ac|in)$/);
  const homeOf = (path: string): string | undefined =>
    configures
      .filter((file) => `./${path}`.startsWith(`./${file.replace(/[^/]*$/, '')}`))
      .sort((a, b) => b.length - a.length)[0];
  return configures.map((configure) => {
    const top = tree.absolute(posix.dirname(configure));
    const makefiles = tree.named(/^Makefile\.am$/).filter((path) => homeOf(path) === configure);
    return explore((world) => {
      const settings = configured(tree.text(configure) ?? '', world);
      const compiles = makefiles.flatMap((path) => {
        const variables = new MakeVariables(tree, posix.dirname(path));
        const folders = { srcdir: '.', builddir: '.', top_srcdir: top, top_builddir: top, abs_top_srcdir: top };
        for (const [name, value] of [...settings, ...Object.entries(folders)]) variables.assign(name, '=', value);
        const makefile = new ConfiguredMakefile(tree, world, variables);
        makefile.read(path);
        makefile.files.add(configure);
        return compilesOf(tree, makefile, settings);
      });
      return { compiles };
    });
  });
}
