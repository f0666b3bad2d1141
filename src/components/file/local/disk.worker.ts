import { parentPort } from 'node:worker_threads';
import { type Batch, runBatch } from './batch';

parentPort?.on('message', ({ id, batch }: { id: number; batch: Batch }) => {
  void runBatch(batch).then((results) => parentPort?.postMessage({ id, results }));
});
parentPort?.postMessage({ id: 0 });

export default undefined;
