// The codemod reference, which is also what `fortlift explain` prints.
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { Node, SyntaxKind } from 'ts-morph';
import { root } from './shell.mjs';

/** Gives the text of each page, by its path. */
export function codemodReference(project) {
  const codemods = readdirSync(path.join(root, 'transforms'))
    .sort()
    .map((id) => path.join(root, 'transforms', id, `${id}.ts`))
    .filter(existsSync)
    .flatMap((file) => readCodemod(project.addSourceFileAtPath(file)));
  const list = codemods.map(({ id, summary }) => `- [\`${id}\`](${id}.md): ${summary}`);
  const introduction =
    'Each is on by default, and runs alone or with any others. `fortlift explain ID` prints its page.';
  return new Map([
    ['docs/codemods/README.md', [notice('transforms/'), '# Codemods', introduction, list.join('\n')].join('\n\n')],
    ...codemods.map((codemod) => [`docs/codemods/${codemod.id}.md`, page(codemod)]),
  ]);
}

export const notice = (source) => `<!-- Generated from ${source} by \`npm run generate\`. Do not edit. -->`;

/** The doc comment of a declaration, as it was written. Tags are not parsed, so Fortran's `@` and `*` are safe. */
export function docComment(node) {
  const comment = node.getJsDocs().at(-1)?.getText() ?? '';
  return comment
    .replace(/^\/\*\*\s*?|\s*\*\/$/g, '')
    .replace(/^[ \t]*\* ?/gm, '')
    .trim();
}

function readCodemod(file) {
  const call = file
    .getVariableDeclarations()
    .map((declaration) => declaration.getInitializerIfKind(SyntaxKind.CallExpression))
    .find((initializer) => initializer?.getExpression().getText() === 'defineCodemod');
  if (!call) return [];
  const manual = docComment(call.getFirstAncestorByKindOrThrow(SyntaxKind.VariableStatement));
  if (!manual) throw new Error(`${file.getFilePath()}: the codemod has no doc comment`);
  const fields = fieldsOf(call.getArguments()[0]);
  const id = textOf(fields.get('id'));
  if (id !== file.getBaseNameWithoutExtension())
    throw new Error(`${file.getFilePath()}: the id "${id}" is not the file's name`);
  const messages = [...(fields.has('messages') ? fieldsOf(fields.get('messages')) : [])].map(([key, value]) => {
    const message = fieldsOf(value);
    return { key, text: textOf(message.get('text')), hint: message.has('hint') && textOf(message.get('hint')) };
  });
  return [{ id, summary: textOf(fields.get('summary')), manual, messages }];
}

/** Follows names and type assertions to the expression that gives the value. */
function resolved(node) {
  if (Node.isAsExpression(node) || Node.isSatisfiesExpression(node) || Node.isParenthesizedExpression(node)) {
    return resolved(node.getExpression());
  }
  if (Node.isPropertyAccessExpression(node)) return resolved(fieldsOf(node.getExpression()).get(node.getName()));
  if (!Node.isIdentifier(node)) return node;
  const parent = node.getParent();
  const symbol = Node.isShorthandPropertyAssignment(parent) ? parent.getValueSymbol() : node.getSymbol();
  const declaration = (symbol?.getAliasedSymbol() ?? symbol)?.getValueDeclaration();
  return Node.isVariableDeclaration(declaration) ? resolved(declaration.getInitializerOrThrow()) : node;
}

function fieldsOf(expression) {
  const object = resolved(expression);
  if (!Node.isObjectLiteralExpression(object)) throw unreadable(object, 'an object literal');
  return new Map(
    object.getProperties().flatMap((property) => {
      if (Node.isSpreadAssignment(property)) return [...fieldsOf(property.getExpression())];
      const value = Node.isPropertyAssignment(property) ? property.getInitializer() : property.getNameNode();
      return [[property.getName().replace(/^'|'$/g, ''), value]];
    }),
  );
}

function textOf(expression) {
  const node = resolved(expression);
  if (Node.isStringLiteral(node) || Node.isNoSubstitutionTemplateLiteral(node)) return node.getLiteralText();
  if (Node.isNumericLiteral(node)) return node.getText();
  if (Node.isBinaryExpression(node)) return textOf(node.getLeft()) + textOf(node.getRight());
  if (!Node.isTemplateExpression(node)) throw unreadable(node, 'a constant string');
  const spans = node
    .getTemplateSpans()
    .map((span) => textOf(span.getExpression()) + span.getLiteral().getLiteralText());
  return node.getHead().getLiteralText() + spans.join('');
}

function unreadable(node, expected) {
  return new Error(`${node.getSourceFile().getFilePath()}:${node.getStartLineNumber()}: expected ${expected}`);
}

function page({ id, manual, messages }) {
  const items = messages.map(({ key, text, hint }) => `- \`${key}\`: ${text}${hint ? `\n  - Hint: ${hint}` : ''}`);
  const sections = [notice(`transforms/${id}/${id}.ts`), `# ${id}`, manual];
  return [...sections, ...(items.length > 0 ? ['## Messages', items.join('\n')] : [])].join('\n\n');
}
