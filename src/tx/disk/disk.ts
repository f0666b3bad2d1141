import type { Logger } from '../../base/logger';
import type { FileAction } from '../files/file-action';
import type { Syncer } from '../files/syncer';
import { BatchRunner } from './batch-runner';
import { errorOf, Lane } from './lane';

/** The system calls of commits that can be made in batches, and so on the thread that a backlog gets. */
export class Disk {
  readonly runner: BatchRunner;
  readonly #syncs = new Lane<string>((jobs) => this.runner.run({ kind: 'sync', jobs }));

  constructor(
    private readonly syncer: Syncer,
    logger: Logger,
  ) {
    this.runner = new BatchRunner(logger);
  }

  /** Makes files and their names durable. Those of a transaction that `queues` behind others go with theirs. */
  async sync(files: readonly string[], queues: boolean): Promise<void> {
    if (!queues) return this.syncer.files(files);
    const results = await Promise.all(files.map((file) => this.#syncs.ask(file)));
    for (const result of results) if (typeof result === 'object') throw errorOf(result);
  }

  /** Carries out actions in order, and answers how many of them, from the first, are certain to be done. */
  async apply(actions: readonly FileAction[]): Promise<number> {
    const results = await this.runner.run({ kind: 'apply', jobs: actions });
    const failed = results.findIndex((result) => typeof result === 'object');
    return failed < 0 ? actions.length : failed;
  }
}
