import type { Codemod } from '@fortlift/engine';
import { freeForm } from '../free-form/free-form';
import { layout } from '../layout/layout';
import { convert, fixed } from '../shared/testing';

/** Converts a subroutine with this body, checks that the result is stable, and gives its statements as `a; b; c`. */
export async function convertBody(codemods: readonly Codemod[], ...lines: string[]) {
  const all = [...codemods, freeForm, layout];
  const converted = await convert(all, { 'a.f': fixed('SUBROUTINE S', ...lines, 'END') });
  expect((await convert(all, converted.files)).files).toEqual(converted.files);
  const statements = converted.text.trim().split('\n').slice(1, -1);
  return { ...converted, code: statements.map((line) => line.trim().replace(/ +/g, ' ')).join('; ') };
}
