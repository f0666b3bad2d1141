import { availableParallelism } from 'node:os';
import { defineSettings } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';

const MOST_BY_DEFAULT = 8;

export const workerSettings = defineSettings({
  name: 'workers',
  doc: 'The worker threads that transform and validate XML. They start when they are first needed.',
  options: {
    threads: option.integer(`The most threads at once. By default one for each core, up to ${MOST_BY_DEFAULT}.`, {
      min: 1,
    }),
    minSize: option.size('A document of this size is transformed on a worker thread.').default('256KB'),
  },
});

export function defaultThreads(): number {
  return Math.min(availableParallelism(), MOST_BY_DEFAULT);
}
