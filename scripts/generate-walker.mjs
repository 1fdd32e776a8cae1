// Writes the function that lists the children of a syntax node, from the node types.
import { readFileSync, writeFileSync } from 'node:fs';
import process from 'node:process';
import { fileURLToPath, URL } from 'node:url';
import { Project } from 'ts-morph';

const folder = fileURLToPath(new URL('../packages/syntax/src/nodes/', import.meta.url));
const target = `${folder}children.generated.ts`;

const members = (type) => (type.isUnion() ? type.getUnionTypes() : [type]);

function render() {
  const project = new Project({ compilerOptions: { strict: true } });
  const alias = project.addSourceFileAtPath(`${folder}index.ts`).getTypeAliasOrThrow('Node');
  const nodes = members(alias.getType());
  const isNode = (type) => members(type.getNonNullableType()).every((member) => nodes.includes(member));
  const cases = nodes.flatMap((node) => {
    const steps = node
      .getProperties()
      .reverse()
      .flatMap((property) => {
        const type = property.getTypeAtLocation(alias);
        const present = type.getNonNullableType();
        const field = `node.${property.getName()}`;
        const guard = type.isNullable() ? `if (${field}) ` : '';
        if (present.isArray())
          return isNode(present.getArrayElementType()) ? [`${guard}pushAll(${field}, stack);`] : [];
        return isNode(type) ? [`${guard}stack.push(${field});`] : [];
      });
    if (steps.length === 0) return [];
    const kinds = members(node.getPropertyOrThrow('kind').getTypeAtLocation(alias));
    const labels = kinds.map((kind) => `    case '${kind.getLiteralValue()}':`).sort();
    return [[...labels, ...[...steps, 'break;'].map((step) => `      ${step}`)].join('\n')];
  });
  return `// Generated from the node types by scripts/generate-walker.mjs. Do not edit.
import type { Node } from './index';

function pushAll(nodes: readonly Node[], stack: Node[]): void {
  for (let index = nodes.length - 1; index >= 0; index--) stack.push(nodes[index]);
}

/** Pushes the children of a node, last first. */
export function pushChildren(node: Node, stack: Node[]): void {
  switch (node.kind) {
${cases.sort().join('\n')}
    default:
  }
}
`;
}

if (!process.argv.includes('--check')) writeFileSync(target, render());
else if (readFileSync(target, 'utf8') !== render()) {
  process.stderr.write('The tree walker is stale: run npm run generate.\n');
  process.exitCode = 1;
}
