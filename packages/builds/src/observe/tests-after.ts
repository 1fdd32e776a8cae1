import { recogniseBuilds } from './recognise';

const word = String.raw`((?:[^\s;&|"']|"[^"]*"|'[^']*')+)`;
const after = (start: string, command: string): string | undefined => new RegExp(start + word).exec(command)?.[1];

/** The command that runs a project's own tests once it has been built with `build`, which may be the user's own. */
export function testsAfter(root: string, build: string): string | undefined {
  const known = recogniseBuilds(root).filter(({ test }) => test !== undefined);
  const has = (system: string): boolean => known.some((each) => each.system === system);
  const same = known.find((each) => each.build === build);
  if (same) return same.test;

  const lastFolder = [...build.matchAll(new RegExp(String.raw`\bcd ${word}`, 'g'))].at(-1)?.[1];
  const within = (folder: string | undefined, command: string): string =>
    folder ? `cd ${folder} && ${command}` : command;
  if (/\bcmake\b/.test(build))
    return has('CMake')
      ? within(lastFolder ?? after(String.raw`\bcmake .*?-B ?`, build), 'ctest --output-on-failure')
      : undefined;
  if (/\bmeson\b/.test(build))
    return has('Meson')
      ? within(lastFolder ?? after(String.raw`\b(?:ninja|meson compile) .*?-C ?`, build), 'meson test')
      : undefined;
  if (/\bfpm build\b/.test(build)) return has('fpm') ? build.replace('fpm build', 'fpm test') : undefined;

  // With the same variables, or make would build the tests with another compiler.
  const make = /\bmake\b((?:[^;&|"']|"[^"]*"|'[^']*')*)$/.exec(build)?.[1];
  const test = known.find(({ system }) => system === 'Make' || system === 'Autotools')?.test;
  const variables = make?.match(new RegExp(String.raw`(?<=\s)\w+=${word}?`, 'g')) ?? [];
  return make === undefined || test === undefined ? undefined : [test, ...variables].join(' ');
}
