import { attempt, stop } from './shell.mjs';

/** What the tests run. A package has the program's name unless another is given, for all managers or for one. */
const programs = [
  { name: 'gfortran', dnf: 'gcc-gfortran', pacman: 'gcc-fortran', zypper: 'gcc-fortran', brew: 'gcc' },
  { name: 'gcc' },
  { name: 'git' },
  { name: 'make' },
  { name: 'cmake' },
  { name: 'meson' },
  { name: 'automake' },
  {
    name: 'R',
    'apt-get': 'r-base-dev',
    dnf: 'R-core-devel',
    pacman: 'r',
    zypper: 'R-base-devel',
    apk: 'R-dev',
    brew: 'r',
  },
  { name: 'ninja', 'apt-get': 'ninja-build', dnf: 'ninja-build' },
  { name: 'dot', package: 'graphviz' },
  { name: 'pre-commit' },
  { name: 'python3' },
  {
    name: 'mpif90',
    'apt-get': 'libopenmpi-dev',
    dnf: 'openmpi-devel',
    zypper: 'openmpi-devel',
    apk: 'openmpi-dev',
    pacman: 'openmpi',
    brew: 'open-mpi',
  },
  {
    name: 'f2py',
    aliases: ['f2py3'],
    'apt-get': 'python3-numpy python3-dev python3-setuptools',
    dnf: 'python3-numpy-f2py python3-devel python3-setuptools',
    zypper: 'python3-numpy-devel',
    apk: 'py3-numpy-f2py python3-dev',
    pacman: 'python-numpy',
    brew: 'numpy',
  },
  { name: 'chromium', aliases: ['chromium-browser', 'google-chrome'] },
];

const managers = {
  'apt-get': (names) => `apt-get update && apt-get install -y --no-install-recommends ${names}`,
  dnf: (names) => `dnf install -y ${names}`,
  pacman: (names) => `pacman -S --needed --noconfirm ${names}`,
  zypper: (names) => `zypper --non-interactive install ${names}`,
  apk: (names) => `apk add ${names}`,
  brew: (names) => `brew install ${names}`,
};

const exists = (name) => attempt('/bin/sh', ['-c', `command -v ${name}`], { stdio: 'ignore' });
const findMissing = () => programs.filter(({ name, aliases = [] }) => ![name, ...aliases].some(exists));
const listed = (missing) => missing.map(({ name }) => name).join(', ');

/** Installs what is missing where we have the right to, and otherwise stops with the command to run. */
export function installSystemPrograms() {
  const missing = findMissing();
  if (missing.length === 0) return;
  console.error(`The tests need programs that are not installed: ${listed(missing)}.`);
  const manager = Object.keys(managers).find(exists);
  if (!manager) stop('Install them with your package manager, then run `npm test` again.');

  const command = managers[manager](
    [...new Set(missing.map((program) => program[manager] ?? program.package ?? program.name))].join(' '),
  );
  const needsRoot = manager !== 'brew' && process.getuid() !== 0;
  if (!needsRoot) {
    console.error(`Installing them: ${command}`);
    attempt('/bin/sh', ['-c', command], { env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } });
  }
  if (findMissing().length > 0) {
    stop(`Run this, then \`npm test\` again:\n  ${needsRoot ? `sudo sh -c '${command}'` : command}`);
  }
}
