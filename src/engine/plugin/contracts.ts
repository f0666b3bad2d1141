import type { Awaitable } from '../../base/awaitable';
import type { Transaction } from '../../tx/transaction';
import type { Exchange } from '../message/exchange';
import type { Claim } from '../transactions/inputs';

/**
 * Does one step's work on a message, by changing the exchange. It fails by throwing.
 * It may be called for several messages at once, and again for the same one when the step is redelivered.
 */
export type Processor = (exchange: Exchange) => Awaitable<void>;

/** Nested steps. Calling it runs them in order, until one throws or `exchange.stopped` is set. */
export interface Steps extends Processor {
  /** The steps one by one, for patterns in which each is a branch. */
  readonly each: readonly Processor[];
}

/** Gives a value for a message, or a promise of one. Compiled once, at load. */
export interface Expression {
  (exchange: Exchange): unknown;
  /** What was written, for error messages. */
  readonly text?: string;
  /** The name of the language that it was written in. */
  readonly language?: string;
}

export interface Predicate {
  (exchange: Exchange): Awaitable<boolean>;
  readonly text?: string;
}

/** Each method answers the new body. Records may come lazily, as an async iterable. */
export interface DataFormat {
  marshal(exchange: Exchange): unknown;
  unmarshal(exchange: Exchange): unknown;
}

/** One input on its way through a route. Exactly one of `done` and `failed` is called, once. */
export interface Delivery {
  readonly exchange: Exchange;
  /** What people call this input, such as a file's path. */
  readonly name?: string;
  /** From `inputs.claim`. It makes a second commit of this input impossible, and is released after `done` or `failed`. */
  readonly claim?: Claim;
  /** Called inside the input's transaction before the steps, on every attempt: the place to lock the input's row. */
  beginWith?(transaction: Transaction): Awaitable<void>;
  /** Whether the input is still there, unchanged. A transaction asks at the last moment before it commits. */
  isCurrent?(): Awaitable<boolean>;
  /**
   * Stages the acknowledgement in the input's transaction, just before the commit. It is called again if the input is
   * run again. Only if the last transaction that it was given has the status `committed` is `done` spared that work.
   */
  commitWith?(transaction: Transaction): Awaitable<void>;
  /** Told at once when the steps or the commit have failed. The route may take its next input before `failed` is called. */
  interrupted?(error: Error): void;
  /** All of the input's work is done and safe: acknowledge it. */
  done?(): Awaitable<void>;
  /** Answers whether the input is finished with (parked, or reported to its sender) or stays to be tried again. */
  failed?(error: Error): Awaitable<'waiting' | 'ended' | void>;
}

export interface WaitingInput {
  readonly name: string;
  /** Why it is not being handled, in words for an operator. */
  readonly reason: string;
}

/**
 * The source of a route. Call order: `start`; `take`, again and again; `stop`, after every delivery has ended.
 * A source that is pushed to, such as an HTTP server, has no `take` and calls `context.route.deliver` itself.
 */
export interface Consumer {
  /** How many messages may be in the route's steps at once. One by default, which keeps their order. */
  readonly concurrency?: number;
  /** Set on an in-memory queue. At a stop it is read until it is empty, after all other intake has ended. */
  readonly internal?: boolean;
  start?(): Awaitable<void>;
  /**
   * Waits for the next input. It is called only when the route has room, and never twice at once.
   * Answers `undefined` promptly once `signal` aborts; after a pause it is called again with a new signal.
   * `undefined` without an abort means that the source has ended. After a throw the engine backs off and calls again.
   */
  take?(signal: AbortSignal): Promise<Delivery | undefined>;
  /** Takes a fresh look and says whether nothing is left that `take` would give without new input. `--once` asks. */
  drained?(): Awaitable<boolean>;
  /** How many inputs are known to be ready, for the progress line. */
  backlog?(): number;
  /** The inputs that are there but not being handled, each with the reason. */
  waiting?(): Awaitable<readonly WaitingInput[]>;
  stop?(): Awaitable<void>;
}

/** Fetches one input on demand, for `pollEnrich`. `timeout` is in milliseconds: 0 does not wait, Infinity has no end. */
export type Poller = (timeout: number, signal: AbortSignal) => Promise<Delivery | undefined>;
