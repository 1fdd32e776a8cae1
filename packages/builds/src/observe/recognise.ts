import { existsSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { readTextIfPresent } from '@fortlift/engine';
import { quote } from 'shlex';

/** How a project is built and tested: shell commands, run at the root of a copy of it. */
export interface KnownBuild {
  system: 'R' | 'Python' | 'CMake' | 'Meson' | 'Autotools' | 'Make' | 'fpm';
  build: string;
  /** Its own tests, to be run after `build`, where it has any. */
  test?: string;
}

/** The folder in which the builds that want one are made. It exists only in the copy. */
const out = '_fortlift_build';

class Folder {
  readonly names: string[];

  constructor(readonly path: string) {
    this.names = readdirSync(path).sort();
  }

  has(name: string): boolean {
    return existsSync(join(this.path, name));
  }

  /** The text of those of the files that exist. */
  text(...names: string[]): string {
    return names.map((name) => readTextIfPresent(join(this.path, name)) ?? '').join('\n');
  }
}

function rPackage(folder: Folder): KnownBuild | undefined {
  if (!folder.has('src') || !/^Package:/m.test(folder.text('DESCRIPTION'))) return undefined;
  const hasTests = folder.has('tests') && new Folder(join(folder.path, 'tests')).names.some((n) => /\.R$/i.test(n));
  const each = 'for t in *.[Rr]; do Rscript "$t" || exit; done';
  return {
    system: 'R',
    build: `mkdir -p ${out} && R CMD INSTALL --preclean --no-docs --library=${out} .`,
    test: hasTests ? `export R_LIBS="$PWD/${out}" && cd tests && ${each}` : undefined,
  };
}

function pythonPackage(folder: Folder): KnownBuild | undefined {
  const compiles = /Extension|add_library|f2py|gfortran|mesonpy|scikit.build|skbuild/i;
  if (!compiles.test(folder.text('setup.py', 'pyproject.toml'))) return undefined;
  const usesBackend = !folder.has('setup.py') || /mesonpy|scikit_build_core/.test(folder.text('pyproject.toml'));
  // Nothing is downloaded, and nothing is installed outside the copy.
  const build = usesBackend
    ? `python3 -m pip install --no-build-isolation --no-deps --no-index --target ${out} .`
    : `python3 setup.py build --force --build-lib ${out}`;
  const tests = ['tests', 'test'].find((name) => folder.has(name));
  // From the build folder, or Python would import the package's sources, which lack the compiled part.
  return { system: 'Python', build, test: tests && `cd ${out} && python3 -m pytest -q ../${tests}` };
}

function cmake(folder: Folder): KnownBuild | undefined {
  const text = folder.text('CMakeLists.txt');
  if (!/^\s*project\s*\(/im.test(text)) return undefined;
  const hasTests = /^\s*(enable_testing|add_test|include\s*\(\s*CTest)\b/im.test(text);
  return {
    system: 'CMake',
    build: `cmake -S . -B ${out} && cmake --build ${out}`,
    test: hasTests ? `cd ${out} && ctest --output-on-failure` : undefined,
  };
}

function meson(folder: Folder): KnownBuild | undefined {
  const text = folder.text('meson.build');
  if (!/^\s*project\s*\(/m.test(text)) return undefined;
  const hasTests = /^\s*(test\s*\(|subdir\s*\(\s*'tests?')/m.test(text);
  return {
    system: 'Meson',
    build: `meson setup ${out} && meson compile -C ${out}`,
    test: hasTests ? `meson test -C ${out}` : undefined,
  };
}

function testTarget(makefile: string): string | undefined {
  const target = ['check', 'test', 'tests'].find((name) =>
    new RegExp(`^([\\w-]+[ \\t]+)*${name}([ \\t]+[\\w-]+)*[ \\t]*:(?!=)`, 'm').test(makefile),
  );
  return target && `make ${target}`;
}

function autotools(folder: Folder): KnownBuild | undefined {
  const isAutoconf = folder.has('configure.ac') || folder.has('configure.in');
  if (!isAutoconf && !(folder.has('configure') && folder.has('Makefile.in'))) return undefined;
  return {
    system: 'Autotools',
    build: `${folder.has('configure') ? '' : 'autoreconf -fi && '}./configure && make`,
    test: folder.has('Makefile.am') ? 'make check' : testTarget(folder.text('Makefile.in')),
  };
}

function make(folder: Folder): KnownBuild | undefined {
  const name = ['GNUmakefile', 'makefile', 'Makefile'].find((each) => folder.names.includes(each));
  const text = folder.text(name ?? 'Makefile');
  if (!name || /generated (by|from).*(automake|configure|Makefiles" Generator)/i.test(text)) return undefined;
  return { system: 'Make', build: 'make', test: testTarget(text) };
}

function fpm(folder: Folder): KnownBuild | undefined {
  if (!folder.has('fpm.toml')) return undefined;
  const hasTests = folder.has('test') || folder.text('fpm.toml').includes('[[test]]');
  return { system: 'fpm', build: 'fpm build', test: hasTests ? 'fpm test' : undefined };
}

function buildsIn(folder: Folder): KnownBuild[] {
  return [rPackage, pythonPackage, cmake, meson, autotools, make, fpm].flatMap((kind) => kind(folder) ?? []);
}

/** The builds that a project has, the likeliest first. It reads files, and runs nothing. */
export function recogniseBuilds(root: string): KnownBuild[] {
  const atRoot = buildsIn(new Folder(root));
  if (atRoot.length > 0) return atRoot;
  const inside = (folder: string): string[] =>
    readdirSync(join(root, folder), { withFileTypes: true })
      .flatMap((entry) => (entry.isDirectory() && !entry.name.startsWith('.') ? posix.join(folder, entry.name) : []))
      .sort();
  const usual = inside('.').filter((name) => /^(src|sources?|build|bin|code|fortran)$/i.test(name));
  const built = usual.filter((name) => buildsIn(new Folder(join(root, name))).length > 0);
  // A Python package that compiles on first use keeps its build beside its modules, in src/NAME.
  return (built.length > 0 ? built : usual.flatMap(inside)).flatMap((name) =>
    buildsIn(new Folder(join(root, name))).map(({ system, build, test }) => ({
      system,
      build: `cd ${quote(name)} && ${build}`,
      test: test && `cd ${quote(name)} && ${test}`,
    })),
  );
}
