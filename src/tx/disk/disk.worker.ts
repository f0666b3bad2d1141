import { parentPort } from 'node:worker_threads';
import { type Batch, runBatch } from './batch';
import type { Request } from './batch-runner';

parentPort?.on('message', ({ id, batch }: Request) => {
  void runBatch({ ...batch, jobs: JSON.parse(batch.jobs) as unknown } as Batch).then((results) =>
    parentPort?.postMessage({ id, results }),
  );
});
parentPort?.postMessage({ id: 0 });

export default undefined;
