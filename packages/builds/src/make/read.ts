import { posix } from 'node:path';
import type { BuildFile, BuildFiles } from '../build-file';
import type { Moves } from '../moves';
import { dependenciesHeading, MakeModel } from './model';
import { impliedByR, makevarsOf } from './r-package';

const makefileName =
  /^(GNUmakefile|[Mm]akefile|MAKEFILE)([._-](?!(am|bak|orig)$)[^~]*)?$|\.(mk|mak|make)$|^[Mm]ake\.(inc|def)/;
const generated = /^# (CMAKE generated|.*generated (by (automake|configure)|from \S+ by configure))/im;

/** The Makefiles that no other includes, as they are before the plan. */
export function readMakefiles(files: BuildFiles, moves: Moves): MakeModel[] {
  const isProduct = ({ path, folder, text }: BuildFile): boolean =>
    generated.test(text) ||
    text.startsWith(dependenciesHeading) ||
    (files.isIgnored(path) && ['Makefile.in', 'CMakeLists.txt'].some((name) => files.has(posix.join(folder, name))));
  const read = (file: BuildFile, implied?: BuildFile): MakeModel =>
    new MakeModel(file, files, moves.filesBefore, moves.before, implied);
  const first = [
    ...files.named(makefileName).flatMap((file) => (isProduct(file) ? [] : read(file))),
    ...makevarsOf(files, moves).map((file) => read(file, impliedByR(file))),
  ];
  const includes = (outer: MakeModel, inner: MakeModel): boolean =>
    outer.parsed.has(inner.root) && !inner.parsed.has(outer.root);
  return first.filter((model) => !first.some((other) => includes(other, model)));
}
