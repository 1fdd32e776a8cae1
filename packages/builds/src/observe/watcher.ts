import { accessSync, constants, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { quote } from 'shlex';
import { preloadLibrary } from '../run/preload';
import { isWatchedTool, type Process } from './tools';

export interface Watcher {
  /** To be set for the build. */
  env: Record<string, string>;
  /** False where only programs that are found through PATH are seen. */
  seesAll: boolean;
  processes(): Process[];
}

/** Loaded into every program that the build starts. One write for each, so that parallel jobs do not interleave. */
const preloadSource = String.raw`
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
static char *folder, *object;
static pid_t self;
static void keep(const char *file, const char *suffix, int n) {
  char name[8192];
  snprintf(name, sizeof name, "%s/%d.%d.%s", folder, (int)self, n, suffix);
  if (link(file, name)) return;
}
static void put_link(FILE *out, const char *link) {
  char target[4096];
  ssize_t length = readlink(link, target, sizeof target);
  if (length > 0) fwrite(target, 1, length, out);
  fputc(0, out);
}
__attribute__((constructor)) static void started(int argc, char **argv) {
  char *text, name[8192];
  size_t size;
  FILE *out;
  int i, log;
  if (!getenv("FORTLIFT_WATCH") || !(out = open_memstream(&text, &size))) return;
  folder = strdup(getenv("FORTLIFT_WATCH"));
  self = getpid();
  fprintf(out, "%d%c%d%c", (int)self, 0, (int)getppid(), 0);
  put_link(out, "/proc/self/cwd");
  put_link(out, "/proc/self/fd/0");
  put_link(out, "/proc/self/fd/1");
  fprintf(out, "%d%c", argc, 0);
  for (i = 0; i < argc; i++) {
    size_t length = strlen(argv[i]);
    fwrite(argv[i], 1, length + 1, out);
    if (argv[i][0] == '@') keep(argv[i] + 1, "rsp", i);
    if (i > 0 && !strcmp(argv[i - 1], "-o") && length > 2 && !strcmp(argv[i] + length - 2, ".o")) object = strdup(argv[i]);
  }
  fclose(out);
  snprintf(name, sizeof name, "%s/log", folder);
  if ((log = open(name, O_WRONLY | O_APPEND)) >= 0) {
    if (write(log, text, size) < 0) object = NULL;
    close(log);
  }
  free(text);
}
__attribute__((destructor)) static void ended(void) {
  if (object && getpid() == self) keep(object, "o", 0);
}
`;

/** Puts a script in front of each tool on the PATH. */
function shims(folder: string): Record<string, string> {
  const bin = join(folder, 'bin');
  const path = process.env.PATH ?? '';
  mkdirSync(bin);
  for (const place of path.split(delimiter).filter((each) => existsSync(`${each}/.`))) {
    for (const name of readdirSync(place).filter(isWatchedTool)) {
      if (existsSync(join(bin, name)) || !isExecutable(join(place, name))) continue;
      const note = `printf '%s\\0' $$ $PPID "$(pwd -P)" '' '' $(($# + 1)) ${quote(name)} "$@" >>${quote(join(folder, 'log'))}`;
      writeFileSync(join(bin, name), `#!/bin/sh\n${note}\nexec ${quote(join(place, name))} "$@"\n`, { mode: 0o755 });
    }
  }
  return { PATH: `${bin}${delimiter}${path}` };
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function readLog(folder: string): Process[] {
  const fields = readFileSync(join(folder, 'log'), 'utf8').split('\0');
  const kept = new Set(readdirSync(folder));
  const latest = new Map<string, { process: Process; parentId: string }>();
  const processes: Process[] = [];
  for (let at = 0; at + 6 < fields.length;) {
    const [id, parentId, cwd, stdin, stdout, count] = fields.slice(at, (at += 6));
    const words = fields.slice(at, (at += Number(count)));
    // A process that turns into another program keeps both its numbers.
    const parent = latest.get(latest.get(id)?.parentId === parentId ? id : parentId)?.process;
    const process: Process = { cwd, words, stdin, stdout, parent, children: [], keptResponses: new Map() };
    if (kept.has(`${id}.0.o`)) process.keptObject = join(folder, `${id}.0.o`);
    words.forEach((word, n) => {
      if (word[0] === '@' && kept.has(`${id}.${n}.rsp`)) process.keptResponses.set(n, join(folder, `${id}.${n}.rsp`));
    });
    parent?.children.push(process);
    latest.set(id, { process, parentId });
    processes.push(process);
  }
  return processes;
}

/** Prepares to see what a build runs, with its notes in `folder`. */
export async function startWatcher(folder: string, throughPath = false): Promise<Watcher> {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'log'), '');
  const preloaded = throughPath ? undefined : await preloadLibrary(folder, 'watch', preloadSource);
  // A compile that a cache answers would not be seen.
  const env = { ...(preloaded ?? shims(folder)), FORTLIFT_WATCH: folder, CCACHE_DISABLE: '1' };
  return { env, seesAll: preloaded !== undefined, processes: () => readLog(folder) };
}
