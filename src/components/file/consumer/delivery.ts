import { andThen, type Awaitable, isPromise } from '../../../base/awaitable';
import { isOutage, toError } from '../../../base/errors';
import { deadLetters } from '../../../engine/dead-letters/service';
import type { Exchange } from '../../../engine/message/exchange';
import type { Delivery } from '../../../engine/plugin/contracts';
import type { Claim } from '../../../engine/transactions/inputs';
import { StaleDeliveryError } from '../../../tx/errors';
import type { Transaction } from '../../../tx/transaction';
import { type Destination, intoFolder } from '../destination';
import { setFileHeaders } from '../headers';
import type { Archived, Archiving } from '../storage';
import type { Candidate } from './candidate';
import { ARCHIVE_FOLDER, ERROR_FOLDER } from './filter';
import type { Inbox } from './inbox';
import { type Setbacks, StuckError } from './setbacks';
import type { Source } from './source';

/** What has been secured for a file. */
export interface Taken {
  readonly candidate: Candidate;
  /** Where it is now. */
  readonly file: string;
  readonly claim: Claim | undefined;
  readonly marker: string | undefined;
}

/** One file on its way through a route, and what becomes of it afterwards. */
export class FileDelivery implements Delivery {
  readonly name: string;
  readonly claim: Claim | undefined;
  readonly #source: Source;
  readonly #candidate: Candidate;
  readonly #file: string;
  readonly #marker: string | undefined;
  readonly #round: number;
  #transaction: Transaction | undefined;
  #onRecord = false;

  constructor(
    readonly exchange: Exchange,
    { candidate, file, claim, marker }: Taken,
    private readonly inbox: Inbox,
    private readonly setbacks: Setbacks,
  ) {
    this.#source = inbox.source;
    this.#candidate = candidate;
    this.#file = file;
    this.#marker = marker;
    this.#round = setbacks.round;
    this.name = inbox.source.folder.show(file);
    this.claim = claim;
  }

  isCurrent(): Awaitable<boolean> {
    return andThen(this.#identityNow(), (identity) => identity === this.#candidate.facts.identity);
  }

  interrupted(error: Error): void {
    if (isOutage(error) && !(error instanceof StaleDeliveryError)) this.setbacks.routeFailed(error, this.#round);
  }

  async commitWith(transaction: Transaction): Promise<void> {
    const { folder, memory, options } = this.#source;
    const { key, doneFile, preMoved, name } = this.#candidate;
    if (doneFile && !this.#transaction) doneFile.uncommitted--;
    this.#transaction = transaction;
    if (key !== undefined && !(await memory.remember(key, transaction))) {
      throw new StaleDeliveryError(`a file with the key of ${this.name} has been handled meanwhile`);
    }
    if (preMoved) await memory.forgetPreMove(name, transaction);
    if (options.noop) return;
    await folder.storage.stageArchive(await this.#archiving(), transaction);
    if (doneFile?.uncommitted === 0) await folder.storage.stageArchive(doneFile, transaction);
  }

  async done(): Promise<void> {
    const { memory, options, rereads, role } = this.#source;
    const { key, preMoved, name } = this.#candidate;
    if (this.#transaction?.status !== 'committed') {
      const archiving = options.noop ? undefined : this.#archiving();
      const outcome = await this.#archive(isPromise(archiving) ? await archiving : archiving);
      if (outcome === 'changed') throw new StaleDeliveryError(`${this.name} changed while it was being handled`);
      // The key is stored after the move, so that a kill between the two cannot strand the file as already seen.
      if (key !== undefined) await this.#persist(async () => memory.remember(key));
      if (preMoved) await this.#persist(() => memory.forgetPreMove(name));
    }
    this.setbacks.routeWorked(this.#round);
    await this.#end();
    if (rereads && role === 'route')
      this.inbox.holds.untilNextPoll(name, 'already seen, and read again at the next poll');
  }

  async failed(error: Error): Promise<'waiting' | 'ended'> {
    const { role, options } = this.#source;
    if (error instanceof StuckError) return this.#leave(`backing off: ${error.message}`);
    if (error instanceof StaleDeliveryError) return this.#leaveChanged();
    if (isOutage(error)) return this.#tryAgain(error);
    // It was another input that failed, and the route has not asked for this one to follow it.
    if (role === 'poller' && !options.moveFailed) return this.#tryAgain(undefined);
    try {
      const outcome = await this.#persist(() => this.#park(error));
      if (outcome === 'changed') return await this.#leaveChanged();
    } catch (stuck) {
      return this.#leave(`backing off: ${toError(stuck).message}`);
    }
    await this.#end();
    return 'ended';
  }

  #identityNow(): Awaitable<string | undefined> {
    return andThen(this.#source.folder.storage.stat(this.#file, true), (facts) => facts?.identity);
  }

  /** Without a move, it only looks. */
  #archive(archiving: Archiving | undefined): Promise<Archived> {
    return this.#persist(() => (archiving ? this.#source.folder.storage.archive(archiving) : this.#look()));
  }

  async #look(): Promise<Archived> {
    const identity = await this.#identityNow();
    return identity === this.#candidate.facts.identity ? 'archived' : identity === undefined ? 'gone' : 'changed';
  }

  #persist<T>(work: () => Promise<T>): Promise<T> {
    return this.setbacks.persist(this.name, work);
  }

  #archiving(): Awaitable<Archiving> {
    const { options, move } = this.#source;
    const to = options.delete ? undefined : this.#destination(move, ARCHIVE_FOLDER);
    return andThen(to, (to) => ({ file: this.#file, identity: this.#candidate.facts.identity, to }));
  }

  /** The route has run, so a name that cannot be used must not leave the file to be run again. */
  #destination(destination: Destination, fallback: string): Awaitable<string> {
    const { folder, context } = this.#source;
    const { name, facts, preMoved } = this.#candidate;
    const to = destination(this.#file, () => {
      const copy = this.exchange.copy();
      setFileHeaders(copy, folder, this.#file, facts, preMoved?.name ?? name);
      return copy;
    });
    if (!isPromise(to)) return to;
    return to.catch((error: unknown) => {
      context.logger.warn(
        { input: this.name, err: error },
        `${this.name} goes to ${fallback}: ${toError(error).message}`,
      );
      return intoFolder(folder, fallback)(this.#file);
    });
  }

  /** The cause goes on record before the file moves. A `noop` consumer's file stays, unless `moveFailed` is set. */
  async #park(error: Error): Promise<Archived> {
    const { folder, context, options, moveFailed, memory } = this.#source;
    const { facts, name, preMoved, doneFile } = this.#candidate;
    const { storage } = folder;
    const { exchange } = this;
    const file = this.#file;
    const found = await this.#look();
    if (found === 'changed') return found;
    const stays = options.noop && !options.moveFailed;
    const to = stays ? file : await storage.freeName(await this.#destination(moveFailed, ERROR_FOLDER));
    const places = { file, parkedAt: to, returnTo: folder.file(preMoved?.name ?? name), doneFile: doneFile?.file };
    if (found === 'archived' && !this.#onRecord) {
      await context.service(deadLetters).add({ exchange, error, name: this.name, ...(storage.isLocal ? places : {}) });
      this.#onRecord = true;
    }
    if (stays) await memory.rememberFailure(name, facts);
    const outcome = stays ? found : await storage.archive({ file, identity: facts.identity, to });
    if (preMoved && outcome !== 'changed') await memory.forgetPreMove(name);
    return outcome;
  }

  /** The file is finished with. */
  async #end(): Promise<void> {
    const { folder, options } = this.#source;
    const { doneFile, name } = this.#candidate;
    if (doneFile && !this.#transaction) doneFile.uncommitted--;
    if (doneFile && --doneFile.unfinished === 0 && !options.noop)
      await this.#tidy(() => folder.storage.archive(doneFile));
    this.inbox.holds.lift(name);
    if (!options.noop) this.inbox.readiness.forget(name);
    await this.#release();
    this.inbox.finish(this.#candidate);
  }

  /** The file stays, and a later scan finds it. */
  async #leave(reason: string): Promise<'waiting'> {
    await this.#release();
    this.inbox.holds.briefly(this.#candidate.name, reason);
    this.inbox.finish(this.#candidate);
    return 'waiting';
  }

  async #leaveChanged(): Promise<'waiting'> {
    await this.#release();
    this.inbox.holds.changed(this.#candidate.name, this.name);
    this.inbox.finish(this.#candidate);
    return 'waiting';
  }

  /** The file stays, and is the next to be taken. */
  async #tryAgain(outage: Error | undefined): Promise<'waiting'> {
    const { doneFile } = this.#candidate;
    if (outage && this.#source.role === 'route') this.setbacks.routeFailed(outage, this.#round);
    if (doneFile && this.#transaction) doneFile.uncommitted++;
    await this.#release();
    this.claim?.release();
    this.inbox.putBack(this.#candidate);
    return 'waiting';
  }

  #release(): Awaitable<void> {
    const { key } = this.#candidate;
    const marker = this.#marker;
    if (key !== undefined) this.inbox.activeKeys.delete(key);
    return marker === undefined ? undefined : this.#tidy(() => this.#source.folder.storage.remove(marker));
  }

  async #tidy(work: () => Awaitable<unknown>): Promise<void> {
    try {
      await work();
    } catch (error) {
      const message = `a marker of ${this.name} could not be removed: ${toError(error).message}`;
      this.#source.context.logger.warn({ input: this.name, err: error }, message);
    }
  }
}
