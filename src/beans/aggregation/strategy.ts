import type { Awaitable } from '../../base/awaitable';
import type { Exchange } from '../../engine/message/exchange';

/** Merges messages, one at a time. An aggregator calls it again for stored messages after a restart or a rollback. */
export interface AggregationStrategy {
  /**
   * Answers the merged message, usually one of the two after changing it. `oldExchange` is null the first time, and
   * `newExchange` is null after an empty `pollEnrich`. `input` is the message that was split or multicast.
   */
  aggregate(oldExchange: Exchange | null, newExchange: Exchange | null, input?: Exchange): Awaitable<Exchange | null>;
  /** Finishes the merged message, once nothing more will be added. */
  onCompletion?(exchange: Exchange): Awaitable<void>;
  /** Told that time ran out. In an aggregator `index` and `total` are -1. */
  timeout?(exchange: Exchange, index: number, total: number, timeout: number): Awaitable<void>;
  /** Whether the group is complete without `newExchange`, which then begins the next one. */
  preComplete?(oldExchange: Exchange | null, newExchange: Exchange): Awaitable<boolean>;
  /** Stands in for an aggregator's `completionPredicate`. */
  matches?(exchange: Exchange): Awaitable<boolean>;
}
