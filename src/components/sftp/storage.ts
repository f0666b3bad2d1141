import path from 'node:path';
import { errorCode, OutageError } from '../../base/errors';
import type { Content } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import { spool } from '../../engine/message/spool';
import type { EngineContext } from '../../engine/plugin/context';
import { transactions } from '../../engine/transactions/service';
import { StaleDeliveryError } from '../../tx/errors';
import type { Transaction } from '../../tx/transaction';
import { writeFailure } from '../file/failures';
import type { Archived, Archiving, Entry, Facts, Input, Output, Storage } from '../file/storage';
import { Turns } from '../file/turns';
import { applyChange, publish, type StoredChange } from './changes';
import type { Access } from './connect';
import { Remote } from './remote';
import { Staging } from './staging';

const { posix } = path;

/** The home folder is `~` until there is a connection to ask, so resolving must not bring in this machine's folders. */
const remotePath: path.PlatformPath = {
  ...posix,
  resolve: (...parts) => {
    const from = parts.findLastIndex((part) => part.startsWith('/') || part === '~' || part.startsWith('~/'));
    return posix.join(...parts.slice(Math.max(from, 0))).replace(/(?<=.)\/$/, '');
  },
};

/** The files on an SFTP server, for one user. */
export class SftpStorage implements Storage {
  readonly path = remotePath;
  readonly isLocal = false;
  readonly #remote: Remote;
  readonly #server: string;
  readonly #turns = new Turns();
  /** For each file, the committed change that is being tried again. Later changes wait for it. */
  readonly #stuck = new Map<string, string>();
  /** The sizes that files had before an append that broke off. */
  readonly #torn = new Map<string, number>();

  constructor(
    access: Access,
    private readonly engine: EngineContext,
  ) {
    const remote = (this.#remote = new Remote(access, engine.halted));
    this.#server = access.address.server;
    engine.service(transactions).defineAction<StoredChange>(this.#server, {
      apply: (change) => this.#apply(change),
      list: async (folder) => ((await remote.list(folder)) ?? []).map(({ name }) => name),
      remove: (folder, name) => remote.remove(posix.join(folder, name)),
    });
  }

  nameOf(file: string): string {
    return `${this.#server}/${file.replace(/^~\/?/, '')}`;
  }

  list(folder: string): Promise<Entry[] | undefined> {
    return this.#remote.list(folder);
  }

  stat(file: string, follow?: boolean): Promise<Facts | undefined> {
    return this.#remote.stat(file, follow);
  }

  realPath(file: string): Promise<string | undefined> {
    return this.#remote.realPath(file);
  }

  makeFolder(folder: string, mode?: number): Promise<void> {
    return this.#remote.makeFolder(folder, mode);
  }

  async create(file: string, text: string): Promise<boolean> {
    try {
      await this.#remote.create(file, Buffer.from(text));
      return true;
    } catch (error) {
      if (await this.stat(file)) return false;
      throw error;
    }
  }

  remove(file: string): Promise<void> {
    return this.#remote.remove(file);
  }

  freeName(file: string): Promise<string> {
    return this.#remote.freeName(file);
  }

  async open({ file, facts, charset, name }: Input, exchange: Exchange): Promise<Content> {
    const stale = (): Error => new StaleDeliveryError(`${name} changed while it was being read`);
    const content = await this.#remote
      .read(file, facts.size + 1, (chunks) => spool(this.engine, exchange, chunks, charset))
      .catch((error: unknown) => Promise.reject(errorCode(error) === 'ENOENT' ? stale() : (error as Error)));
    if (content.size !== facts.size) throw stale();
    return Object.assign(content, { name });
  }

  archive(archiving: Archiving): Promise<Archived> {
    // Two files that are bound for one name must not both find it free.
    return Promise.resolve(this.#turns.run(archiving.to ?? archiving.file, () => this.#remote.archive(archiving)));
  }

  stageArchive(archiving: Archiving, transaction: Transaction): void {
    this.#staging(transaction).archive(archiving);
  }

  async exists(file: string, transaction: Transaction | undefined): Promise<boolean> {
    if (transaction && this.#staging(transaction).has(file)) return true;
    await this.#turns.of(file);
    this.#checkNotStuck(file);
    return (await this.stat(file).catch((error: unknown) => Promise.reject(writeFailure(error, file)))) !== undefined;
  }

  async write(output: Output, { transaction }: Exchange): Promise<void> {
    const { target } = output;
    try {
      this.#checkNotStuck(target);
      if (transaction) await this.#stage(output, transaction);
      else await this.#turns.run(target, () => this.#writeNow(output));
    } catch (error) {
      throw writeFailure(error, this.nameOf(target));
    }
  }

  caughtUp(): void {}

  close(): Promise<void> {
    return this.#remote.close();
  }

  #staging(transaction: Transaction): Staging {
    return transaction.enlist(this, () => new Staging(this.#remote, this.#server, transaction));
  }

  /** Refuses now a name that could never be published. */
  async #factsOfTarget(target: string): Promise<Facts | undefined> {
    const facts = await this.stat(target, true);
    if (facts?.kind === 'folder') throw Object.assign(new Error(`${target} is a folder`), { code: 'EISDIR' });
    return facts;
  }

  async #stage(output: Output, transaction: Transaction): Promise<void> {
    const { target, existing } = output;
    const staging = this.#staging(transaction);
    if (!staging.has(target)) {
      if (existing === 'append') await transaction.lock(`file:${this.nameOf(target)}`);
      await this.#factsOfTarget(target);
    }
    await staging.write(output);
  }

  async #writeNow(output: Output): Promise<void> {
    const { target, existing, doneFile } = output;
    const facts = await this.#factsOfTarget(target);
    await (existing === 'append' ? this.#append(output, facts?.size ?? 0) : this.#publish(output));
    if (doneFile === undefined) return;
    await this.remove(doneFile);
    await this.create(doneFile, '');
  }

  async #publish(output: Output): Promise<void> {
    const { target, content, existing: op, moveExisting: moveTo, temporary } = output;
    const remote = this.#remote;
    const folder = posix.dirname(target);
    const staged =
      temporary ?? posix.join(folder, this.engine.service(transactions).temporaryName(folder, this.#server));
    try {
      if (temporary !== undefined) await remote.remove(temporary);
      await remote.create(staged, content);
      await remote.setAttributes(staged, output);
      await publish(remote, { op, staged, target, moveTo });
    } catch (error) {
      await remote.discard(staged);
      throw error;
    }
  }

  /** The part of a body that a broken connection left is cut off before anything more is added. */
  async #append(output: Output, sizeNow: number): Promise<void> {
    const { target, content } = output;
    const size = Math.min(this.#torn.get(target) ?? sizeNow, sizeNow);
    if (size < sizeNow) await this.#remote.truncate(target, size);
    this.#torn.set(target, size);
    await this.#remote.append(target, size, content);
    this.#torn.delete(target);
    await this.#remote.setAttributes(target, output);
  }

  async #apply(change: StoredChange): Promise<void> {
    if (change.op === 'archive') return applyChange(this.#remote, change);
    const { target, staged } = change;
    if (this.#stuck.get(target) !== staged) this.#checkNotStuck(target);
    try {
      await this.#turns.run(target, () => applyChange(this.#remote, change));
      this.#stuck.delete(target);
    } catch (error) {
      this.#stuck.set(target, staged);
      throw error;
    }
  }

  #checkNotStuck(target: string): void {
    if (this.#stuck.has(target)) throw new OutageError(`a committed change to ${this.nameOf(target)} is still pending`);
  }
}
