// A node for the crash tests: runs the project in the working directory, and signals itself at a crash point.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { SqlBranch } from '../../../src/dao/stores/sql/branch';
import { transactions } from '../../../src/engine/transactions/service';
import { loadProject } from '../../../src/project/load';
import type { Disk } from '../../../src/tx/disk/disk';
import { Journal } from '../../../src/tx/nodes/journal';

export interface NodePlan {
  point?: string;
  /** At which passage of the point. */
  nth?: number;
  /** Passages count only once several inputs have begun to commit together. */
  inGroup?: boolean;
  /** In place of a point: dies as soon as the disk's thread has published a file. */
  onThread?: boolean;
  signal?: 'SIGKILL' | 'SIGSTOP';
  keepRunning?: boolean;
  withoutRecord?: boolean;
}

async function dieWithThreadAtWork(disk: Disk) {
  // Enough work at once starts the thread.
  await disk.runner.run({ kind: 'sync', jobs: Array.from({ length: 1000 }, () => __filename) });
  while (!disk.runner.hasThread) await sleep(5);
  const apply = disk.apply.bind(disk);
  disk.apply = (actions) => {
    void apply(actions);
    while (!fs.existsSync(actions[0].target));
    process.kill(process.pid, 'SIGKILL');
    return new Promise(() => undefined);
  };
}

async function main({ point, nth = 1, signal = 'SIGKILL', keepRunning, withoutRecord, inGroup, onThread }: NodePlan) {
  let counts = !inGroup;
  if (withoutRecord) {
    SqlBranch.prototype.record = () => Promise.resolve(true);
    Journal.prototype.decide = () => undefined;
  }
  const { context, supervisor } = await loadProject({ once: !keepRunning });
  const { coordinator } = context.service(transactions);
  const commit = coordinator.commit.bind(coordinator);
  coordinator.commit = (prepared) => {
    counts ||= prepared.works.length > 1;
    return commit(prepared);
  };
  if (onThread) await dieWithThreadAtWork(coordinator.disk);
  coordinator.at = (passed) => {
    fs.writeSync(1, `${passed}\n`);
    if (!counts || passed !== point || --nth !== 0) return;
    fs.writeSync(1, `${signal}\n`);
    process.kill(process.pid, signal);
  };
  await supervisor.start();
  fs.writeSync(1, 'started\n');
  await (keepRunning ? new Promise((resolve) => process.once('SIGTERM', resolve)) : supervisor.drained());
  await supervisor.stop(10_000);
}

void main(JSON.parse(process.argv[2]));
