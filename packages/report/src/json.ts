import { isUtf8 } from 'node:buffer';
import type { Diagnostic, Evidence, FileChange, Plan } from '@fortlift/engine';
import { evidenceJson } from './evidence';

/** Fields may be added within a version. It goes up only when one is removed or changes its meaning. */
const version = 1;

export function fileStatus({ before, after }: FileChange): 'added' | 'deleted' | 'renamed' | 'modified' {
  if (!before) return 'added';
  if (!after) return 'deleted';
  return before.path === after.path ? 'modified' : 'renamed';
}

function contentOf(bytes: Uint8Array): { text: string } | { base64: string } {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return isUtf8(buffer) ? { text: buffer.toString() } : { base64: buffer.toString('base64') };
}

/** Spelled out field by field, so that the format does not follow changes to our own types. */
function describe({ kind, id, messageId, message, place, hint, related }: Diagnostic): object {
  const at = ({ file, line, column }: Diagnostic['place']): object => ({ file, line, column });
  const others = related?.map((other) => ({ ...at(other.place), message: other.message }));
  return { kind, id, messageId, ...at(place), message, hint, related: others };
}

export function renderJson(plan: Plan, evidence?: Evidence): string {
  const report = {
    format: 'fortlift-report',
    version,
    totals: plan.totals,
    renamedSymbols: plan.renamedSymbols,
    files: plan.changes.map((change) => ({
      status: fileStatus(change),
      from: change.before?.path,
      to: change.after?.path,
      codemods: change.codemods,
      ...(change.after && contentOf(change.after.bytes)),
    })),
    diagnostics: plan.diagnostics.map(describe),
    evidence: evidence && evidenceJson(evidence),
  };
  return `${JSON.stringify(report, undefined, 2)}\n`;
}
