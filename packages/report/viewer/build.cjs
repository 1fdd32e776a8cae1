// Bundles the script and style of the HTML report. Our own bundle holds the result in place of this file.
const { join } = require('node:path');
const { buildSync } = require('esbuild');

function bundle(entry) {
  const options = { entryPoints: [join(__dirname, entry)], bundle: true, minify: true, write: false, target: 'es2022' };
  return buildSync(options).outputFiles[0].text;
}

exports.buildViewer = () => ({ script: bundle('main.ts'), style: bundle('style.css') });
