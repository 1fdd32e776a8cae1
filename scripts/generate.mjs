// Writes the files that are derived from the sources. With --check, fails where one is stale, and writes nothing.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';
import { Project } from 'ts-morph';
import { apiListing } from './lib/api-listing.mjs';
import { codemodReference } from './lib/codemod-reference.mjs';
import { root, run, stop } from './lib/shell.mjs';

const checking = process.argv.includes('--check');
run(process.execPath, ['scripts/generate-walker.mjs', ...(checking ? ['--check'] : [])]);

const project = new Project({ tsConfigFilePath: path.join(root, 'tsconfig.json'), skipAddingFilesFromTsConfig: true });
const generated = new Map([...codemodReference(project), ...apiListing(project)]);

await import('./generate-walker.mjs');

const stale = [];
for (const [name, text] of generated) {
  const file = path.join(root, name);
  const formatted = await format(text, { ...(await resolveConfig(file)), filepath: file });
  if (existsSync(file) && readFileSync(file, 'utf8') === formatted) continue;
  stale.push(name);
  if (checking) continue;
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, formatted);
}
for (const page of readdirSync(path.join(root, 'docs/codemods'))) {
  if (generated.has(`docs/codemods/${page}`)) continue;
  stale.push(`docs/codemods/${page}`);
  if (!checking) rmSync(path.join(root, 'docs/codemods', page));
}

if (checking && stale.length > 0) stop(`Stale: ${stale.join(', ')}\nRun \`npm run generate\`, and commit the result.`);
for (const name of stale) console.log(`updated ${name}`);
