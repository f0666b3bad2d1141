import { DataError, toError } from '../../base/errors';
import type { AggregationStrategy } from '../../beans/aggregation/strategy';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import { Outage } from '../../engine/run/outage';
import { parallelSettings } from '../fan-out/options';
import { capture, type Captured } from '../stored/capture';
import { OutputQueue } from '../stored/output-queue';
import { type Head, Shelf } from '../stored/shelf';
import { watchShelf } from '../stored/watch';
import { textOf } from '../values';
import { Deadlines } from './deadlines';
import { Group } from './group';
import type { AggregateOptions } from './options';
import { Rules, takeSignal } from './rules';
import type { Groups, Session } from './session';
import { Sessions } from './sessions';

const ALL_GROUPS = 'CamelAggregationCompleteAllGroups';

/** Sorts messages into stored groups, and hands each group on when it is complete. */
export class Aggregator {
  readonly #groups: Groups;
  readonly #rules: Rules;
  readonly #sessions: Sessions;
  readonly #deadlines: Deadlines;
  readonly #outputs: OutputQueue;
  readonly #outage: Outage;
  readonly #closedKeys = new Set<string>();

  constructor(
    private readonly options: AggregateOptions,
    private readonly strategy: AggregationStrategy,
    private readonly context: Context,
  ) {
    const shelf = new Shelf(context, options.aggregationRepository);
    const concurrency = options.parallelProcessing ? context.settings(parallelSettings).branches : 1;
    this.#groups = { shelf, strategy, cache: new Map() };
    this.#rules = new Rules(options, strategy, context);
    this.#sessions = new Sessions(context, this.#groups, this.#sessionEnded.bind(this));
    this.#deadlines = new Deadlines(context, options.completeAllOnStop, this.#expire.bind(this));
    this.#outputs = new OutputQueue({ context, shelf, steps: options.steps, concurrency, open: this.#open.bind(this) });
    this.#outage = new Outage(context, `the timeouts of ${context.step.id}`);
    watchShelf(context, () => this.#takeUp());
    if (options.forceCompletionOnStop)
      context.onDrain(() => this.#sessions.run((session) => this.#completeAll(session, 'force')));
  }

  async process(exchange: Exchange): Promise<void> {
    if (takeSignal(exchange, ALL_GROUPS)) {
      return this.#sessions.runFor(exchange, (session) => this.#completeAll(session, 'force'));
    }
    const key = textOf(await this.options.correlationExpression(exchange), exchange);
    if (key === '') return this.#refuseKey();
    const endsAll = takeSignal(exchange, `${ALL_GROUPS}Inclusive`);
    const captured = await capture(exchange, this.#groups.shelf);
    if (!exchange.transaction) await this.#outputs.room(exchange);
    await this.#sessions.runFor(exchange, async (session) => {
      await this.#add(session, key, captured);
      if (endsAll) await this.#completeAll(session, 'force');
      if (this.#rules.endsBatch(exchange)) await this.#completeAll(session, 'consumer');
    });
  }

  #refuseKey(): void {
    const { ignoreInvalidCorrelationKeys, correlationExpression } = this.options;
    if (ignoreInvalidCorrelationKeys) return;
    throw new DataError(`the correlation key ${correlationExpression.text ?? ''} is empty for this message`, {
      javaClass: 'org.apache.camel.CamelExchangeException',
    });
  }

  /** The group that a message joins, after those that its coming completes. */
  async #groupFor(session: Session, key: string, next: Exchange): Promise<Group> {
    const { closeCorrelationKeyOnCompletion: closes, completionOnNewCorrelationGroup } = this.options;
    if (closes !== undefined && (this.#closedKeys.has(key) || session.endedKeys.has(key))) {
      throw new DataError(`the group ${key} has been completed and is closed`, {
        javaClass: 'org.apache.camel.processor.aggregate.ClosedCorrelationKeyException',
      });
    }
    const group = await session.group(key);
    const isNew = group.head.size === 0;
    if (isNew && completionOnNewCorrelationGroup) await this.#completeAll(session, 'strategy');
    if (!this.strategy.preComplete) return group;
    if (!(await this.strategy.preComplete(await group.merged(session.transaction), next)) || isNew) return group;
    await session.complete(group, 'strategy');
    return session.group(key);
  }

  async #add(session: Session, key: string, { json, copy }: Captured): Promise<void> {
    const group = await this.#groupFor(session, key, copy);
    const size = group.head.size + 1;
    const terms = await this.#rules.termsOf(copy, size);
    let endsAll = false;
    let completedBy: string | undefined;
    try {
      completedBy = await group.add(json, copy, session.transaction, (merged) => {
        endsAll = takeSignal(merged, ALL_GROUPS);
        return this.#rules.verdict(merged, size, terms);
      });
    } catch (error) {
      if (!this.options.discardOnAggregationFailure) throw error;
      return this.#discard(session, group, `its strategy failed: ${toError(error).message}`);
    }
    this.#rules.schedule(group.head, terms);
    if (completedBy) await session.complete(group, completedBy);
    if (endsAll) await this.#completeAll(session, 'strategy');
  }

  async #completeAll(session: Session, completedBy: string): Promise<void> {
    for (const group of await session.allGroups()) await session.complete(group, completedBy);
  }

  #discard(session: Session, group: Group, reason: string): Promise<void> {
    const { logger, route, step } = this.context;
    const { key, size } = group.head;
    logger.warn({ route: route.id, step: step.id }, `the group ${key} of ${size} messages is discarded: ${reason}`);
    return session.discard(group);
  }

  /** After a failure the groups are still on the shelf, where the next look finds them. */
  async #expire(places: readonly string[]): Promise<void> {
    try {
      await Promise.all(places.map((place) => this.#sessions.run((session) => this.#expireOne(session, place))));
      this.#outage.succeeded();
    } catch (error) {
      this.#outage.failed(toError(error));
    }
  }

  async #expireOne(session: Session, place: string): Promise<void> {
    const { completionInterval, discardOnCompletionTimeout } = this.options;
    const group = await session.groupAt(place);
    const due = group?.head.due;
    if (!group || due === undefined) return;
    if (due > this.context.scheduler.now()) this.#deadlines.set(place, due);
    else if (completionInterval) await session.complete(group, 'interval');
    else if (discardOnCompletionTimeout) await this.#discard(session, group, 'it timed out');
    else await session.complete(group, 'timeout');
  }

  #sessionEnded(session: Session, committed: boolean, sender?: Exchange): Promise<void> | undefined {
    if (!committed) {
      for (const place of session.dues.keys()) this.#groups.cache.delete(place);
      return undefined;
    }
    for (const completed of session.completed) this.#outputs.add(completed);
    for (const [place, due] of session.dues) this.#deadlines.set(place, due);
    this.#closeKeys(session.endedKeys);
    return sender && this.#outputs.room(sender);
  }

  #closeKeys(keys: Iterable<string>): void {
    const most = this.options.closeCorrelationKeyOnCompletion;
    if (most === undefined) return;
    for (const key of keys) this.#closedKeys.add(key);
    for (const oldest of this.#closedKeys) {
      if (most <= 0 || this.#closedKeys.size <= most) break;
      this.#closedKeys.delete(oldest);
    }
  }

  /** Takes up what an earlier run or another node has left. */
  async #takeUp(): Promise<void> {
    const { shelf, cache } = this.#groups;
    for (const place of await shelf.places('done')) if (!this.#outputs.knows(place)) this.#outputs.add({ place });
    const open = new Set(await shelf.places('open'));
    for (const place of cache.keys()) if (!open.has(place)) cache.delete(place);
    if (!this.#rules.isTimed) return;
    for (const place of open) {
      const due = this.#deadlines.has(place) ? undefined : (await shelf.head(place))?.due;
      if (due !== undefined) this.#deadlines.set(place, due);
    }
  }

  async #open(head: Head, live: Exchange | undefined): Promise<Exchange> {
    const { strategy } = this;
    const merged = live ?? (await new Group(head, this.#groups.shelf, strategy).merged())!;
    const exchange = merged.fork();
    exchange.properties
      .set('CamelAggregatedCorrelationKey', head.key)
      .set('CamelAggregatedCompletedBy', head.completedBy);
    if (head.completedBy === 'timeout') {
      exchange.properties.set('CamelAggregatedTimeout', head.timeout);
      await strategy.timeout?.(exchange, -1, -1, head.timeout!);
    }
    await strategy.onCompletion?.(exchange);
    return exchange;
  }
}
