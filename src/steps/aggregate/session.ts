import { SerialQueue } from '../../base/serial-queue';
import type { AggregationStrategy } from '../../beans/aggregation/strategy';
import type { Transaction } from '../../tx/transaction';
import type { Completed } from '../stored/output-queue';
import type { Shelf } from '../stored/shelf';
import { Group } from './group';

/** What the sessions of one aggregator share. */
export interface Groups {
  readonly shelf: Shelf;
  readonly strategy: AggregationStrategy;
  /** Open groups as this process last saw them, by place. */
  readonly cache: Map<string, Group>;
}

/** One transaction's work on an aggregator. It has the aggregator to itself, and does one thing at a time. */
export class Session {
  readonly completed: Completed[] = [];
  /** The keys of the groups that it has ended. */
  readonly endedKeys = new Set<string>();
  /** For each place that it changed, when the group there is due; nothing if never, or if there is none now. */
  readonly dues = new Map<string, number | undefined>();
  /** The groups that it has read since it last saved, by key. */
  readonly #open = new Map<string, Group>();
  readonly #locked: Promise<void>;
  readonly #queue = new SerialQueue();

  constructor(
    private readonly groups: Groups,
    readonly transaction: Transaction,
  ) {
    this.#locked = groups.shelf.lock(transaction);
    // If the lock cannot be had, each piece of work is told.
    void Promise.allSettled([this.#locked]);
  }

  run(work: () => Promise<void>): Promise<void> {
    return this.#queue.run(() => this.#locked.then(work));
  }

  /** The open group of this key, or a new empty one. */
  async group(key: string): Promise<Group> {
    const { shelf, strategy } = this.groups;
    const group =
      this.#open.get(key) ??
      (await this.groupAt(shelf.openPlace(key))) ??
      new Group(shelf.newHead(key), shelf, strategy);
    this.#open.set(key, group);
    return group;
  }

  async groupAt(place: string): Promise<Group | undefined> {
    const { shelf, strategy, cache } = this.groups;
    const head = await shelf.head(place, this.transaction);
    if (!head) return undefined;
    const cached = cache.get(place);
    const group =
      this.#open.get(head.key) ?? (cached?.head.stamp === head.stamp ? cached : new Group(head, shelf, strategy));
    this.#open.set(head.key, group);
    return group;
  }

  /** In the order of their keys. */
  async allGroups(): Promise<Group[]> {
    for (const place of await this.groups.shelf.places('open', this.transaction)) await this.groupAt(place);
    const all = [...this.#open.values()].filter(({ head }) => head.size > 0);
    return all.sort((a, b) => (a.head.key < b.head.key ? -1 : 1));
  }

  async complete(group: Group, completedBy: string): Promise<void> {
    const place = this.groups.shelf.newDonePlace();
    const merged = (await group.merged(this.transaction))!;
    await this.#whole(async () => {
      await this.#close(group);
      group.head.completedBy = completedBy;
      await group.save(place, this.transaction);
    });
    this.completed.push({ place, merged });
  }

  discard(group: Group): Promise<void> {
    return this.#whole(async () => {
      await this.#close(group);
      await this.groups.shelf.removePages(group.head, this.transaction);
    });
  }

  /** Afterwards it reads each group again, since a rollback to a savepoint may come between. */
  async save(): Promise<void> {
    const { shelf, cache } = this.groups;
    const changed = [...this.#open.values()].filter(({ head }) => head.size > 0 && head.stamp === '');
    this.#open.clear();
    for (const group of changed) {
      const place = shelf.openPlace(group.head.key);
      await this.#whole(() => group.save(place, this.transaction));
      cache.set(place, group);
      this.dues.set(place, group.head.due);
    }
  }

  /** Half of a change must never commit, even if an error handler lets the message go on. */
  async #whole(change: () => Promise<void>): Promise<void> {
    try {
      await change();
    } catch (error) {
      this.transaction.setRollbackOnly(error);
      throw error;
    }
  }

  async #close({ head }: Group): Promise<void> {
    const { shelf, cache } = this.groups;
    const place = shelf.openPlace(head.key);
    this.#open.delete(head.key);
    this.endedKeys.add(head.key);
    cache.delete(place);
    this.dues.set(place, undefined);
    if (head.nextPage > 0) await shelf.removeHead(place, this.transaction);
  }
}
