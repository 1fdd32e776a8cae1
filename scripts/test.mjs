// Installs, builds and tests. Arguments go to jest.
import { installDependencies, run } from './lib/shell.mjs';
import { installSystemPrograms } from './lib/system-programs.mjs';

installSystemPrograms();
installDependencies();
run('npm', ['run', 'build']);
run(process.execPath, ['node_modules/jest/bin/jest.js', ...process.argv.slice(2)], { stdio: 'inherit' });
