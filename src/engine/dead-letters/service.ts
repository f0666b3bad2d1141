import fs from 'node:fs';
import path from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ConfigError, GuanacoError } from '../../base/errors';
import { asOutageIfDenied } from '../../tx/errors';
import { exists, HIDDEN_PREFIX, removeFile } from '../../tx/files/moves';
import type { Database } from '../../tx/resource';
import type { EngineContext } from '../plugin/context';
import { transactions } from '../transactions/service';
import { describe, type Failure, idFor, LETTER_ID } from './describe';
import { FolderStore } from './folder-store';
import { type FailedMessage, type LetterStore, shownOf } from './letter';
import { originalOf } from './original';
import { PostgresStore } from './postgres-store';
import { deadLetterSettings } from './settings';

/** The inputs that failed and were set aside. It works whether or not this engine, or another, is running. */
export interface FailedMessages {
  /** Oldest first. */
  list(): Promise<FailedMessage[]>;
  /** Like `retry` and `discard`, it throws if there is no message with this id. */
  show(id: string): Promise<FailedMessage>;
  /** The original bytes. */
  body(id: string): Promise<Readable>;
  /**
   * Puts a file back into its inbox: the parked file if it is still there, mended or not, else the original bytes.
   * Any other message is handed to its route by the next engine that runs the route.
   */
  retry(id: string): Promise<void>;
  /** Forgets the message. A parked file stays where it is. */
  discard(id: string): Promise<void>;
}

export class DeadLetters implements FailedMessages {
  readonly store: LetterStore;

  constructor(private readonly engine: EngineContext) {
    this.store =
      engine.settings(deadLetterSettings).store === 'postgres'
        ? new PostgresStore(() => Promise.resolve(this.database()))
        : new FolderStore(path.join(engine.stateFolder, 'failed'), engine.service(transactions));
    engine.onStop(() => this.store.close?.());
  }

  /** The PostgreSQL database that the setting `postgres` means. */
  database(): Database {
    const database = this.engine.service(transactions).coordinator.nodes.cluster?.database;
    if (database) return database;
    throw new ConfigError('guanaco.failed.store is postgres, but the project uses no PostgreSQL database');
  }

  /** Resolves when the letter is durable. If it throws, leave the input where it is. */
  async add(failure: Failure, id = idFor(failure)): Promise<void> {
    const facts = describe(failure, this.engine.folder);
    const { bytes, ...original } = originalOf(failure, this.engine);
    try {
      await this.store.add(id, bytes, (size) => ({ id, ...facts, size, ...original }));
    } catch (error) {
      if (bytes instanceof Readable) bytes.destroy();
      throw asOutageIfDenied(error);
    }
  }

  async list(): Promise<FailedMessage[]> {
    const messages = (await this.store.list()).map(shownOf);
    return messages.sort((a, b) => a.time.localeCompare(b.time) || a.input.localeCompare(b.input));
  }

  async show(id: string): Promise<FailedMessage> {
    const letter = LETTER_ID.test(id) ? await this.store.get(id) : undefined;
    if (!letter) throw new GuanacoError(`there is no failed message with the id ${id}; see guanaco failed list`);
    return shownOf(letter);
  }

  async body(id: string): Promise<Readable> {
    await this.show(id);
    return Readable.from(this.store.body(id), { objectMode: false });
  }

  async retry(id: string): Promise<void> {
    const letter = await this.show(id);
    if (!(await this.store.setRetrying(id, true))) {
      if (!letter.file) return;
      throw new GuanacoError(
        `${letter.input} is being retried already; if it never arrives, see its bytes and discard it`,
      );
    }
    if (!letter.file) return;
    try {
      await this.#putBack(letter, letter.file);
    } catch (error) {
      await this.store.setRetrying(id, false);
      throw error;
    }
    await this.store.remove(id);
  }

  async discard(id: string): Promise<void> {
    await this.show(id);
    await this.store.remove(id);
  }

  /** The file goes back as a copy, so that it is a new delivery even to a source that remembers the old one. */
  async #putBack(
    letter: FailedMessage,
    { parkedAt, returnTo, doneFile }: NonNullable<FailedMessage['file']>,
  ): Promise<void> {
    const { syncer } = this.engine.service(transactions);
    const at = (file: string): string => path.resolve(this.engine.folder, file);
    const target = at(returnTo);
    const parked = parkedAt !== undefined && (await this.#stillParked(letter, parkedAt)) ? at(parkedAt) : undefined;
    if (exists(target) && parked !== target) {
      throw new GuanacoError(`${returnTo} exists; retry ${letter.id} when that file has been handled or moved`);
    }
    const draft = path.join(path.dirname(target), `${HIDDEN_PREFIX}${letter.id}.retry`);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    try {
      await pipeline(parked ? fs.createReadStream(parked) : this.store.body(letter.id), fs.createWriteStream(draft));
      if (parked) fs.chmodSync(draft, fs.statSync(parked).mode);
      await syncer.file(draft);
      fs.renameSync(draft, target);
    } finally {
      removeFile(draft);
    }
    if (doneFile !== undefined) fs.writeFileSync(at(doneFile), '', { flag: 'a' });
    await syncer.folder(path.dirname(target));
    if (parked && parked !== target) removeFile(parked);
  }

  /** If someone removed the parked file, a later failure may have been parked under its name. */
  async #stillParked({ time }: FailedMessage, parkedAt: string): Promise<boolean> {
    if (!exists(path.resolve(this.engine.folder, parkedAt))) return false;
    return !(await this.store.list()).some((other) => other.file?.parkedAt === parkedAt && other.time > time);
  }
}

export const deadLetters = (engine: EngineContext): DeadLetters => new DeadLetters(engine);
