import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Awaitable } from '../../base/awaitable';
import type { Exchange } from '../../engine/message/exchange';
import type { UnitOfWork } from '../../engine/message/unit-of-work';
import type { EngineContext } from '../../engine/plugin/context';
import { transactions } from '../../engine/transactions/service';
import type { Transaction } from '../../tx/transaction';
import { type Groups, Session } from './session';

/** Messages that keep coming share one commit for at most this long, in milliseconds. */
const LONGEST_BATCH = 250;

type Work = (session: Session) => Promise<void>;

/** The work of messages that have no transaction of their own, in one that they share. */
interface Batch {
  readonly session: Promise<Session>;
  readonly saved: Promise<void>;
  readonly held: Set<UnitOfWork>;
  arrivals: number;
}

/** Gives each piece of work on an aggregator its session. */
export class Sessions {
  readonly #own = new WeakMap<Transaction, Session>();
  #batch: Batch | undefined;
  #lastBatch: Promise<unknown> = Promise.resolve();

  /** `ended` is told of each session once its transaction is over. */
  constructor(
    private readonly engine: EngineContext,
    private readonly groups: Groups,
    private readonly ended: (session: Session, committed: boolean, sender?: Exchange) => Awaitable<void>,
  ) {}

  /** Works in the message's transaction. Without one, the message goes on at once, and its input waits for the commit. */
  runFor(exchange: Exchange, work: Work): Promise<void> {
    const { transaction, unit } = exchange;
    if (transaction) {
      const session = this.#own.get(transaction) ?? this.#join(transaction, exchange);
      return session.run(() => work(session).finally(() => session.save()));
    }
    const batch = this.#currentBatch();
    if (!batch.held.has(unit)) unit.holdUntil(batch.saved);
    batch.held.add(unit);
    return batch.session.then((session) => session.run(() => work(session)));
  }

  /** Resolves when the work is committed. */
  async run(work: Work): Promise<void> {
    const { session, saved } = this.#currentBatch();
    await Promise.all([saved, session.then((open) => open.run(() => work(open)))]);
  }

  #join(transaction: Transaction, sender?: Exchange): Session {
    const session = new Session(this.groups, transaction);
    this.#own.set(transaction, session);
    transaction.registerSynchronization({
      afterCompletion: (status) => this.ended(session, status === 'committed', sender),
    });
    return session;
  }

  #currentBatch(): Batch {
    const manager = this.engine.service(transactions);
    const batch = (this.#batch ??= manager.within(undefined, () => {
      const session = this.#lastBatch.then(() => this.#join(manager.create()));
      const saved = session.then((open) => this.#commit(open)).finally(this.engine.busy());
      this.#lastBatch = saved.catch(() => undefined);
      return { session, saved, held: new Set(), arrivals: 0 };
    }));
    batch.arrivals++;
    return batch;
  }

  async #commit(session: Session): Promise<void> {
    try {
      await this.#gather(session).finally(() => (this.#batch = undefined));
      // Work that has just joined reaches the session within this turn.
      await nextTurn();
      await session.run(() => session.save());
    } catch (error) {
      await session.transaction.rollback();
      throw error;
    }
    await session.transaction.commit();
  }

  /** Waits until a turn of the event loop has brought nothing new. */
  async #gather(session: Session): Promise<void> {
    const batch = this.#batch!;
    await session.run(() => Promise.resolve());
    const began = performance.now();
    for (let seen = 0; seen < batch.arrivals && performance.now() - began < LONGEST_BATCH; await nextTurn()) {
      seen = batch.arrivals;
    }
  }
}
