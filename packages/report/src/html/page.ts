import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import type { Evidence, Graph, Plan, Project } from '@fortlift/engine';
import { buildViewer } from '../../viewer/build.cjs';
import { evidenceSections } from '../evidence';
import { collect } from './collect';

const allow = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

/** One HTML file that needs nothing else. The user's text is in it only as data, and reaches the page as text nodes. */
export function renderHtml(project: Project, plan: Plan, graph: Graph, evidence?: Evidence): string {
  const { script, style } = buildViewer();
  const { data, contents } = collect(project, plan, graph);
  data.evidence = evidence && evidenceSections(evidence);
  const packed = contents.map((content) => gzipSync(JSON.stringify(content())).toString('base64'));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${allow(script)}; style-src ${allow(style)}">
<title>fortlift report</title>
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript. The same facts are in the output of fortlift diff --format json.</noscript>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
${packed.map((text, n) => `<script type="text/plain" id="file-${n}">${text}</script>`).join('\n')}
<script>${script}</script>
</body>
</html>
`;
}
