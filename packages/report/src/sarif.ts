import { createHash } from 'node:crypto';
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Diagnostic, Place, Plan } from '@fortlift/engine';
import type { Location, Log, ReportingDescriptor, Result } from 'sarif';

export interface Tool {
  version: string;
  codemods: readonly { id: string; summary: string }[];
}

const levels = { change: 'note', withheld: 'note', finding: 'warning', error: 'error' } as const;

function ruleIdOf({ kind, id }: Diagnostic): string {
  return kind === 'withheld' ? `${id}-withheld` : id;
}

function ruleFor(diagnostic: Diagnostic, { codemods }: Tool): ReportingDescriptor {
  const { kind, id } = diagnostic;
  const descriptions = {
    change: codemods.find((codemod) => codemod.id === id)?.summary ?? `A rewrite by ${id}.`,
    withheld: `A rewrite that ${id} cannot show to be safe.`,
    finding: `A likely bug: ${id.replaceAll('-', ' ')}.`,
    error: `Input that cannot be read: ${id.replaceAll('-', ' ')}.`,
  };
  return {
    id: ruleIdOf(diagnostic),
    shortDescription: { text: descriptions[kind] },
    defaultConfiguration: { level: levels[kind] },
    properties: { tags: [kind] },
  };
}

function locate({ file, line, column }: Place): Location {
  const artifactLocation = isAbsolute(file)
    ? { uri: pathToFileURL(file).href }
    : { uri: file.split('/').map(encodeURIComponent).join('/'), uriBaseId: 'SRCROOT' };
  const region = { startLine: Math.max(1, line), startColumn: Math.max(1, column) };
  return { physicalLocation: { artifactLocation, region } };
}

export function renderSarif(plan: Plan, tool: Tool): string {
  const rules: ReportingDescriptor[] = [];
  const ruleIndexes = new Map<string, number>();
  const occurrences = new Map<string, number>();

  const results = plan.diagnostics.map((diagnostic): Result => {
    const { kind, messageId, message, hint, place, related, anchor } = diagnostic;
    const ruleId = ruleIdOf(diagnostic);
    if (!ruleIndexes.has(ruleId)) ruleIndexes.set(ruleId, rules.push(ruleFor(diagnostic, tool)) - 1);
    // With no line number in it, a viewer can follow a result as the code around it changes.
    const identity = createHash('sha256').update([ruleId, messageId, place.file, anchor].join('\0')).digest('hex');
    const occurrence = (occurrences.get(identity) ?? 0) + 1;
    occurrences.set(identity, occurrence);
    return {
      ruleId,
      ruleIndex: ruleIndexes.get(ruleId),
      level: levels[kind],
      message: { text: hint ? `${message}\n${hint}` : message },
      locations: [locate(place)],
      relatedLocations: related?.map((other, id) => ({ id, ...locate(other.place), message: { text: other.message } })),
      partialFingerprints: { 'statement/v1': `${identity.slice(0, 32)}:${occurrence}` },
    };
  });

  const log: Log = {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'fortlift', version: tool.version, rules } },
        originalUriBaseIds: { SRCROOT: { uri: pathToFileURL(`${plan.root}/`).href } },
        invocations: [{ executionSuccessful: plan.diagnostics.every(({ kind }) => kind !== 'error') }],
        columnKind: 'unicodeCodePoints',
        results,
      },
    ],
  };
  return `${JSON.stringify(log, undefined, 2)}\n`;
}
