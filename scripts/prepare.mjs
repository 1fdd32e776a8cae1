// Makes all that the package ships. npm runs this before `npm pack`, and when it installs from a git URL.
import { existsSync, mkdirSync, realpathSync, unlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { installDependencies, root, run } from './lib/shell.mjs';

installDependencies();
run(process.execPath, ['scripts/bundle.mjs']);

// npm also runs this after an install in the checkout itself, where nobody needs the slow step below.
const { npm_command: command, INIT_CWD: startedIn = '' } = process.env;
if (['install', 'ci'].includes(command) && !path.relative(root, startedIn).startsWith('..')) process.exit();

const { generateDtsBundle } = await import('dts-bundle-generator');
const [declarations] = generateDtsBundle(
  [{ filePath: path.join(root, 'packages/cli/src/api.ts'), output: { noBanner: true, exportReferencedTypes: false } }],
  { preferredConfigPath: path.join(root, 'tsconfig.json') },
);
writeFileSync(path.join(root, 'dist/index.d.ts'), declarations);

// To prepare `npm install --global GIT_URL`, npm links its temporary clone in where the package belongs, unpacks
// through that link, and deletes the clone. With a real folder there, the package survives.
const { npm_config_global_prefix: prefix, npm_config_cache: cache } = process.env;
if (prefix && cache && existsSync(cache) && root.startsWith(realpathSync(cache) + path.sep)) {
  const installed = path.join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'fortlift');
  if (existsSync(installed) && realpathSync(installed) === root) {
    unlinkSync(installed);
    mkdirSync(installed);
  }
}
