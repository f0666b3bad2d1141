import { isOutage } from '../../base/errors';
import type { IdempotentRepository } from '../../beans/idempotent/repository';
import { failureSite } from '../../engine/errors/failure-site';
import type { UnitOfWork } from '../../engine/message/unit-of-work';

/** How many keys are stored at once, and so share a sync. */
const KEYS_AT_ONCE = 1000;

/** A key whose work is under way. */
export interface Pending {
  readonly key: string;
  readonly unit: UnitOfWork;
  /** Its own work is over, so a later step's failure does not undo it. */
  settled: boolean;
}

/** Whether the work for a key stands. What failed outside the steps, such as a sync or a queue's copy, may have been any key's. */
function stands({ settled, unit }: Pending, failure = unit.failure): boolean {
  if (!failure) return true;
  return settled && !unit.holdFailed && (failureSite(failure) !== undefined || !isOutage(failure));
}

/**
 * The keys of messages that have no transaction. A key goes into the repository only when all of its input's work is
 * safe: were it there sooner, a kill would make the input count as a duplicate of work that was never done.
 */
export class PendingKeys {
  readonly #byKey = new Map<string, Pending>();
  readonly #byUnit = new WeakMap<UnitOfWork, Set<Pending>>();

  constructor(private readonly repository: IdempotentRepository) {}

  /** Answers nothing for a duplicate. Unless `eager`, a key that is only under way is not one yet. */
  async take(key: string, unit: UnitOfWork, eager: boolean): Promise<Pending | undefined> {
    const earlier = this.#byKey.get(key);
    if (earlier && (eager || earlier.settled) && stands(earlier)) return undefined;
    const pending = { key, unit, settled: false };
    this.#byKey.set(key, pending);
    this.#ledger(unit).add(pending);
    let isNew = false;
    try {
      isNew = !(await this.repository.contains(key));
    } finally {
      if (!isNew) this.drop(pending);
    }
    return isNew ? pending : undefined;
  }

  drop(pending: Pending): void {
    if (this.#byKey.get(pending.key) === pending) this.#byKey.delete(pending.key);
    this.#byUnit.get(pending.unit)?.delete(pending);
  }

  #ledger(unit: UnitOfWork): Set<Pending> {
    const known = this.#byUnit.get(unit);
    if (known) return known;
    const ledger = new Set<Pending>();
    this.#byUnit.set(unit, ledger);
    unit.onEnd((failure) => this.#store(unit, [...ledger], failure));
    return ledger;
  }

  async #store(unit: UnitOfWork, all: readonly Pending[], failure: Error | undefined): Promise<void> {
    this.#byUnit.delete(unit);
    const kept = all.filter((pending) => stands(pending, failure));
    try {
      for (let from = 0; from < kept.length; from += KEYS_AT_ONCE) {
        await Promise.all(kept.slice(from, from + KEYS_AT_ONCE).map(async ({ key }) => this.repository.add(key)));
      }
    } finally {
      for (const pending of all) this.drop(pending);
    }
  }
}
