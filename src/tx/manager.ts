import { AsyncLocalStorage } from 'node:async_hooks';
import type { Awaitable } from '../base/awaitable';
import { Coordinator, type CoordinatorOptions } from './coordinator';
import { TransactionError } from './errors';
import type { Syncer } from './files/syncer';
import type { Nest } from './nests';
import { NO_KEY } from './nodes/names';
import type { ActionHandler, Database } from './resource';
import { entryFor, type Scope } from './scope';
import { StateStore } from './state/state-store';
import { Transaction } from './transaction';
import type { Flow, TransactionOptions, TransactionStatus } from './transaction-types';

export type ManagerOptions = CoordinatorOptions;

/** What one flow of calls knows about its transaction. */
interface Context {
  transaction: Transaction | undefined;
  /** The transaction that this flow has set aside, and that waits for it. */
  suspended?: Transaction;
  /** Whether `begin` started the transaction, so that `commit` may end it. */
  manual?: boolean;
  /** Calls of `begin` that joined it and have had no `commit` or `rollback`. */
  depth: number;
  /** The NESTED scopes that this flow is in. */
  nests?: readonly Nest[];
  /** True until the caller of `begin` has awaited it. */
  fresh?: boolean;
}

/** Starts transactions, knows the current one, and recovers those of processes that died. */
export class TransactionManager {
  /** @internal */
  readonly coordinator: Coordinator;
  /** Once used, it slows every promise of the process a little, so it is entered only for a transaction. */
  readonly #context = new AsyncLocalStorage<Context | undefined>();
  readonly #stores = new Map<string, StateStore<unknown>>();
  readonly #setAside = new WeakMap<Transaction, Context>();
  readonly #flow: Flow = {
    within: (transaction, work) => this.within(transaction, work),
    nests: () => this.#context.getStore()?.nests ?? [],
    create: () => this.create(),
  };

  constructor(options: ManagerOptions = {}) {
    this.coordinator = new Coordinator(options);
  }

  /** The transaction of the calling code. */
  get current(): Transaction | undefined {
    return this.#context.getStore()?.transaction;
  }

  get status(): TransactionStatus | 'no-transaction' {
    return this.current?.status ?? 'no-transaction';
  }

  /** @internal The transaction that the calling code has set aside, if any. */
  get suspended(): Transaction | undefined {
    return this.#context.getStore()?.suspended;
  }

  /** @internal Grouped syncs, also for work outside any transaction. */
  get syncer(): Syncer {
    return this.coordinator.syncer;
  }

  /** Runs `work` in a scope. If it throws, a transaction that it started is rolled back and one that it joined is doomed. */
  async transaction<T>(
    scope: Scope,
    work: (transaction: Transaction | undefined) => Awaitable<T>,
    options: TransactionOptions = {},
  ): Promise<T> {
    const caller = this.current;
    const suspended = caller ?? this.suspended;
    const entry = entryFor(scope, caller !== undefined);
    if (entry === 'without') return this.within(undefined, () => work(undefined), suspended);
    const transaction = entry === 'start' || !caller ? this.create({ suspended, ...options }) : caller;
    if (entry === 'nest') {
      const outer = this.#flow.nests();
      const inside = (nest: Nest): Context => ({ transaction, depth: 0, nests: [...outer, nest] });
      return transaction.nest((nest) => this.#context.run(inside(nest), () => work(transaction)));
    }
    let result: T;
    try {
      result = await this.within(transaction, () => work(transaction));
    } catch (error) {
      if (entry === 'start') await this.coordinator.attempt('rolling back', () => transaction.rollback());
      else if (transaction.status === 'active') transaction.setRollbackOnly(error);
      throw error;
    }
    if (entry === 'start') await transaction.commit();
    return result;
  }

  /**
   * @internal A transaction that is nobody's current one; see `within`. `after` is the transaction before it on its
   * route, whose commit may be under way and goes first.
   */
  create(options: TransactionOptions = {}, after?: Transaction): Transaction {
    return new Transaction(this.coordinator, this.#flow, options, after);
  }

  /** @internal Runs `work` with this transaction, or none, as the current one. */
  readonly within = <T>(transaction: Transaction | undefined, work: () => T, suspended?: Transaction): T => {
    const caller = this.#context.getStore();
    if (transaction || suspended)
      return this.#context.run({ transaction, suspended, depth: 0, nests: caller?.nests }, work);
    return caller ? this.#context.run(undefined, work) : work();
  };

  /**
   * Starts a transaction for the rest of the calling function, or joins the current one. Await it. A wrapper must
   * call it before its own first `await`, or the transaction does not reach the wrapper's caller.
   */
  begin(options: TransactionOptions = {}): Promise<Transaction> {
    const known = this.#context.getStore();
    // A fresh context is a sibling's: `Promise.all([a(), b()])` starts b in the context that a has just entered.
    if (known?.transaction && !known.fresh) {
      known.depth++;
      return Promise.resolve(known.transaction);
    }
    const transaction = this.create({ suspended: known?.suspended, ...options });
    return this.#bind({ transaction, suspended: known?.suspended, manual: true, depth: 0 }).then(() => transaction);
  }

  /** Ends the innermost `begin`. The outermost one commits, and throws if the transaction was doomed. */
  async commit(): Promise<void> {
    await this.#end('commit')?.commit();
  }

  /** Ends the innermost `begin`. The outermost one rolls back; an inner one dooms the transaction. */
  async rollback(): Promise<void> {
    await this.#end('rollback')?.rollback();
  }

  setRollbackOnly(cause?: unknown): void {
    this.#required('setRollbackOnly').transaction.setRollbackOnly(cause);
  }

  /** Sets the current transaction aside. Until `resume`, the calling code has none. */
  suspend(): Transaction | undefined {
    const context = this.#context.getStore();
    if (!context?.transaction) return undefined;
    const { transaction } = context;
    this.#setAside.set(transaction, { ...context });
    Object.assign(context, { transaction: undefined, suspended: transaction, depth: 0 });
    return transaction;
  }

  resume(transaction: Transaction): void {
    if (this.current) throw new TransactionError('cannot resume a transaction while another one is current');
    const saved = this.#setAside.get(transaction);
    if (!saved) throw new TransactionError('cannot resume a transaction that is not suspended');
    this.#setAside.delete(transaction);
    const context = this.#context.getStore();
    if (context) Object.assign(context, { suspended: undefined, manual: false }, saved);
    else this.#context.enterWith(saved);
  }

  /** @internal Makes a database known, so that what dead processes left in it is finished. It does not connect. */
  addDatabase(database: Database): void {
    this.coordinator.addDatabase(database);
  }

  /** @internal Says how actions of a kind are carried out. Call it before `recover`. */
  defineAction<Data>(kind: string, handler: ActionHandler<Data>): void {
    this.coordinator.defineAction(kind, handler);
  }

  /** @internal The project's durable key-value store of this name. Values are JSON. */
  state<Value>(name: string): StateStore<Value> {
    let store = this.#stores.get(name);
    if (!store) this.#stores.set(name, (store = new StateStore(this.coordinator, name)));
    return store as StateStore<Value>;
  }

  /** @internal A hidden name for a file that is written outside any transaction. After a kill, recovery removes it. */
  temporaryName(place: string, kind = 'file'): string {
    return this.coordinator.stagedName(NO_KEY, kind, place);
  }

  /** @internal Waits for transactions that are committing a change to this file. Throws if one cannot publish it. */
  settled(file: string): Awaitable<void> {
    return this.coordinator.settled(file);
  }

  /** Finishes what dead processes had decided, and undoes the rest. Await it before reading stored files. */
  recover(): Promise<void> {
    return this.within(undefined, () => this.coordinator.start());
  }

  /** Waits for commits that are running behind. Call it before the databases are closed. */
  async close(): Promise<void> {
    await this.coordinator.close();
    this.#context.disable();
  }

  async #bind(context: Context): Promise<void> {
    context.fresh = true;
    this.#context.enterWith(context);
    await Promise.resolve();
    context.fresh = false;
  }

  #required(call: string): Context & { transaction: Transaction } {
    const context = this.#context.getStore();
    if (!context?.transaction) throw new TransactionError(`${call} was called outside any transaction`);
    return context as Context & { transaction: Transaction };
  }

  /** Closes one `begin`, and gives the transaction if that was the outermost. */
  #end(call: 'commit' | 'rollback'): Transaction | undefined {
    const context = this.#required(call);
    const { transaction } = context;
    if (context.depth > 0) {
      context.depth--;
      if (call === 'rollback') transaction.setRollbackOnly(new TransactionError('an inner scope rolled back'));
      return undefined;
    }
    if (!context.manual) {
      throw new TransactionError(`${call} without begin: this transaction ends with its scope; use setRollbackOnly`);
    }
    (context as Context).transaction = undefined;
    return transaction;
  }
}
