import { closeSync, openSync, readSync } from 'node:fs';
import type { Observation } from './observe';

/** Objects, archives and programs of ELF, Mach-O and LLVM. */
const machineCode = /^(.ELF|\xcf\xfa\xed\xfe|!<arch>|!<thin>|BC\xc0\xde)/;
const moduleFile = /^(\x1f\x8b|GFORTRAN|(\xef\xbb\xbf)?!mod\$)/; // eslint-disable-line no-control-regex
const byName =
  /\.(obj|l[oa]|lai|dylib|exe|pyc|gc(da|no)|digest|o\.log)$|(^|\/)((CMakeFiles|meson-private|\.deps|\.libs)\/|\.ninja_|\.dirstamp$)/;

const headOf = (content?: Buffer | null): string => content?.toString('latin1', 0, 8) ?? '';

/** By content where it can be: `crust.mod` may be a model of the earth. */
export function isBuildProduct(path: string, content?: Buffer | null): boolean {
  if (content === null) return byName.test(path) || /\.([oa]|s?mod|so)$/.test(path);
  return (
    byName.test(path) ||
    machineCode.test(headOf(content)) ||
    (/\.s?mod$/.test(path) && moduleFile.test(headOf(content)))
  );
}

/** Whether a command built something as it ran, as `make test` does. */
export function builds({ files }: Observation): boolean {
  return [...files.values()].some((content) => machineCode.test(headOf(content)));
}

/** Enough of a file for `isBuildProduct`. */
export function readHead(file: string): Buffer {
  const [head, handle] = [Buffer.alloc(8), openSync(file, 'r')];
  try {
    return head.subarray(0, readSync(handle, head));
  } finally {
    closeSync(handle);
  }
}

/** Whether a build product is what the build is for, and no step on the way. */
export function isLinked(path: string, head: Buffer): boolean {
  return machineCode.test(headOf(head)) && !/\.(o|obj)$/.test(path) && !byName.test(path.replace(/\.(exe|dylib)$/, ''));
}

export const compilerError = /^(Fatal )?Error: |undefined reference to|No rule to make target/m;
