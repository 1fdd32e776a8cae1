import { serveWorker } from '@fortlift/engine';
import { checks, codemods } from '@fortlift/transforms';

serveWorker([...checks, ...codemods]);
