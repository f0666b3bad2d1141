import path from 'node:path';
import { SerialQueue } from '../../base/serial-queue';
import type { Resource, Savepoint } from '../../tx/resource';
import type { Transaction } from '../../tx/transaction';
import type { Archiving, Bytes, Output } from '../file/storage';
import { type Change, stored } from './changes';
import type { Remote } from './remote';

const MOST_BUFFERED = 256 << 10;

/** The end of a staged file that further appends go to. */
interface Tail {
  readonly staged: string;
  size: number;
  pending: Buffer[];
}

/** One transaction's changes on a server. Files are uploaded under hidden names, and renamed after the commit. */
export class Staging implements Resource {
  readonly #changes: Change[] = [];
  readonly #targets = new Set<string>();
  /** By target. A savepoint ends them all, so that going back to it only has to remove whole files. */
  readonly #tails = new Map<string, Tail>();
  #buffered = 0;
  readonly #queue = new SerialQueue();
  #isPrepared = false;

  constructor(
    private readonly remote: Remote,
    private readonly kind: string,
    private readonly transaction: Transaction,
  ) {
    transaction.registerSynchronization({
      afterCompletion: (status) => (status === 'rolled-back' ? this.#queue.run(() => this.#discardFrom(0)) : undefined),
    });
  }

  has(target: string): boolean {
    return this.#targets.has(target);
  }

  write(output: Output): Promise<void> {
    return this.#queue.run(async () => {
      const { target, content, existing, doneFile } = output;
      const tail = existing === 'append' ? this.#tails.get(target) : undefined;
      await (tail ? this.#extend(tail, content) : this.#stage(output));
      if (doneFile === undefined || (tail && this.has(doneFile))) return;
      await this.#stage({ target: doneFile, content: Buffer.alloc(0), existing: 'replace' });
    });
  }

  archive({ file, identity, to }: Archiving): void {
    this.#changes.push({ op: 'archive', file, identity, to });
  }

  savepoint(): Promise<Savepoint> {
    return this.#queue.run(async () => {
      await this.#flush();
      this.#tails.clear();
      const { length } = this.#changes;
      return { rollback: () => this.#queue.run(() => this.#discardFrom(length)) };
    });
  }

  prepare(): Promise<void> {
    return this.#queue.run(async () => {
      await this.#flush();
      for (const change of this.#changes) this.transaction.addAction({ kind: this.kind, data: stored(change) });
      this.#isPrepared = true;
    });
  }

  commit(): void {}

  /** Once prepared, the files must stay until it is certain that the transaction did not commit. */
  async rollback(): Promise<void> {
    if (!this.#isPrepared) await this.#queue.run(() => this.#discardFrom(0));
  }

  async #stage(output: Output): Promise<void> {
    const { target, content, existing: op, moveExisting: moveTo } = output;
    const folder = path.posix.dirname(target);
    const staged = path.posix.join(folder, this.transaction.stagedName(this.kind, folder));
    try {
      const size = await this.remote.create(staged, content);
      await this.remote.setAttributes(staged, output);
      this.#changes.push({ op, target, staged, moveTo });
      this.#targets.add(target);
      this.#tails.set(target, { staged, size, pending: [] });
    } catch (error) {
      await this.remote.discard(staged);
      throw error;
    }
  }

  async #extend(tail: Tail, content: Bytes): Promise<void> {
    if (Buffer.isBuffer(content)) {
      tail.pending.push(content);
      if ((this.#buffered += content.length + 100) < MOST_BUFFERED) return;
    }
    try {
      await this.#flush();
      if (!Buffer.isBuffer(content)) tail.size = await this.remote.writeAt(tail.staged, tail.size, content);
    } catch (error) {
      // Part of the content may be in the file, so a route that handles the failure must not get a commit.
      this.transaction.setRollbackOnly(error);
      throw error;
    }
  }

  async #flush(): Promise<void> {
    for (const tail of this.#tails.values()) {
      if (tail.pending.length > 0)
        tail.size = await this.remote.writeAt(tail.staged, tail.size, Buffer.concat(tail.pending));
      tail.pending = [];
    }
    this.#buffered = 0;
  }

  async #discardFrom(index: number): Promise<void> {
    this.#tails.clear();
    for (const change of this.#changes.splice(index))
      if (change.op !== 'archive') await this.remote.discard(change.staged);
    this.#targets.clear();
    for (const change of this.#changes) if (change.op !== 'archive') this.#targets.add(change.target);
  }
}
