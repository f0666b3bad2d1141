import fs from 'node:fs';
import path from 'node:path';
import { andThen, type Awaitable } from '../../../base/awaitable';
import { toError } from '../../../base/errors';
import type { UnitOfWork } from '../../../engine/message/unit-of-work';
import type { EngineContext } from '../../../engine/plugin/context';
import { transactions } from '../../../engine/transactions/service';
import { exists, freeName, moveKeepingBoth, removeFile, withFolder } from '../../../tx/files/moves';
import type { TransactionManager } from '../../../tx/manager';
import type { Output } from '../storage';
import { Turns } from '../turns';
import { AppendBuffer } from './append-buffer';
import { Appender } from './appender';
import type { BatchRunner } from '../../../tx/disk/batch-runner';
import { finish, openNew, writeAll } from '../../../tx/disk/descriptors';
import { Syncs } from './syncs';
import { WriteBehind } from './write-behind';

/** A larger file is written at once, and its step waits for the sync, which is short beside the write. */
const LARGEST_BEHIND = 256 << 10;

/** Writes local files outside any transaction. The writes to one name take effect in the order in which they came. */
export class Writer {
  readonly #manager: TransactionManager;
  readonly #behind: WriteBehind;
  readonly #syncs: Syncs;
  readonly #appender: Appender;
  readonly #buffer = new AppendBuffer((file, bytes, unit) => {
    this.#appender.append(file, bytes, {}, this.#changed);
    void this.#holdForSync(file, unit);
  });
  readonly #turns = new Turns();
  /** Folders with a new subfolder, yet to be synced. */
  readonly #changed = new Set<string>();

  constructor(engine: EngineContext, runner: BatchRunner) {
    this.#manager = engine.service(transactions);
    this.#behind = new WriteBehind(runner);
    this.#syncs = new Syncs(runner);
    this.#appender = new Appender((error) =>
      engine.logger.error({ err: error }, `a file could not be closed: ${toError(error).message}`),
    );
  }

  write(output: Output, unit: UnitOfWork): Awaitable<unknown> {
    const { target, content } = output;
    if (Buffer.isBuffer(content) && this.#isBuffered(output)) return this.#buffer.add(target, content, unit);
    this.#buffer.flush(target);
    if (Buffer.isBuffer(content) && this.#runsBehind(output, content)) {
      const { doneFile, mode, modified, queue } = output;
      const temporary = this.#hiddenName(target);
      return this.#behind.publish(
        { queue, temporary, target, doneFile, mode, modified, size: content.length },
        content,
        unit,
      );
    }
    return this.#turns.run(target, () => this.#writeNow(output, unit), this.#queued(target));
  }

  /** Resolves when the changes to this file that are under way have ended, if there are any. */
  settled(target: string): Awaitable<unknown> {
    this.#buffer.flush(target);
    return andThen(this.#turns.of(target), () => this.#queued(target));
  }

  caughtUp(): Awaitable<void> {
    this.#buffer.flushAll();
    return this.#behind.caughtUp();
  }

  async close(): Promise<void> {
    this.#buffer.flushAll();
    this.#appender.closeAll();
    await Promise.all([this.#behind.caughtUp(), this.#syncs.idle]);
  }

  /** Only a file that has just been appended to is trusted to take more, and nothing may be waiting to change it. */
  #isBuffered({ queue, existing, doneFile, mode, modified, target }: Output): boolean {
    if (queue === undefined || existing !== 'append' || (doneFile ?? mode ?? modified) !== undefined) return false;
    return this.#appender.isOpen(target) && !this.#turns.of(target) && !this.#queued(target);
  }

  #runsBehind({ queue, existing, moveExisting, temporary, target }: Output, bytes: Buffer): boolean {
    if (queue === undefined || existing !== 'replace' || moveExisting !== undefined || temporary !== undefined)
      return false;
    return bytes.length <= LARGEST_BEHIND && !this.#behind.down.has(queue) && !this.#turns.of(target);
  }

  #queued(target: string): Promise<unknown> | undefined {
    const [behind, committing] = [this.#behind.settled(target), this.#manager.settled(target)];
    return behind || committing ? Promise.all([behind, committing]) : undefined;
  }

  #hiddenName(target: string): string {
    const folder = path.dirname(target);
    return folder + path.sep + this.#manager.temporaryName(folder);
  }

  #writeNow(output: Output, unit: UnitOfWork): Awaitable<unknown> {
    const { target, doneFile } = output;
    return andThen(output.existing === 'append' ? this.#append(output) : this.#publish(output), (written) => {
      if (output.queue !== undefined) this.#behind.down.delete(output.queue);
      if (doneFile !== undefined) fs.closeSync(openNew(doneFile, this.#changed));
      return this.#holdForSync(written ?? target, unit);
    });
  }

  #holdForSync(file: string, unit: UnitOfWork): Awaitable<unknown> {
    for (const folder of this.#changed) unit.holdUntil(this.#manager.syncer.folder(folder));
    if (this.#changed.size > 0) this.#changed.clear();
    return this.#syncs.holdFor(file, unit);
  }

  #append(output: Output): Awaitable<void> {
    const { target, content, doneFile } = output;
    const appended = Buffer.isBuffer(content)
      ? this.#appender.append(target, content, output, this.#changed)
      : this.#appender.appendStream(target, content, output, this.#changed);
    return doneFile === undefined ? appended : andThen(appended, () => this.#syncs.now(target));
  }

  /**
   * The file gets its name at once, for the steps that follow, and is synced afterwards. It is synced first if it is
   * large, or if a done-file is going to vouch for it.
   */
  #publish(output: Output): Awaitable<string> {
    const { target, content, doneFile, moveExisting } = output;
    const temporary = output.temporary ?? this.#hiddenName(target);
    const isSmall = Buffer.isBuffer(content) && content.length <= LARGEST_BEHIND;
    if (!isSmall || doneFile !== undefined || moveExisting !== undefined) return this.#publishSynced(output, temporary);
    const descriptor = openNew(temporary, this.#changed);
    try {
      try {
        writeAll(descriptor, content);
        finish(descriptor, output);
      } finally {
        fs.closeSync(descriptor);
      }
      return this.#rename(temporary, output);
    } catch (error) {
      removeFile(temporary);
      throw error;
    }
  }

  async #publishSynced(output: Output, temporary: string): Promise<string> {
    const { target, content, moveExisting } = output;
    const descriptor = openNew(temporary, this.#changed);
    try {
      try {
        for await (const chunk of Buffer.isBuffer(content) ? [content] : content) writeAll(descriptor, chunk);
        finish(descriptor, output);
      } finally {
        fs.closeSync(descriptor);
      }
      await this.#syncs.now(temporary);
      if (moveExisting !== undefined && exists(target)) {
        removeFile(moveExisting);
        await this.#syncs.now(await moveKeepingBoth(target, moveExisting));
      }
      return this.#rename(temporary, output);
    } catch (error) {
      removeFile(temporary);
      throw error;
    }
  }

  #rename(temporary: string, { target, existing }: Output): string {
    // Further lines must go to the new file, not to the one that it replaces.
    if (this.#appender.isOpen(target)) this.#appender.closeAll();
    const name = existing === 'keep' ? freeName(target) : target;
    withFolder(name, () => fs.renameSync(temporary, name));
    return name;
  }
}
