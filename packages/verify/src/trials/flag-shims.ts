import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { quote } from 'shlex';

const fortranCompiler = /^([\w.]+-)*(gfortran(-\d+)?|f77|f95)$/;
const cCompiler = /^([\w.]+-)*(cc|c\+\+|gcc|g\+\+)(-\d+)?$/;
/** What a link needs, also where a C compiler makes it. */
const linkFlag = /^(-fsanitize=|--coverage$)/;

/**
 * Puts scripts in front of the GNU compilers on the PATH, which add flags to those of any build, and gives the
 * variables that make a build find them.
 */
export function flagShims(folder: string, flags: string[]): Record<string, string> {
  const path = process.env.PATH ?? '';
  const [all, forLinks] = [flags, flags.filter((flag) => linkFlag.test(flag))].map((words) =>
    words.map(quote).join(' '),
  );
  const script = (name: string, program: string): string => {
    const run = `exec ${quote(program)} "$@"`;
    // A command without an output or a source only asks for the version or the like.
    const asIs = fortranCompiler.test(name)
      ? '-E|-print*|-dump*|--version|-V'
      : '-c|-S|-E|-M|-MM|-print*|-dump*|--version|-V';
    const added = fortranCompiler.test(name) ? all : forLinks;
    return `#!/bin/sh\n[ $# -gt 1 ] || case $1 in -*|'') ${run};; esac\nfor word do case $word in ${asIs}) ${run};; esac; done\n${run} ${added}\n`;
  };
  mkdirSync(folder, { recursive: true });
  const shim = (program: string): string | undefined => {
    const name = basename(program);
    if (!fortranCompiler.test(name) && !cCompiler.test(name)) return undefined;
    if (!existsSync(join(folder, name))) writeFileSync(join(folder, name), script(name, program), { mode: 0o755 });
    return join(folder, name);
  };
  const env: Record<string, string> = { PATH: `${folder}${delimiter}${path}` };
  for (const variable of ['FC', 'F77', 'CC', 'CXX']) {
    const named = process.env[variable]?.startsWith('/') && shim(process.env[variable]);
    if (named) env[variable] = named;
  }
  for (const place of path.split(delimiter).filter((each) => existsSync(`${each}/.`)))
    for (const name of readdirSync(place)) shim(join(place, name));
  return env;
}
