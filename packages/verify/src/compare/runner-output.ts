import { isBuildProduct } from '../trials/build-products';
import type { Observation } from '../trials/observe';

/** What a test runner keeps for itself. Its log of what the tests printed is not among these. */
const bookkeeping =
  /(^|\/)(Testing\/(?!Temporary\/LastTest\.log$)|meson-logs\/(?!testlog\.txt$)|\.pytest_cache\/|build\/(cache\.toml|compile_commands\.json)$)/;

/** The timings of CTest, Meson and pytest. They come from the runner's clock, and are often equal by chance. */
const runnerTimes = new RegExp(
  [
    /(?<=^ *\d+\/\d+ Test +#\d+: .*?) +[\d.]+ sec$/,
    /(?<=^(?:Total Test time \(real\)|Test time) = ) *[\d.]+ sec$|(?<== ) *[\d.]+ sec(?=\*proc)/,
    /(?<=^(?:(?:Start|End) testing|".*" (?:start time|end time|time elapsed)|start time|duration|Inherited environment): ).*/,
    /(?<=^Log of Meson test suite run on ).*|(?<=MALLOC_PERTURB_=)\d+/,
    /(?<=^ *\d+\/\d+ .* (?:OK|FAIL|SKIP|EXPECTEDFAIL)) +[\d.]+s/,
    /(?<=^[= ]*\d+ (?:passed|failed)\b.* in )[\d.]+s/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gm',
);
const runnerMarks = ['Total Test time', 'Start testing:', 'Log of Meson', 'Full log written', ' passed', ' failed'];

/** Commands and progress, which name the sources and so cannot stay the same. A line with a real number in it is none. */
const buildLine =
  /^(?:(?!.*[\s=][-+]?\d*\.\d).*\w\.(?:f(?:or|pp|tn|\d\d)?|l?o|mod|l?a)\b|\[ *\d+(?:%|\/\d+)\] |g?make(?:\[\d+\])?: |ninja: |Scanning dependencies|Consolidate compiler|Project is up to date).*\n?/gim;

const without = (bytes: Buffer, pattern: RegExp): Buffer =>
  Buffer.from(bytes.toString('latin1').replace(pattern, ''), 'latin1');

/** What is left of a run without the doings of build tools and test runners, and which of those were there. */
export function withoutRunners(run: Observation, alsoBuilds: boolean): { run: Observation; leftOut: string[] } {
  let hasTimes = false;
  const untimed = (bytes: Buffer): Buffer => {
    const kept = runnerMarks.some((mark) => bytes.includes(mark)) ? without(bytes, runnerTimes) : bytes;
    hasTimes ||= kept.length < bytes.length;
    return kept;
  };
  const stdout = untimed(alsoBuilds ? without(run.stdout, buildLine) : run.stdout);
  const files: Observation['files'] = new Map();
  for (const [path, content] of run.files)
    if (!isBuildProduct(path, content) && !bookkeeping.test(path)) files.set(path, content && untimed(content));
  const leftOut = [
    ...(alsoBuilds ? ['what it builds, and the lines that name a source or an object'] : []),
    ...(hasTimes ? ["the test runner's own timings"] : []),
  ];
  return { run: { ...run, stdout, files }, leftOut };
}
