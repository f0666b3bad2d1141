import { toError } from '../../base/errors';
import type { Exchange, Snapshot } from '../message/exchange';
import { withSuppressed } from '../message/unit-of-work';
import type { EngineContext, Route, StepInfo } from '../plugin/context';
import type { Processor } from '../plugin/contracts';
import { logAt } from '../plugin/log-level';
import { catching } from '../run/sequence';
import { HaltedError } from '../run/sleep';
import { handlingSteps, willRunAgain } from '../transactions/scopes';
import { delayBefore, mergePolicies, mostRedeliveries, type RedeliveryPolicy } from './redelivery-policy';
import { chooseClause, type ExceptionClause, type HandlerRule, type Treatment } from './rules';

const COUNTER = 'CamelRedeliveryCounter';
const MAX_COUNTER = 'CamelRedeliveryMaxCounter';
const REDELIVERED = 'CamelRedelivered';

/** One failure of one step, and the rules that apply to it. */
interface Failure {
  readonly error: Error;
  readonly exchange: Exchange;
  readonly step: StepInfo;
  readonly clause: ExceptionClause | undefined;
  readonly policy: RedeliveryPolicy;
  /** How many retries have been made. */
  readonly retries: number;
}

const OUTCOME_WORDS = { handled: 'is handled', continued: 'is passed over', stands: 'stands' };
type Outcome = keyof typeof OUTCOME_WORDS;

const handlers = (): WeakMap<Route, ErrorHandler> => new WeakMap();

export function errorHandlerOf(engine: EngineContext, route: Route): ErrorHandler {
  const known = engine.service(handlers);
  if (!known.has(route)) known.set(route, new ErrorHandler(engine, route.id));
  return known.get(route)!;
}

function mayRetry({ policy, retryWhile }: Treatment): boolean {
  return retryWhile !== undefined || mostRedeliveries(policy ?? {}) > 0;
}

async function outcomeOf({ clause, exchange }: Failure, hasDeadLetter: boolean): Promise<Outcome> {
  if (await clause?.continued?.(exchange)) return 'continued';
  return hasDeadLetter || (await clause?.handled?.(exchange)) ? 'handled' : 'stands';
}

/** Each attempt begins with the message as it was before the first, but for the counters. */
function rewind(exchange: Exchange, before: Snapshot): void {
  const counters = [COUNTER, MAX_COUNTER, REDELIVERED].map((name) => [name, exchange.headers.get(name)] as const);
  exchange.restore(before);
  exchange.headers.setAll(counters.filter(([, value]) => value !== undefined));
}

/** A route's error handler and `onException` clauses. They are all known before the first step is guarded. */
export class ErrorHandler {
  rule: HandlerRule | undefined;
  readonly clauses: ExceptionClause[] = [];

  constructor(
    private readonly engine: EngineContext,
    private readonly routeId: string,
  ) {}

  /** Puts retries and handling around one step. */
  guard(processor: Processor, step: StepInfo): Processor {
    if (this.rule?.off) return processor;
    const treatments = [...this.clauses, ...(this.rule ? [this.rule] : [])];
    if (!treatments.some(mayRetry)) {
      return catching(processor, (thrown, exchange) => this.#recover(thrown, exchange, step, processor));
    }
    step.traits.add('retried');
    return (exchange) => {
      const before = exchange.snapshot();
      return catching(processor, (thrown) => this.#recover(thrown, exchange, step, processor, before))(exchange);
    };
  }

  async #recover(
    thrown: unknown,
    exchange: Exchange,
    step: StepInfo,
    processor: Processor,
    before?: Snapshot,
  ): Promise<void> {
    let error = toError(thrown);
    for (let retries = 0; ; retries++) {
      if (exchange.isSettled(error) || this.engine.halted.aborted || willRunAgain(this.engine, exchange, error))
        throw error;
      exchange.properties.set('CamelExceptionCaught', error);
      exchange.routeId = this.routeId;
      const failure = await this.#unhandleable(error, exchange, async () => {
        const clause = await chooseClause(this.clauses, error, exchange);
        await (clause?.onExceptionOccurred ?? this.rule?.onExceptionOccurred)?.(exchange);
        const found = { error, exchange, step, clause, policy: this.#policyFor(clause), retries };
        if (await this.#shouldRetry(found)) return found;
        await this.#giveUp(found);
        return undefined;
      });
      if (!failure) return;
      await this.#pause(failure);
      try {
        if (before) rewind(exchange, before);
        await (failure.clause?.onRedelivery ?? this.rule?.onRedelivery)?.(exchange);
        return await processor(exchange);
      } catch (next) {
        error = toError(next);
      }
    }
  }

  /** What the handler's own work throws is the message's failure, and no handler sees it again. */
  async #unhandleable<T>(original: Error, exchange: Exchange, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (thrown) {
      const error = withSuppressed(toError(thrown), original);
      exchange.settle(error);
      exchange.stopped = false;
      throw error;
    }
  }

  /** As on Camel, a clause with steps of its own does not inherit the error handler's retries. */
  #policyFor(clause: ExceptionClause | undefined): RedeliveryPolicy {
    const own = clause?.policy ?? (clause?.steps ? { maximumRedeliveries: 0 } : undefined);
    return mergePolicies(this.rule?.policy, own);
  }

  async #shouldRetry({ exchange, clause, policy, retries }: Failure): Promise<boolean> {
    const retryWhile = clause?.retryWhile ?? this.rule?.retryWhile;
    const most = mostRedeliveries(policy);
    if (!retryWhile && retries >= most) return false;
    exchange.headers.set(COUNTER, retries + 1).set(REDELIVERED, true);
    if (retryWhile) return retryWhile(exchange);
    if (most !== Infinity) exchange.headers.set(MAX_COUNTER, most);
    return true;
  }

  async #pause({ error, exchange, step, policy, retries }: Failure): Promise<void> {
    const { engine } = this;
    const delay = delayBefore(retries + 1, policy);
    if (policy.logRetryAttempted !== false && retries % (policy.retryAttemptedLogInterval ?? 1) === 0) {
      const fields = this.#fields(exchange, step, policy.logRetryStackTrace ? error : undefined);
      const message = `${step.id} failed and is tried again in ${delay} ms (retry ${retries + 1}): ${error.message}`;
      logAt(engine.logger, policy.retryAttemptedLogLevel ?? 'DEBUG', fields, message);
    }
    await engine.sleep(delay);
    if (policy.allowRedeliveryWhileStopping === false && engine.stopping.aborted) {
      const halted = new HaltedError();
      exchange.settle(halted);
      throw halted;
    }
  }

  /** Runs the clause or the dead letter channel, then lets the message end, go on, or fail. */
  async #giveUp(failure: Failure): Promise<void> {
    const { error, exchange, clause, retries } = failure;
    // A handler's own steps may call routes; were their errors handled too, a handler could call itself for ever.
    if (exchange.handlingFailure) throw error;
    const deadLetter = clause?.steps ? undefined : this.rule?.deadLetter;
    const outcome = await outcomeOf(failure, deadLetter !== undefined);
    const stands = outcome === 'stands';
    const steps = clause?.steps ?? (outcome === 'continued' ? undefined : deadLetter);

    if (!stands) for (const name of [COUNTER, MAX_COUNTER, REDELIVERED]) exchange.headers.delete(name);
    else if (steps || retries > 0) exchange.headers.set(COUNTER, retries).set(REDELIVERED, retries > 0);
    exchange.properties.set('CamelFailureRouteId', this.routeId);
    exchange.properties.set('CamelFailureEndpoint', exchange.properties.get('CamelToEndpoint'));
    this.#logOutcome(failure, outcome);

    this.#restoreOriginal(exchange, clause?.useOriginal ?? this.rule?.useOriginal);
    const handling = { error, stands, rollsBack: clause?.rollsBack ?? false };
    if (steps) await handlingSteps(this.engine, exchange, handling, () => this.#runHandling(steps, exchange));
    if (stands) throw error;
    exchange.recover(error);
    if (outcome === 'handled') exchange.stopped = exchange.failureHandled = true;
  }

  #restoreOriginal(exchange: Exchange, what: Treatment['useOriginal']): void {
    if (!exchange.original || !what) return;
    if (what === 'message') exchange.restore(exchange.original);
    else exchange.body = exchange.original.body;
  }

  async #runHandling(steps: Processor, exchange: Exchange): Promise<void> {
    exchange.handlingFailure = true;
    try {
      await this.rule?.onPrepareFailure?.(exchange);
      await steps(exchange);
    } finally {
      exchange.handlingFailure = false;
    }
  }

  /** A failure that reaches the source is logged there, so only what would otherwise go unseen is logged here. */
  #logOutcome({ error, exchange, step, policy, retries }: Failure, outcome: Outcome): void {
    const wanted = { handled: policy.logHandled, continued: policy.logContinued, stands: retries > 0 }[outcome];
    if (policy.logExhausted === false || wanted === false) return;

    const fields = this.#fields(exchange, step, policy.logStackTrace === false ? undefined : error);
    const message = `${step.id} failed after ${retries} retries, and the error ${OUTCOME_WORDS[outcome]}: ${error.message}`;
    logAt(this.engine.logger, wanted ? (policy.retriesExhaustedLogLevel ?? 'ERROR') : 'DEBUG', fields, message);
  }

  #fields(exchange: Exchange, step: StepInfo, err: Error | undefined): object {
    return { route: this.routeId, step: step.id, exchangeId: exchange.id, err };
  }
}
