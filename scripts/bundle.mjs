// Bundles the program, its worker and the library into dist/, with every dependency inside.
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { buildViewer } from '../packages/report/viewer/build.cjs';
import { licenseNotices } from './lib/licenses.mjs';
import { root } from './lib/shell.mjs';

/** The HTML report's script is built here, once, so that the program does not need esbuild. */
const builtViewer = {
  name: 'built-viewer',
  setup: ({ onLoad }) =>
    onLoad({ filter: /viewer.build\.cjs$/ }, () => ({
      contents: `exports.buildViewer = () => (${JSON.stringify(buildViewer())});`,
    })),
};

const shared = {
  plugins: [builtViewer],
  absWorkingDir: root,
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  // One CommonJS file starts fastest. What is behind an `import()` is still run only when it is needed.
  format: 'cjs',
  define: { 'import.meta.url': 'bundleUrl' },
  alias: { 'string-width': './scripts/lib/ascii-width.cjs' },
  metafile: true,
  write: false,
  logLevel: 'warning',
};
const prelude = `'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href;`;

const results = await Promise.all([
  build({
    ...shared,
    entryPoints: { fortlift: 'packages/cli/src/main.ts' },
    banner: { js: `#!/usr/bin/env node\n${prelude}` },
  }),
  build({
    ...shared,
    entryPoints: { worker: 'packages/cli/src/worker.ts', index: 'packages/cli/src/api.ts' },
    banner: { js: prelude },
  }),
]);
mkdirSync(path.join(root, 'dist'), { recursive: true });
for (const { path: file, contents } of results.flatMap(({ outputFiles }) => outputFiles)) {
  // In one step, because the packaging test bundles while other tests run the program.
  writeFileSync(`${file}.${process.pid}`, contents, { mode: file.endsWith('fortlift.js') ? 0o777 : 0o666 });
  renameSync(`${file}.${process.pid}`, file);
}
const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
writeFileSync(path.join(root, 'dist/licenses.txt'), licenseNotices(inputs));
