// Bundles the program, its worker and the library into dist/, with every dependency inside.
import { chmodSync } from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

const root = path.join(import.meta.dirname, '..');

const shared = {
  absWorkingDir: root,
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  // One CommonJS file starts fastest. What is behind an `import()` is still run only when it is needed.
  format: 'cjs',
  define: { 'import.meta.url': 'bundleUrl' },
  logLevel: 'warning',
};
const prelude = `'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href;`;

await Promise.all([
  build({
    ...shared,
    entryPoints: { fortlift: 'packages/cli/src/main.ts' },
    banner: { js: `#!/usr/bin/env node\n${prelude}` },
  }),
  build({ ...shared, entryPoints: { worker: 'packages/cli/src/worker.ts' }, banner: { js: prelude } }),
]);
chmodSync(path.join(root, 'dist/fortlift.js'), 0o755);
