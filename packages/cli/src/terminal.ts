import { closeSync, openSync, writeFileSync } from 'node:fs';
import { errorCode, errorMessage, UserError } from '@fortlift/engine';
import { type TextStyle, textStyle } from '@fortlift/report';

type Piece = string | Uint8Array;

const batchBytes = 1 << 18;

export function usesColor(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, TERM } = process.env;
  // FORCE_COLOR is not heeded: many CI services set it, and it would spoil a patch on its way to `git apply`.
  return stream.isTTY === true && !NO_COLOR && TERM !== 'dumb';
}

export function styleFor(stream: NodeJS.WriteStream, root: string): TextStyle {
  return textStyle(root, process.cwd(), usesColor(stream));
}

/** Write errors reach `print` through its callback. Without a listener they would also end the process. */
export function surviveClosedPipes(): void {
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
}

/** Progress, summaries and errors go to stderr. */
export function tell(text: string): void {
  if (text) process.stderr.write(text);
}

/** Writes a result to stdout, or to `file`. A reader that has had enough, such as `head`, is no error. */
export async function print(result: string | Iterable<Piece>, file?: string): Promise<void> {
  const pieces = batches(typeof result === 'string' ? [result] : result);
  if (file !== undefined && file !== '-') return printToFile(pieces, file);
  for (const batch of pieces) {
    const error = await new Promise((resolve) => process.stdout.write(batch, resolve));
    if (errorCode(error) === 'EPIPE') return;
    if (error) throw new UserError(`cannot write the output: ${errorMessage(error)}`);
  }
}

function printToFile(pieces: Iterable<Buffer>, file: string): void {
  const handle = openSync(file, 'w');
  try {
    for (const piece of pieces) writeFileSync(handle, piece);
  } finally {
    closeSync(handle);
  }
}

function* batches(pieces: Iterable<Piece>): Generator<Buffer> {
  let batch: Uint8Array[] = [];
  let size = 0;
  for (const piece of pieces) {
    batch.push(typeof piece === 'string' ? Buffer.from(piece) : piece);
    size += piece.length;
    if (size < batchBytes) continue;
    yield Buffer.concat(batch);
    [batch, size] = [[], 0];
  }
  if (size > 0) yield Buffer.concat(batch);
}
