import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CODE_FEATURES, FLAG_FEATURES, FORM_FEATURES } from './generate/features';
import { generateProgram } from './generate/program';
import { printProgram } from './print/files';
import { shrink } from './run/shrink';
import { chooseTrial, CODEMODS, validate } from './run/trial';

const folder = mkdtempSync(join(tmpdir(), 'fortlift-fuzz-'));
afterAll(() => rmSync(folder, { recursive: true }));

const seeds = (count) => Array.from({ length: count }, (_, n) => n + 1);
const textOf = (files) => [...files.values()].join('');
const trialOf = (seed) => chooseTrial(generateProgram(seed));
const sourceOf = (seed) => textOf(printProgram(generateProgram(seed)));

test('a seed always gives the same program and trial, and another seed another program', () => {
  const sources = seeds(30).map(sourceOf);
  expect(seeds(30).map(sourceOf)).toEqual(sources);
  expect(new Set(sources).size).toBe(30);
  expect(seeds(30).map(trialOf)).toEqual(seeds(30).map(trialOf));
});

test('thirty seeds use every feature, and run every codemod with and without the rest', () => {
  const features = new Set(seeds(30).flatMap((seed) => [...generateProgram(seed).features]));
  expect(features).toEqual(new Set([...FORM_FEATURES, ...CODE_FEATURES, ...FLAG_FEATURES]));
  const subsets = seeds(30)
    .map((seed) => trialOf(seed).codemods)
    .filter((codemods) => codemods.length < CODEMODS.length);
  expect(subsets.length).toBeLessThanOrEqual(20);
  expect(new Set(subsets.flat())).toEqual(new Set(CODEMODS));
});

test.each(seeds(4))(
  'seed %i prints the same when checked and when optimised',
  (seed) => {
    const program = generateProgram(seed);
    expect(validate(program, printProgram(program), folder)).toBeUndefined();
  },
  60_000,
);

test('validation notices a variable that is read before it is set', () => {
  const files = new Map([['main.f', "      PRINT *, K\n      PRINT *, 'DONE'\n      END\n"]]);
  expect(validate({ ...generateProgram(1), features: new Set() }, files, folder)?.kind).toBe('generator');
}, 60_000);

test('shrinking keeps what fails, and leaves a valid program', async () => {
  const jumps = (text) => /^.{6}GO TO \(/m.test(text);
  const program = generateProgram(seeds(100).find((seed) => jumps(sourceOf(seed))));
  const { files, trial } = await shrink(
    program,
    { ...chooseTrial(program), codemods: CODEMODS },
    async (candidate) => jumps(textOf(candidate.files)) && candidate.trial.codemods.includes('goto'),
  );
  expect(trial.codemods).toEqual(['goto']);
  expect(jumps(textOf(files))).toBe(true);
  expect(textOf(files).length).toBeLessThan(sourceOf(program.seed).length / 4);
  expect(validate(program, files, folder)).toBeUndefined();
}, 60_000);
