import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  type BuildRecord,
  type Configuration,
  configName,
  type FileChange,
  type Project,
  recordName,
  recordText,
} from '@fortlift/engine';
import { buildId } from '../build-file';

/** A command that was recorded before is recorded anew, in its old place. */
export function withConfiguration(record: BuildRecord | undefined, configuration: Configuration): BuildRecord {
  const others = record?.configurations ?? [];
  const known = others.some(({ command }) => command === configuration.command);
  return {
    configurations: known
      ? others.map((other) => (other.command === configuration.command ? configuration : other))
      : [...others, configuration],
  };
}

const tomlString = (text: string): string => JSON.stringify(text);

function firstConfig(build: string, test: string | undefined): string {
  return `# Settings of fortlift. The flags of each file are in ${recordName}, which \`fortlift init\` writes.
version = 1

# Files to analyse but never edit, such as a library that you copied in:
# exclude = ["vendor/"]
# Procedures and /blocks/ that code outside this project links to:
# keep-symbols = ["solve", "/params/"]

[verify]
build = ${tomlString(build)}
${test === undefined ? '# run = "./program < input"' : `run = ${tomlString(test)}`}
`;
}

/** The record with one more configuration, and a fortlift.toml where there is none. One that exists is the user's. */
export function initChanges({ root, record }: Project, configuration: Configuration, test?: string): FileChange[] {
  const texts = new Map([[recordName, recordText(withConfiguration(record, configuration))]]);
  if (!existsSync(join(root, configName))) texts.set(configName, firstConfig(configuration.command, test));
  return [...texts].flatMap(([path, text]) => {
    const before = existsSync(join(root, path)) ? { path, bytes: readFileSync(join(root, path)) } : undefined;
    const after = { path, bytes: Buffer.from(text) };
    return before?.bytes.equals(after.bytes) ? [] : { before, after, codemods: [buildId] };
  });
}
