import type { PlanOptions } from '@fortlift/engine';

/** Short runs show no bar, so that nothing flickers. */
const quiet = { milliseconds: 400, files: 200 };

/** Runs `work` with a progress bar on stderr, if that is a terminal. The bar is gone when it ends. */
export async function withProgress<T>(work: (onProgress: PlanOptions['onProgress']) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return work(undefined);
  const { SingleBar } = await import('cli-progress');
  const bar = new SingleBar({
    format: '{step} [{bar}] {value}/{total}',
    barsize: 30,
    clearOnComplete: true,
    linewrap: true,
  });
  const begin = Date.now();
  let shown = false;
  try {
    return await work((step, done, total) => {
      if (shown) {
        bar.setTotal(total);
        bar.update(done, { step });
      } else if (total > quiet.files || Date.now() - begin > quiet.milliseconds) {
        bar.start(total, done, { step });
        shown = true;
      }
    });
  } finally {
    if (shown) bar.stop();
  }
}
