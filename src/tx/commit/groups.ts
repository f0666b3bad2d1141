import type { Coordinator } from '../coordinator';
import { UnknownOutcomeError } from '../errors';
import type { PutOff } from '../resource';
import type { Transaction } from '../transaction';
import type { Outcome } from './job';
import type { Work } from './protocol';

const LARGEST_GROUP = 64;
/** A group waits for more for as long as more come, up to this many of the syncer's pauses. */
const MOST_PAUSES = 5;

/** A transaction that queues to commit, and has left all of its database work to that moment. */
export interface Rider {
  readonly putOff: PutOff;
  /** Resolves when the transaction before it is decided. */
  readonly turn: Promise<void>;
  /** The `turn` of the transaction after it. */
  readonly passed: Promise<void>;
  /** Has the disk work while the database does. */
  syncAhead(): void;
  /** Throws if it has been doomed meanwhile. */
  work(): Work;
  /** An empty transaction of the same manager. */
  carrier(): Transaction;
}

interface Group {
  readonly riders: Rider[];
  readonly outcomes: Promise<Outcome[] | undefined>;
}

/**
 * Lets transactions that follow each other in a queue share one database transaction. Each keeps its own decision
 * record. If anything goes wrong, the shared one is rolled back and each commits alone, so only those at fault fail.
 */
export class CommitGroups {
  /** The groups that have not begun, by the `turn` that the next to join must have. */
  readonly #open = new Map<Promise<void>, Group>();

  constructor(private readonly coordinator: Coordinator) {}

  /** Gives nothing if the transaction is to commit alone. It throws only an UnknownOutcomeError. */
  async commit(rider: Rider): Promise<Outcome | undefined> {
    const { riders, outcomes } = this.#join(rider);
    const place = riders.length - 1;
    return (await outcomes)?.[place];
  }

  #join(rider: Rider): Group {
    let group = this.#open.get(rider.turn);
    this.#open.delete(rider.turn);
    if (group && group.riders.length < LARGEST_GROUP && group.riders[0].putOff.database === rider.putOff.database) {
      group.riders.push(rider);
    } else {
      const riders = [rider];
      group = { riders, outcomes: this.#gather(riders) };
    }
    this.#open.set(rider.passed, group);
    return group;
  }

  async #gather(riders: readonly Rider[]): Promise<Outcome[] | undefined> {
    const [turn] = await Promise.allSettled([riders[0].turn, this.#whileGrowing(riders)]);
    this.#open.delete(riders.at(-1)!.passed);
    return turn.status === 'fulfilled' && riders.length > 1 ? this.#commitTogether(riders) : undefined;
  }

  async #whileGrowing(riders: readonly Rider[]): Promise<void> {
    for (let pauses = 0, size = 0; pauses < MOST_PAUSES && riders.length > size && size < LARGEST_GROUP; pauses++) {
      size = riders.length;
      await this.coordinator.syncer.nextGroup();
    }
  }

  async #commitTogether(riders: readonly Rider[]): Promise<Outcome[] | undefined> {
    const carrier = riders[0].carrier();
    try {
      for (const rider of riders) rider.syncAhead();
      for (const { putOff } of riders) await putOff.writeIn(carrier);
      const branches = await carrier.prepare();
      const works = riders.map((rider) => rider.work());
      return await this.coordinator.commit({ works, branches, readOnly: false, turn: undefined });
    } catch (error) {
      await carrier.rollback();
      if (error instanceof UnknownOutcomeError) throw error;
      this.coordinator.logger.debug(
        { err: error },
        `${riders.length} inputs could not commit together, and go one by one`,
      );
      return undefined;
    }
  }
}
