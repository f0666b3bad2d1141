import { ConfigError } from '../../base/errors';
import type { AggregationStrategy } from '../../beans/aggregation/strategy';
import type { Exchange } from '../../engine/message/exchange';
import { truth } from '../../engine/message/truth';
import type { Context } from '../../engine/plugin/context';
import type { Predicate } from '../../engine/plugin/contracts';
import type { Head } from '../stored/shelf';
import { wholeNumberOf } from '../values';
import type { AggregateOptions } from './options';

/** Whether a message carries one of Camel's signals to an aggregator. The signal is removed. */
export function takeSignal({ headers, properties }: Exchange, name: string): boolean {
  const value = headers.get(name) ?? properties.get(name);
  if (value === undefined) return false;
  headers.delete(name);
  properties.delete(name);
  return truth(value);
}

/** What an incoming message says about its group, read before the strategy can change it. */
export interface Terms {
  readonly size: number;
  readonly timeout: number;
  readonly holdsEagerly: boolean;
}

/** Says when a group is complete. */
export class Rules {
  /** Whether groups complete by themselves as time passes. */
  readonly isTimed: boolean;
  readonly #predicate: Predicate | undefined;
  readonly #batchIndexes = new Set<unknown>();
  #started = 0;

  constructor(
    private readonly options: AggregateOptions,
    strategy: AggregationStrategy,
    private readonly context: Context,
  ) {
    this.#predicate = options.completionPredicate ?? strategy.matches?.bind(strategy);
    const timed = options.completionTimeout || options.completionTimeoutExpression;
    const sized = options.completionSize || options.completionSizeExpression;
    const { completionInterval, completionFromBatchConsumer, completionOnNewCorrelationGroup } = options;
    const others = [completionInterval, completionFromBatchConsumer, completionOnNewCorrelationGroup];
    if (!timed && !sized && !this.#predicate && !strategy.preComplete && !others.some(Boolean)) {
      throw new ConfigError(
        'aggregate needs completionSize, completionPredicate, completionTimeout, completionInterval or completionFromBatchConsumer',
      );
    }
    if (timed && completionInterval)
      throw new ConfigError('completionTimeout and completionInterval exclude each other');
    this.isTimed = Boolean(timed || completionInterval);
    context.onStart(() => void (this.#started = context.scheduler.now()));
  }

  async termsOf(next: Exchange, newSize: number): Promise<Terms> {
    const { options } = this;
    const { completionSizeExpression: sizeOf, completionTimeoutExpression: timeoutOf } = options;
    const size = sizeOf && wholeNumberOf(await sizeOf(next), 'the completion size', next);
    const timeout = timeoutOf && wholeNumberOf(await timeoutOf(next), 'the completion timeout', next);
    if (options.eagerCheckCompletion) next.properties.set('CamelAggregatedSize', newSize);
    return {
      size: size && size > 0 ? size : (options.completionSize ?? 0),
      timeout: timeout && timeout > 0 ? timeout : (options.completionTimeout ?? 0),
      holdsEagerly: options.eagerCheckCompletion && ((await this.#predicate?.(next)) ?? false),
    };
  }

  /** The rule that completes the group now, if any. */
  async verdict(merged: Exchange, size: number, terms: Terms): Promise<string | undefined> {
    if (takeSignal(merged, 'CamelAggregationCompleteCurrentGroup')) return 'strategy';
    const predicate = this.options.eagerCheckCompletion ? undefined : this.#predicate;
    if (terms.holdsEagerly || (predicate && (await predicate(merged)))) return 'predicate';
    return terms.size > 0 && size >= terms.size ? 'size' : undefined;
  }

  /** Whether this message is the last that its source's poll brings. */
  endsBatch({ properties }: Exchange): boolean {
    if (!this.options.completionFromBatchConsumer) return false;
    if (properties.get('CamelSplitComplete') === false) return false;
    this.#batchIndexes.add(properties.get('CamelBatchIndex'));
    const isLast = properties.get('CamelBatchComplete') === true && this.context.route.concurrency === 1;
    const ends = isLast || this.#batchIndexes.size >= Number(properties.get('CamelBatchSize'));
    if (ends) this.#batchIndexes.clear();
    return ends;
  }

  /** Sets when a group that has just grown completes by itself. */
  schedule(head: Head, { timeout }: Terms): void {
    const { completionInterval: interval } = this.options;
    const now = this.context.scheduler.now();
    if (interval) head.due ??= now + interval - ((now - this.#started) % interval);
    else if (timeout > 0) [head.due, head.timeout] = [now + timeout, timeout];
  }
}
