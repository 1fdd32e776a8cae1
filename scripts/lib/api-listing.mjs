// The public API, listed so that any change to it shows in review.
import path from 'node:path';
import { Node } from 'ts-morph';
import { docComment, notice } from './codemod-reference.mjs';
import { root } from './shell.mjs';

const entry = 'packages/cli/src/api.ts';

export function apiListing(project) {
  const exported = [...project.addSourceFileAtPath(path.join(root, entry)).getExportedDeclarations()];
  const sections = exported
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([name, [declaration]]) => {
      const documented = Node.isVariableDeclaration(declaration) ? declaration.getVariableStatement() : declaration;
      return [`## ${name}`, docComment(documented), `\`\`\`ts\n${signature(declaration)}\n\`\`\``];
    });
  const introduction = 'All that the `fortlift` package exports. [extending.md](extending.md) shows it in use.';
  const text = [notice(entry), '# API reference', introduction, ...sections].filter(Boolean).join('\n\n');
  return new Map([['docs/api.md', text]]);
}

function signature(declaration) {
  if (Node.isVariableDeclaration(declaration)) {
    return `const ${declaration.getName()}: ${declaration.getTypeNodeOrThrow().getText()};`;
  }
  const text = declaration.getText().replace(/^export (async )?/, '');
  if (Node.isFunctionDeclaration(declaration)) return `${text.slice(0, -declaration.getBody().getWidth()).trim()};`;
  if (!Node.isClassDeclaration(declaration)) return text;
  const properties = declaration.getConstructors().flatMap((each) => each.getParameters());
  const members = properties.filter((each) => each.isParameterProperty()).map((each) => `${each.getText()};`);
  return `${text.slice(0, text.indexOf('{'))}{ ${members.join(' ')} }`;
}
