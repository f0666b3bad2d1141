import { randomUUID } from 'node:crypto';
import { andThen, isPromise, type Awaitable } from '../base/awaitable';
import { isOutage, toError } from '../base/errors';
import type { Outcome } from './commit/job';
import type { Coordinator } from './coordinator';
import {
  EarlierInputError,
  isConflict,
  RollbackError,
  StaleDeliveryError,
  TransactionError,
  UnknownOutcomeError,
} from './errors';
import { StagedFiles } from './files/staged-files';
import { Members } from './members';
import { type Nest, Nests, OverlapError } from './nests';
import type { Action, Branch, Database, Resource, Savepoint } from './resource';
import type { Flow, Synchronization, TransactionOptions, TransactionStatus } from './transaction-types';

/** A unit of work over databases, files and other resources that takes effect whole or not at all. */
export class Transaction {
  readonly startedAt: number = Date.now();
  /** @internal Names the decision record. */
  readonly key: string;
  /** @internal Set once it is committed. */
  outcome: Outcome | undefined;
  readonly #coordinator: Coordinator;
  readonly #flow: Flow;
  readonly #nests: Nests;
  readonly #options: TransactionOptions;
  readonly #branches = new Members<Database, Branch>();
  readonly #xids = new Map<Database, string>();
  readonly #resources = new Members<unknown, Resource>();
  readonly #synchronizations: Synchronization[] = [];
  readonly #actions: Action[] = [];
  readonly #timer: NodeJS.Timeout | undefined;
  #files: StagedFiles | undefined;
  #status: TransactionStatus = 'active';
  #doom: Error | undefined;
  #endedAt: number | undefined;
  #ending: Promise<unknown> | undefined;
  #holdsLocks = false;
  /** Resolves when the transaction before this one is decided, and rejects if that one must be tried again first. */
  #turn: Promise<void> | undefined;
  #passed: Promise<void> | undefined;

  /** @internal */
  constructor(coordinator: Coordinator, flow: Flow, options: TransactionOptions, after?: Transaction) {
    this.#coordinator = coordinator;
    this.#flow = flow;
    this.#nests = new Nests(() => flow.nests());
    this.#options = options;
    this.key = options.delivery?.key ?? randomUUID().replaceAll('-', '').slice(-20);
    this.#turn = after ? after.#passed : options.suspended ? options.suspended.#turn : undefined;
    if (options.timeout) this.#timer = setTimeout(() => this.#expire(), options.timeout).unref();
  }

  get status(): TransactionStatus {
    return this.#status === 'active' && this.#doom ? 'marked-rollback' : this.#status;
  }

  get readOnly(): boolean {
    return this.#options.readOnly ?? false;
  }

  get endedAt(): number | undefined {
    return this.#endedAt;
  }

  /** @internal Why it can only be rolled back, if that is so. */
  get doom(): Error | undefined {
    return this.#doom;
  }

  /** @internal Whether a savepoint is open, so that a doom may still be undone. */
  get nested(): boolean {
    return this.#nests.any;
  }

  /** @internal The databases that it has used. */
  get databases(): Database[] {
    return [...this.#branches.keys()];
  }

  /** Makes a rollback the only possible end. Committing then throws, with the first cause given. */
  setRollbackOnly(cause?: unknown): void {
    if (this.#status === 'committed') throw new TransactionError('the transaction is already committed');
    this.#nests.noteWork();
    this.#doom ??= cause === undefined ? new TransactionError('it was marked rollback-only') : toError(cause);
  }

  /** @internal Like `setRollbackOnly`, but this cause replaces an earlier one. */
  blame(cause: Error): void {
    this.#doom = cause;
  }

  registerSynchronization(synchronization: Synchronization): void {
    this.#checkOpen();
    this.#synchronizations.push(synchronization);
  }

  /** @internal The changes to local files that commit with this transaction. */
  get files(): StagedFiles {
    return (this.#files ??= new StagedFiles({
      check: (writes = true) => (writes ? this.#checkWritable() : this.#checkOpen()),
      name: (folder) => this.stagedName('file', folder),
      settled: (target) => this.#coordinator.settled(target),
      sync: (files) => this.#coordinator.syncer.files(files),
      doom: (cause) => this.setRollbackOnly(cause),
    }));
  }

  /** @internal The resource that joined under `key`; `open` makes it on first use. Call it for every operation. */
  enlist<R extends Resource>(key: unknown, open: () => R): R;
  /** @internal */
  enlist<R extends Resource>(key: unknown, open: () => Awaitable<R>): Awaitable<R>;
  enlist(key: unknown, open: () => Awaitable<Resource>): Awaitable<Resource> {
    this.#checkOpen();
    return this.#resources.join(key, open);
  }

  /** @internal The resource that has joined under `key`, if any has. */
  enlisted<R extends Resource>(key: unknown): Awaitable<R> | undefined {
    return this.#resources.get(key) as Awaitable<R> | undefined;
  }

  /** @internal This transaction's branch in a database, begun on first use. Call it for every statement. */
  branch<B extends Branch>(database: Database<B>): Awaitable<B> {
    this.#checkOpen();
    return this.#branches.join(database, async () => {
      await this.#turn;
      const xid = this.#coordinator.xidFor(this.key, database);
      this.#xids.set(database, xid);
      const suspended = this.#options.suspended?.branchesIn(database) ?? [];
      return database.begin({ xid, suspended, readOnly: this.readOnly });
    }) as Awaitable<B>;
  }

  /** @internal The branches that this transaction, and those that wait for it, have in the database. */
  branchesIn<B extends Branch>(database: Database<B>): B[] {
    const branches = this.#chain().map((transaction) => transaction.#branches.get(database));
    return branches.filter((branch): branch is B => branch !== undefined && !isPromise(branch));
  }

  /** @internal Adds work that is certain to follow the commit. Its kind is one given to `defineAction`. */
  addAction(action: Action): void {
    this.#checkOpen();
    this.#actions.push(action);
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
    this.#holdsLocks = true;
    return andThen(this.#turn, () => this.#coordinator.locks.acquire(name, this, this.#chain().slice(1)));
  }

  /**
   * @internal Runs `work` behind a savepoint. If it throws or dooms the transaction, its changes and that doom are undone
   * and this throws. The doom of an outage or a conflict stays: all of the transaction must run again.
   */
  async nest<T>(work: (nest: Nest) => Awaitable<T>): Promise<T> {
    this.#checkOpen();
    if (this.#doom) throw this.#rollbackError();
    const nest = this.#nests.open();
    const actions = this.#actions.length;
    const points: Savepoint[] = [];
    let result: T;
    try {
      points.push(this.files.savepoint(), await this.#branches.savepoint(), await this.#resources.savepoint());
      result = await work(nest);
      if (this.doom) throw new RollbackError(`the nested scope was rolled back: ${this.doom.message}`, this.doom);
    } catch (error) {
      if (!this.#nests.close(nest).rollback) this.blame(new OverlapError(error));
      else if (points.length === 0 || this.#status !== 'active') this.#doom ??= toError(error);
      else await this.#rollBackTo(points, actions);
      throw error;
    }
    if (this.#nests.close(nest).release) for (const point of points) await point.release?.();
    return result;
  }

  /** Commits, and resolves when the effects show. Throws if the transaction was rolled back instead. */
  async commit(): Promise<void> {
    const { published } = await this.decide();
    await published;
  }

  /** @internal The part of a commit that can fail. What follows it runs behind, and is tried until it works. */
  decide(): Promise<Outcome> {
    if (this.#ending) return Promise.reject(this.#endedError());
    const deciding = this.#decide();
    this.#ending = deciding;
    if (this.#files && this.overlaps) this.#coordinator.intend(this.#files.actions, deciding);
    this.#passed = deciding.then(ignore, (error: unknown) => {
      if (!isOutage(error) || error instanceof StaleDeliveryError) return this.#turn;
      throw error instanceof EarlierInputError ? error : new EarlierInputError(toError(error));
    });
    this.#passed.catch(ignore);
    return deciding;
  }

  /** @internal Whether the next transaction of a route may begin while this one commits. */
  get overlaps(): boolean {
    const shared = [...this.#resources.values()].some((resource) => isPromise(resource) || !resource.isPrivate);
    return !shared && this.#actions.length === 0 && !this.#holdsLocks;
  }

  /** Does nothing if the transaction has been rolled back already. */
  async rollback(): Promise<void> {
    this.#passed ??= this.#turn;
    await (this.#ending ??= this.#undo('rolled-back')).catch(() => undefined);
    if (this.#status === 'committed') throw this.#endedError();
  }

  async #decide(): Promise<Outcome> {
    let outcome: Outcome;
    let resources: Resource[];
    try {
      resources = await this.#prepare();
      const branches = [];
      for (const [database, branch] of this.#branches) {
        branches.push({ database, branch: await branch, xid: this.#xids.get(database)! });
      }
      outcome = await this.#coordinator.commit({
        key: this.key,
        delivery: this.#options.delivery,
        inputsReadUntil: this.#options.inputsReadUntil,
        startedAt: this.startedAt,
        readOnly: this.readOnly,
        turn: this.#turn,
        branches,
        synced: this.#files?.sync(),
        files: this.#files?.actions ?? [],
        actions: this.#actions,
      });
    } catch (error) {
      await this.#undo(error instanceof UnknownOutcomeError ? 'unknown' : 'rolled-back', error);
      throw error;
    }
    this.#status = 'committed';
    this.outcome = outcome;
    if (this.#holdsLocks) void outcome.applied.then(() => this.#coordinator.locks.release(this));
    if (!this.overlaps) await outcome.published;
    for (const resource of resources) await this.#coordinator.attempt('committing a resource', () => resource.commit());
    await this.#complete('committed');
    return outcome;
  }

  async #prepare(): Promise<Resource[]> {
    const resources: Resource[] = [];
    if (this.#files) this.#syncAhead(this.#files).catch(ignore);
    // Both loops also reach what is added while they run.
    for (const synchronization of this.#synchronizations) {
      if (!this.#doom) await this.#flow.within(this, () => synchronization.beforeCompletion?.());
    }
    for (const joining of this.#resources.values()) {
      const resource = await joining;
      if (!this.#doom) await this.#flow.within(this, () => resource.prepare?.());
      resources.push(resource);
    }
    const { timeout } = this.#options;
    if (timeout && Date.now() - this.startedAt >= timeout) this.#doom ??= this.#timeoutError();
    if (this.#files?.busy) this.#doom ??= new TransactionError('a file was still being written; await every write');
    if (this.#doom) throw this.#rollbackError();
    clearTimeout(this.#timer);
    this.#status = 'committing';
    return resources;
  }

  /** The disk works while the transaction waits for its turn and its databases. The commit reports any failure. */
  async #syncAhead(files: StagedFiles): Promise<void> {
    if (this.#turn) await this.#coordinator.syncer.nextGroup();
    if (this.status === 'active' && !files.busy) await files.sync();
  }

  async #undo(status: 'rolled-back' | 'unknown', error?: unknown): Promise<void> {
    this.#status = 'rolling-back';
    clearTimeout(this.#timer);
    for (const member of [...(await this.#branches.opened()), ...(await this.#resources.opened())]) {
      await this.#coordinator.attempt('rolling back a resource', () => member.rollback());
    }
    const release = (): void => this.#coordinator.locks.release(this);
    // After a lost answer the staged files and the locks stay, until the decision record has been read.
    if (error instanceof UnknownOutcomeError) void error.settled.then(release);
    else {
      await this.#coordinator.discard(this.#files, this.key);
      release();
    }
    this.#status = status;
    await this.#complete(status);
  }

  async #complete(status: 'committed' | 'rolled-back' | 'unknown'): Promise<void> {
    this.#endedAt = Date.now();
    for (const synchronization of this.#synchronizations) {
      await this.#coordinator.attempt('afterCompletion', () =>
        this.#flow.within(undefined, () => synchronization.afterCompletion?.(status)),
      );
    }
  }

  /** This transaction and those that wait for it, innermost first. */
  #chain(): Transaction[] {
    const { suspended } = this.#options;
    return suspended ? [this, ...suspended.#chain()] : [this];
  }

  async #rollBackTo(points: readonly Savepoint[], actions: number): Promise<void> {
    try {
      for (const point of points) await point.rollback();
      this.#actions.length = actions;
      if (!isOutage(this.#doom) && !isConflict(this.#doom)) this.#doom = undefined;
    } catch (error) {
      if (!isConflict(this.#doom)) this.#doom = toError(error);
    }
  }

  #expire(): void {
    this.#doom ??= this.#timeoutError();
    if (!this.#ending) void this.rollback();
  }

  #timeoutError(): Error {
    return new TransactionError(`it ran past its timeout of ${this.#options.timeout} ms`, {
      javaClass: 'org.springframework.transaction.TransactionTimedOutException',
    });
  }

  #rollbackError(): Error {
    return new RollbackError(`the transaction was rolled back: ${this.#doom?.message}`, this.#doom);
  }

  #endedError(): Error {
    if (this.#doom && this.#status !== 'committed') return this.#rollbackError();
    const state = this.#status === 'active' ? 'committing' : this.#status.replace('-', ' ');
    return new TransactionError(`the transaction has ended (${state}); await all of its work before it ends`);
  }

  #checkOpen(): void {
    if (this.#status !== 'active') throw this.#endedError();
    this.#nests.noteWork();
  }

  #checkWritable(): void {
    this.#checkOpen();
    if (this.#options.readOnly) throw new TransactionError('the transaction is read-only');
  }
}

function ignore(): void {}
