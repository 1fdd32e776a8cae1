// Installs, builds, and shows the diff of a corpus program. Arguments replace that program.
import { installDependencies, run } from './lib/shell.mjs';

const given = process.argv.slice(2);
installDependencies();
run(process.execPath, ['scripts/bundle.mjs']);
run(process.execPath, ['dist/fortlift.js', 'diff', ...(given.length > 0 ? given : ['corpus/falling-bodies'])], {
  stdio: 'inherit',
});
