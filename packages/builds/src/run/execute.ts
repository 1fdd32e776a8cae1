import { spawn } from 'node:child_process';

export interface ExecuteOptions {
  cwd: string;
  stdin?: Uint8Array;
  timeoutSeconds?: number;
  /** Run the command through the system's shell. */
  shell?: boolean;
  /** The name that the program sees as its own. */
  argv0?: string;
  /** Variables to set, beside those of this process. */
  env?: Record<string, string>;
}

export interface Execution {
  /** The exit code, or the name of the signal that ended it. */
  status: number | string;
  stdout: Buffer;
  stderr: string;
  /** Why it did not run to its own end. */
  cutShort?: string;
}

const stdoutLimit = 512 * 1024 * 1024;
const stderrLimit = 64 * 1024;
const running = new Set<() => void>();

/** Ends every command still running. They are in process groups of their own, so Ctrl-C does not reach them. */
export function stopCommands(): void {
  for (const stop of running) stop();
}

export function execute(command: string, args: string[], options: ExecuteOptions): Promise<Execution> {
  const { cwd, shell, argv0, stdin, timeoutSeconds } = options;
  const grouped = process.platform !== 'win32';
  const env = { ...process.env, ...options.env, PWD: cwd };
  const child = spawn(command, args, { cwd, shell, argv0, detached: grouped, env });
  const stdout: Buffer[] = [];
  let stdoutSize = 0;
  let stderr = '';
  let cutShort: string | undefined;

  const stop = (): void => {
    try {
      if (child.pid !== undefined) process.kill(grouped ? -child.pid : child.pid, 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
  };
  const cut = (reason: string): void => {
    cutShort ??= reason;
    stop();
    // A process that has left the group could hold the pipes open for ever.
    child.stdout.destroy();
    child.stderr.destroy();
  };
  running.add(stop);
  const timer =
    timeoutSeconds === undefined
      ? undefined
      : setTimeout(() => cut(`did not finish in ${timeoutSeconds} s`), Math.min(timeoutSeconds * 1000, 2 ** 31 - 1));

  child.stdout.on('data', (chunk: Buffer) => {
    stdoutSize += chunk.length;
    if (stdoutSize > stdoutLimit) cut(`printed more than ${stdoutLimit / 2 ** 20} MiB`);
    else stdout.push(chunk);
  });
  child.stderr.on('data', (chunk: Buffer) => {
    if (stderr.length < stderrLimit) stderr += chunk.toString();
  });
  // A program need not read all of its input.
  child.stdin.on('error', () => undefined);
  child.stdin.end(stdin);
  child.on('error', (error) => (cutShort ??= `could not be started (${error.message})`));

  return new Promise((resolve) => {
    child.on('close', (code, signal) => {
      clearTimeout(timer);
      running.delete(stop);
      resolve({ status: code ?? signal ?? 'unknown', stdout: Buffer.concat(stdout), stderr, cutShort });
    });
  });
}

/** The part of a failed command's output that says what went wrong. */
export function complaint(execution: Execution): string {
  if (execution.cutShort) return execution.cutShort;
  const lines = `${execution.stderr}\n${execution.stdout.subarray(-stderrLimit).toString()}`
    .split('\n')
    .filter((line) => line.trim() !== '');
  const first = lines.findIndex((line) => /\berror\b|undefined|multiple definition|\*\*\*/i.test(line));
  const telling = first < 0 ? lines.slice(-5) : lines.slice(Math.max(0, first - 3), first + 2);
  return telling.join('\n') || `exit status ${execution.status}`;
}
