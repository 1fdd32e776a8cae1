import { printable } from '@fortlift/report';
import { tell } from './terminal';

export interface Steps {
  onStep(step: string): void;
  /** How far the present step has come. */
  onProgress(step: string, done: number, total: number): void;
}

const clock = (milliseconds: number): string => {
  const seconds = Math.floor(milliseconds / 1000);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
};

/** For work that takes minutes: a line for each step, and under it, on a terminal, one that shows it going on. */
export async function withSteps<T>(work: (steps: Steps) => Promise<T>): Promise<T> {
  const begin = Date.now();
  const isLive = process.stderr.isTTY && process.env.TERM !== 'dumb';
  const wipe = isLive ? '\r\x1b[K' : '';
  let progress = '';
  const stamp = (): string => `[${clock(Date.now() - begin)}]`;
  const ticker = isLive ? setInterval(() => tell(`${wipe}${stamp()} ${progress}`), 1000).unref() : undefined;
  try {
    return await work({
      onStep(step) {
        progress = '';
        tell(`${wipe}${stamp()} ${printable(step)}\n`);
      },
      onProgress(step, done, total) {
        progress = total > 1 ? `${step} ${done}/${total}` : step;
      },
    });
  } finally {
    clearInterval(ticker);
    tell(wipe);
  }
}
