import { execFileSync } from 'node:child_process';
import schema from '@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json';
import Ajv from 'ajv';
import draft4 from 'ajv/lib/refs/json-schema-draft-04.json';
import { renderGraph, renderJson, renderSarif } from '.';
import { makeTree } from '../../engine/test/trees';
import { odd, sample } from '../test/sample';

const { plan, graph } = sample();

test('JSON carries its version, each file and each diagnostic', () => {
  const report = JSON.parse(renderJson(plan));
  expect(report).toMatchObject({ format: 'fortlift-report', version: 1, totals: plan.totals, renamedSymbols: 2 });
  expect(report.files.slice(0, 3)).toEqual([
    {
      status: 'renamed',
      from: odd,
      to: `${odd}90`,
      codemods: ['free-form', 'layout'],
      base64: plan.changes[0].after.bytes.toString('base64'),
    },
    {
      status: 'added',
      to: 'src/phys_common.f90',
      codemods: ['common-to-module'],
      text: 'module phys_common\nend module\n',
    },
    { status: 'deleted', from: 'src/phys.inc', codemods: ['include-to-module'] },
  ]);
  expect(report.diagnostics[2]).toEqual({
    kind: 'finding',
    id: 'common-layout',
    messageId: 'sizes',
    file: 'src/step.f',
    line: 5,
    column: 7,
    message: '/phys/ is 16 bytes here',
    related: [{ file: 'src/main.f', line: 2, column: 7, message: 'and 8 bytes here' }],
  });
});

describe('SARIF', () => {
  const validate = new Ajv({ schemaId: 'auto', format: 'full' }).addMetaSchema(draft4).compile(schema);
  const logOf = (diagnostics) =>
    JSON.parse(
      renderSarif({ ...plan, diagnostics }, { version: '1.2.3', codemods: [{ id: 'goto', summary: 'Structure.' }] }),
    );
  const faults = (log) => (validate(log) ? [] : validate.errors);

  test('is valid against the 2.1.0 schema', () => {
    expect(faults(logOf(plan.diagnostics))).toEqual([]);
    expect(faults(logOf([]))).toEqual([]);
    const spoiled = logOf(plan.diagnostics);
    spoiled.runs[0].results[0].locations[0].physicalLocation.artifactLocation.uri = odd;
    expect(faults(spoiled)).not.toEqual([]);
  });

  test('ties each result to its rule and file', () => {
    const [{ results, tool }] = logOf(plan.diagnostics).runs;
    expect(results.map(({ ruleIndex, level }) => `${tool.driver.rules[ruleIndex].id} ${level}`)).toEqual([
      'goto note',
      'intent-withheld note',
      'common-layout warning',
      'syntax error',
    ]);
    expect(tool.driver.rules[0].shortDescription.text).toBe('Structure.');
    expect(decodeURIComponent(results[3].locations[0].physicalLocation.artifactLocation.uri)).toBe(odd);
  });

  test('gives every rule the texts that GitHub requires', () => {
    const text = { text: expect.stringMatching(/^[A-Z].+\.$/) };
    for (const rule of logOf(plan.diagnostics).runs[0].tool.driver.rules)
      expect(rule).toMatchObject({ shortDescription: text, fullDescription: text, help: text });
  });

  test('has paths from the top of the repository', () => {
    const top = makeTree({ '.git': '' });
    const [run] = JSON.parse(renderSarif({ ...plan, root: `${top}/model` }, { version: '1', codemods: [] })).runs;
    expect(run.results[0].locations[0].physicalLocation.artifactLocation.uri).toBe('model/src/step.f');
    expect(run.originalUriBaseIds.SRCROOT.uri).toBe(`file://${top}/`);
  });

  test('keeps fingerprints when lines move, and tells twins apart', () => {
    const prints = (...lines) =>
      logOf(
        lines.map((line) => ({ ...plan.diagnostics[0], place: { file: 'a.f', line, column: 1 } })),
      ).runs[0].results.map((result) => result.partialFingerprints['statement/v1']);
    expect(prints(1, 2)).toEqual(prints(8, 9));
    expect(new Set(prints(1, 2)).size).toBe(2);
  });
});

describe('the graph', () => {
  test('as text', () => {
    expect(renderGraph(graph, 'text')).toBe(`program flow  src/main.f:1
  calls     step (src/step.f)
subroutine step  src/step.f:2
  calls     dgesv
  called by flow
subroutine step  old/"step".f:1
  calls     dgesv
dgesv  (no source)
  called by step (old/"step".f), step (src/step.f)

common /phys/
  g
    written by flow
    read by    step (src/step.f)
`);
  });

  test('as JSON', () => {
    const { version, procedures, calls, variables } = JSON.parse(renderGraph(graph, 'json'));
    expect([version, procedures[3], calls[0], variables]).toEqual([
      1,
      { id: 3, name: 'dgesv', kind: 'unknown' },
      { from: 0, to: 1, file: 'src/main.f', line: 3 },
      graph.variables,
    ]);
  });

  test('as DOT, which Graphviz reads', () => {
    const laidOut = execFileSync('dot', ['-Tplain'], { input: renderGraph(graph, 'dot'), encoding: 'utf8' });
    expect(laidOut.match(/(?<=^edge )\w+ \w+/gm)!.sort()).toEqual(['d0 p1', 'p0 d0', 'p0 p1', 'p1 p3', 'p2 p3']);
  });
});
