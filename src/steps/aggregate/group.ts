import { randomUUID } from 'node:crypto';
import { GuanacoError } from '../../base/errors';
import type { AggregationStrategy } from '../../beans/aggregation/strategy';
import type { Exchange } from '../../engine/message/exchange';
import type { StoredMessage } from '../../engine/message/message-codec';
import type { Transaction } from '../../tx/transaction';
import type { Head, Shelf } from '../stored/shelf';

/** Pages are not folded before this many characters have been added. */
const LEAST_SLACK = 32 * 1024;

/**
 * A group's messages, merged in memory and stored as they came. Once more has been added than the merged message
 * takes, that is stored in their place. Growing a group thus costs time in proportion to its size, whatever the strategy.
 */
export class Group {
  #merged: Exchange | null | undefined;
  #unsaved: string[] = [];

  constructor(
    readonly head: Head,
    private readonly shelf: Shelf,
    private readonly strategy: AggregationStrategy,
  ) {
    if (head.size > 0) return;
    this.#merged = null;
    head.slack = LEAST_SLACK;
  }

  /** What the messages so far are merged into; null if there are none. */
  async merged(transaction?: Transaction): Promise<Exchange | null> {
    if (this.#merged === undefined) this.#merged = await this.#mergeAgain(transaction);
    return this.#merged;
  }

  /** Merges a message in and asks `judge` about the result. If either throws, the group is as it was. */
  async add<T>(
    json: string,
    next: Exchange,
    transaction: Transaction,
    judge: (merged: Exchange) => Promise<T>,
  ): Promise<T> {
    const old = this.#merged === undefined ? await this.merged(transaction) : this.#merged;
    this.#merged = undefined;
    const merged = await this.#merge(old, next, this.head.size + 1);
    const verdict = await judge(merged);
    this.#merged = merged;
    this.#unsaved.push(json);
    this.head.size++;
    this.head.slack -= json.length;
    this.head.stamp = '';
    return verdict;
  }

  /** Stores what is new, and the head under `place`. */
  async save(place: string, transaction: Transaction): Promise<void> {
    const { head, shelf } = this;
    const folded = head.slack < 0 && this.#merged ? shelf.codec.exactly(this.#merged) : undefined;
    if (folded !== undefined) await shelf.replacePages(head, folded, transaction);
    else if (this.#unsaved.length > 0) await shelf.addPage(head, this.#unsaved, transaction);
    if (head.slack < 0) head.slack = Math.max(LEAST_SLACK, folded?.length ?? head.size * 1024);
    this.#unsaved = [];
    head.stamp = randomUUID().slice(-12);
    await shelf.putHead(place, head, transaction);
  }

  async #merge(old: Exchange | null, next: Exchange, size: number): Promise<Exchange> {
    const merged = await this.strategy.aggregate(old, next);
    if (!merged) throw new GuanacoError('the aggregation strategy answered null; it must answer the merged exchange');
    merged.properties.set('CamelAggregatedSize', size);
    return merged;
  }

  async #mergeAgain(transaction: Transaction | undefined): Promise<Exchange | null> {
    const { codec } = this.shelf;
    let merged: Exchange | null = null;
    let size = 0;
    for await (const page of this.shelf.pages(this.head, transaction)) {
      if ('merged' in page) [merged, size] = [await codec.restore(page.merged), page.size];
      else for (const message of page.added) merged = await this.#merge(merged, await codec.restore(message), ++size);
    }
    for (const json of this.#unsaved) {
      merged = await this.#merge(merged, await codec.restore(JSON.parse(json) as StoredMessage), ++size);
    }
    return merged;
  }
}
