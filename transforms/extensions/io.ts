import { splice, type Edit } from '@fortlift/engine';
import { sliceOf, Token, type InputOutput, type Specifier, type Statement } from '@fortlift/syntax';
import { specifierOf } from '../shared/formats';
import { dropFromList } from '../shared/lists';
import { respell, stays, type Fix } from './fix';

const VERBS = new Map([
  ['type', 'print'],
  ['accept', 'read'],
]);
const RENAMED = new Map([
  ['name', 'file'],
  ['type', 'status'],
  ['recordsize', 'recl'],
]);
const VENDOR_SPECIFIERS = new Set(
  (
    'associatevariable blocksize buffercount buffered carriagecontrol convert defaultfile disp dispose extendsize ' +
    'initialsize key keyid maxrec noshared organization readonly recordtype share shared useropen'
  ).split(' '),
);

const wordOf = ({ value }: Specifier): string | undefined =>
  value?.kind === 'string' ? value.value.trim().toLowerCase() : undefined;

/** The standard spelling of a specifier: '' if it says what holds anyway, undefined if there is none to give. */
function standardSpecifier(specifier: Specifier, node: InputOutput): string | undefined {
  const { name } = specifier;
  const word = wordOf(specifier);
  if (node.verb === 'close')
    return /^disp/.test(name) && word && /^(?:keep|save|delete)$/.test(word) && !specifierOf(node, 'status')
      ? `status='${word.replace('save', 'keep')}'`
      : undefined;
  if (node.verb !== 'open') return undefined;
  if (name === 'readonly' && !specifierOf(node, 'action')) return "action='read'";
  if (name === 'access' && word === 'append' && !specifierOf(node, 'position')) return "position='append'";
  return name === 'carriagecontrol' && word === 'list' ? '' : undefined;
}

/** The token that starts at an offset, or the last one before it. */
function tokenBefore({ syntax: { tokens } }: Statement, offset: number): { start: number; end: number; kind: number } {
  let index = 0;
  while (index + 3 < tokens.length && tokens[index + 3] < offset) index += 3;
  return { start: tokens[index], end: tokens[index + 1], kind: tokens[index + 2] };
}

export function inputOutputFixes(statement: Statement, node: InputOutput): Fix[] {
  const { verb, specifiers, items } = node;
  if (['punch', 'find', 'rewrite', 'delete'].includes(verb))
    return [stays(statement, verb.toUpperCase(), 'the standard has nothing like it, so rewrite it by hand')];
  const edits: Edit[] = [];
  const reports: Fix[] = [];
  const standardVerb = VERBS.get(verb);
  if (standardVerb) edits.push(splice(statement, { start: node.start, end: specifiers[0].start }, `${standardVerb} `));
  const needless: Specifier[] = [];
  for (const specifier of specifiers) {
    const { name, value, start } = specifier;
    const renamed = verb === 'open' ? RENAMED.get(name) : undefined;
    const text = standardSpecifier(specifier, node);
    if (renamed && value) edits.push(splice(statement, { start, end: value.start }, `${renamed}=`));
    else if (name === 'rec' && start === value?.start)
      edits.push(splice(statement, tokenBefore(statement, start), ', rec='));
    else if (text) edits.push(splice(statement, specifier, text));
    else if (text === '') needless.push(specifier);
    else if (VENDOR_SPECIFIERS.has(name) || (name === 'form' && wordOf(specifier) === 'binary'))
      reports.push(
        stays(
          statement,
          sliceOf(statement, specifier),
          'no standard specifier is sure to do the same, so choose one by hand',
        ),
      );
  }
  if (needless.length > 0)
    edits.push(...dropFromList(statement, specifiers, (specifier) => needless.includes(specifier)));
  // The comma of `WRITE (6,*), X`, and that of `PRINT 10,` with no list.
  const comma =
    node.parenthesised || items.length === 0 ? tokenBefore(statement, items.at(0)?.start ?? node.end) : undefined;
  if (comma?.kind === Token.Comma) edits.push(splice(statement, comma, ' '));
  return [...respell(statement, 'a nonstandard I/O statement', edits), ...reports];
}
