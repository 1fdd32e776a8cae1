import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { contains, type Diagnostic, gitTop, type Place, type Plan, relativePath } from '@fortlift/engine';
import type { Location, Log, ReportingDescriptor, Result } from 'sarif';

export interface Tool {
  version: string;
  /** The codemods, and the checks that make findings. */
  codemods: readonly { id: string; summary: string }[];
}

const levels = { change: 'note', withheld: 'note', finding: 'warning', error: 'error' } as const;

function ruleIdOf({ kind, id }: Diagnostic): string {
  return kind === 'withheld' ? `${id}-withheld` : id;
}

/** GitHub requires all three texts. */
function ruleFor(diagnostic: Diagnostic, { codemods }: Tool): ReportingDescriptor {
  const { kind, id } = diagnostic;
  const summary = codemods.find((codemod) => codemod.id === id)?.summary;
  const manual = summary ? ` \`fortlift explain ${id}\` prints its manual.` : '';
  const words = id.replaceAll('-', ' ');
  const [short, more, help] = {
    change: [
      summary ?? `A rewrite by ${id}.`,
      'fortlift can rewrite this legacy construct, with the same results.',
      `Run \`fortlift apply --only ${id}\`, or keep the code with a \`! fortlift: skip ${id}\` comment.${manual}`,
    ],
    withheld: [
      `A rewrite that ${id} cannot show to be safe.`,
      'The construct stays as it is, and the code around it is converted.',
      `The message says what would unblock it.${manual}`,
    ],
    finding: [
      summary ?? `A likely bug: ${words}.`,
      'This is likely a bug that the code had before any rewrite. fortlift keeps the behaviour.',
      'Check the place and its related locations, and correct the code if it is not meant so.',
    ],
    error: [
      `Input that cannot be read: ${words}.`,
      'The file stays as it is, and so does all that it may share with other files.',
      'Correct the file, give the flags that it is built with (--fflags), or leave it out (--omit).',
    ],
  }[kind];
  return {
    id: ruleIdOf(diagnostic),
    shortDescription: { text: short },
    fullDescription: { text: `${short} ${more}` },
    help: { text: help },
    defaultConfiguration: { level: levels[kind] },
    properties: { tags: [kind] },
  };
}

export function renderSarif(plan: Plan, tool: Tool): string {
  // Code scanning takes paths to start from the top of the repository, whatever base they name.
  const base = gitTop(plan.root) ?? plan.root;
  const locate = ({ file, line, column }: Place): Location => {
    const absolute = resolve(plan.root, file);
    const artifactLocation = contains(base, absolute)
      ? { uri: relativePath(base, absolute).split('/').map(encodeURIComponent).join('/'), uriBaseId: 'SRCROOT' }
      : { uri: pathToFileURL(absolute).href };
    const region = { startLine: Math.max(1, line), startColumn: Math.max(1, column) };
    return { physicalLocation: { artifactLocation, region } };
  };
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
        originalUriBaseIds: { SRCROOT: { uri: pathToFileURL(`${base}/`).href } },
        invocations: [{ executionSuccessful: plan.diagnostics.every(({ kind }) => kind !== 'error') }],
        columnKind: 'unicodeCodePoints',
        results,
      },
    ],
  };
  return `${JSON.stringify(log, undefined, 2)}\n`;
}
