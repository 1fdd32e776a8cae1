import { serveWorker } from '@fortlift/engine';
import { codemods } from '@fortlift/transforms';

serveWorker(codemods);
