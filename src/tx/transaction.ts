import { randomUUID } from 'node:crypto';
import { andThen, isPromise, type Awaitable } from '../base/awaitable';
import { isOutage, toError } from '../base/errors';
import type { Outcome } from './commit/job';
import type { Participant } from './commit/participants';
import type { Coordinator } from './coordinator';
import { Ending } from './ending';
import { Enlistment } from './enlistment';
import { isConflict, RollbackError, TransactionError } from './errors';
import { StagedFiles } from './files/staged-files';
import { type Nest, Nests, OverlapError } from './nests';
import type { Action, Branch, Database, Resource, Savepoint } from './resource';
import { Standing } from './standing';
import type { Flow, Synchronization, TransactionOptions, TransactionStatus } from './transaction-types';
import { Turns } from './turns';

/** A unit of work over databases, files and other resources that takes effect whole or not at all. */
export class Transaction {
  /** @internal Names the decision record. */
  readonly key: string;
  /** @internal Set once it is committed. */
  outcome: Outcome | undefined;
  readonly #coordinator: Coordinator;
  readonly #options: TransactionOptions;
  readonly #standing: Standing;
  readonly #nests: Nests;
  readonly #turns: Turns;
  readonly #enlisted = new Enlistment();
  readonly #synchronizations: Synchronization[] = [];
  readonly #ending: Ending;
  /** The commit or rollback, once one has begun. */
  #end: Promise<unknown> | undefined;

  /** @internal */
  constructor(coordinator: Coordinator, flow: Flow, options: TransactionOptions, after?: Transaction) {
    const { delivery, suspended, timeout } = options;
    this.key = delivery?.key ?? randomUUID().replaceAll('-', '').slice(-20);
    this.#coordinator = coordinator;
    this.#options = options;
    this.#standing = new Standing(timeout, () => void (this.#end ?? this.rollback()));
    this.#nests = new Nests(flow.nests);
    this.#turns = new Turns(after ? after.#turns.next : suspended && suspended.#turns.own);
    this.#ending = new Ending(this, {
      coordinator,
      flow,
      options,
      standing: this.#standing,
      enlisted: this.#enlisted,
      synchronizations: this.#synchronizations,
      turns: this.#turns,
    });
  }

  get status(): TransactionStatus {
    return this.#standing.status;
  }

  get readOnly(): boolean {
    return this.#options.readOnly ?? false;
  }

  /** In epoch milliseconds. */
  get startedAt(): number {
    return this.#standing.startedAt;
  }

  /** In epoch milliseconds, once it has ended. */
  get endedAt(): number | undefined {
    return this.#standing.endedAt;
  }

  /** @internal Why it can only be rolled back, if that is so. */
  get doom(): Error | undefined {
    return this.#standing.doom;
  }

  /** @internal Whether a savepoint is open, so that a doom may still be undone. */
  get nested(): boolean {
    return this.#nests.any;
  }

  /** @internal The databases that it has used. */
  get databases(): Database[] {
    return [...this.#enlisted.branches.keys()];
  }

  /** Makes a rollback the only possible end. Committing then throws, with the first cause given. */
  setRollbackOnly(cause?: unknown): void {
    if (this.status === 'committed') throw new TransactionError('the transaction is already committed');
    this.#nests.noteWork();
    this.#standing.doom ??= cause === undefined ? new TransactionError('it was marked rollback-only') : toError(cause);
  }

  /** @internal Like `setRollbackOnly`, but this cause replaces an earlier one. */
  blame(cause: Error): void {
    this.#standing.doom = cause;
  }

  registerSynchronization(synchronization: Synchronization): void {
    this.#checkOpen();
    this.#synchronizations.push(synchronization);
  }

  /** @internal The changes to local files that commit with this transaction. */
  get files(): StagedFiles {
    return (this.#enlisted.files ??= new StagedFiles({
      check: (writes = true) => (writes ? this.#checkWritable() : this.#checkOpen()),
      name: (folder) => this.stagedName('file', folder),
      settled: (target) => this.#coordinator.settled(target),
      sync: (files) => this.#coordinator.disk.sync(files, this.#turns.own !== undefined),
      doom: (cause) => this.setRollbackOnly(cause),
    }));
  }

  /** @internal The resource that joined under `key`; `open` makes it on first use. Call it for every operation. */
  enlist<R extends Resource>(key: unknown, open: () => R): R;
  /** @internal */
  enlist<R extends Resource>(key: unknown, open: () => Awaitable<R>): Awaitable<R>;
  enlist(key: unknown, open: () => Awaitable<Resource>): Awaitable<Resource> {
    this.#checkOpen();
    return this.#enlisted.resources.join(key, open);
  }

  /** @internal The resource that has joined under `key`, if any has. */
  enlisted<R extends Resource>(key: unknown): Awaitable<R> | undefined {
    return this.#enlisted.resources.get(key) as Awaitable<R> | undefined;
  }

  /** @internal This transaction's branch in a database, begun on first use. Call it for every statement. */
  branch<B extends Branch>(database: Database<B>): Awaitable<B> {
    this.#checkOpen();
    return this.#enlisted.branches.join(database, async () => {
      await this.#turns.own;
      const xid = this.#coordinator.xidFor(this.key, database);
      this.#enlisted.xids.set(database, xid);
      const suspended = this.#options.suspended?.branchesIn(database) ?? [];
      return database.begin({ xid, suspended, readOnly: this.readOnly });
    }) as Awaitable<B>;
  }

  /** @internal The branches that this transaction, and those that wait for it, have in the database. */
  branchesIn<B extends Branch>(database: Database<B>): B[] {
    const branches = this.#chain().map((transaction) => transaction.#enlisted.branches.get(database));
    return branches.filter((branch): branch is B => branch !== undefined && !isPromise(branch));
  }

  /** @internal Adds work that is certain to follow the commit. Its kind is one given to `defineAction`. */
  addAction(action: Action): void {
    this.#checkOpen();
    this.#enlisted.actions.push(action);
  }

  /** @internal A hidden name for a file staged in `place`, by which recovery knows it if no decision follows. */
  stagedName(kind: string, place: string): string {
    return this.#coordinator.stagedName(this.key, kind, place);
  }

  /**
   * @internal Keeps every other transaction of the project, in any process, from this name until this one has ended
   * and its files are published. A deadlock gives a ConflictError. A name that starts with `memory:` counts in this
   * manager only.
   */
  lock(name: string): Awaitable<void> {
    this.#checkOpen();
    this.#enlisted.holdsLocks = true;
    return andThen(this.#turns.own, () => this.#coordinator.locks.acquire(name, this, this.#chain().slice(1)));
  }

  /**
   * @internal Runs `work` behind a savepoint. If it throws or dooms the transaction, its changes and that doom are undone
   * and this throws. The doom of an outage or a conflict stays: all of the transaction must run again.
   */
  async nest<T>(work: (nest: Nest) => Awaitable<T>): Promise<T> {
    const standing = this.#standing;
    this.#checkOpen();
    if (standing.doom) throw standing.rollbackError();
    const nest = this.#nests.open();
    let point: Required<Savepoint> | undefined;
    let result: T;
    try {
      point = await this.#enlisted.savepoint(this.files);
      result = await work(nest);
      if (this.doom) throw new RollbackError(`the nested scope was rolled back: ${this.doom.message}`, this.doom);
    } catch (error) {
      if (!this.#nests.close(nest).rollback) this.blame(new OverlapError(error));
      else if (!point || standing.phase !== 'active') standing.doom ??= toError(error);
      else await this.#rollBackTo(point);
      throw error;
    }
    if (this.#nests.close(nest).release) await point.release();
    return result;
  }

  /** Commits, and resolves when the effects show. Throws if the transaction was rolled back instead. */
  async commit(): Promise<void> {
    const { published } = await this.decide();
    await published;
  }

  /** @internal The part of a commit that can fail. What follows it runs behind, and is tried until it works. */
  decide(): Promise<Outcome> {
    if (this.#end) return Promise.reject(this.#standing.endedError());
    const deciding = (this.#end = this.#ending.decide());
    const { files } = this.#enlisted;
    if (files && this.overlaps) this.#coordinator.intend(files.actions, deciding);
    this.#turns.passAfter(deciding);
    return deciding;
  }

  /** @internal For a transaction that only carries the writes of others. They commit the branches that this gives. */
  prepare(): Promise<Participant[]> {
    return this.#ending.prepare();
  }

  /** @internal Whether the next transaction of a route may begin while this one commits. */
  get overlaps(): boolean {
    return this.#enlisted.isPrivate;
  }

  /** Does nothing if the transaction has been rolled back already. */
  async rollback(): Promise<void> {
    this.#turns.stepAside();
    await (this.#end ??= this.#ending.undo()).catch(() => undefined);
    if (this.status === 'committed') throw this.#standing.endedError();
  }

  /** This transaction and those that wait for it, innermost first. */
  #chain(): Transaction[] {
    const { suspended } = this.#options;
    return suspended ? [this, ...suspended.#chain()] : [this];
  }

  async #rollBackTo(point: Savepoint): Promise<void> {
    const standing = this.#standing;
    try {
      await point.rollback();
      if (!isOutage(standing.doom) && !isConflict(standing.doom)) standing.doom = undefined;
    } catch (error) {
      if (!isConflict(standing.doom)) standing.doom = toError(error);
    }
  }

  #checkOpen(): void {
    if (this.#standing.phase !== 'active') throw this.#standing.endedError();
    this.#nests.noteWork();
  }

  #checkWritable(): void {
    this.#checkOpen();
    if (this.#options.readOnly) throw new TransactionError('the transaction is read-only');
  }
}
