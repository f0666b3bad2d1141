import { timer } from 'rxjs';
import { GuanacoError, OutageError, toError } from '../../base/errors';
import { distanceTo } from '../../engine/errors/java-classes';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { defineStep } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { Slots } from '../slots';
import { continueAs } from '../strategy';
import { Circuit } from './circuit';
import { type BreakerPlan, hystrixOptions, resilience4jOptions } from './settings';
import { planOf } from './shared';

type Outcome =
  'SuccessfulExecution' | 'ResponseShortCircuited' | 'ResponseRejected' | 'ResponseTimedOut' | 'ResponseFromFallback';

function mark({ properties }: Exchange, outcome: Outcome, value = true): void {
  properties.set(`CamelCircuitBreaker${outcome}`, value);
}

class Breaker {
  readonly #circuit: Circuit;
  readonly #slots: Slots | undefined;

  constructor(
    private readonly plan: BreakerPlan,
    private readonly steps: Processor,
    private readonly context: Context,
  ) {
    const { logger, route, step } = context;
    this.#slots = plan.bulkhead && new Slots(plan.bulkhead.calls);
    this.#circuit = new Circuit(plan.rules, context.scheduler, (state) =>
      logger[state === 'OPEN' ? 'warn' : 'info'](
        { route: route.id, step: step.id },
        `the circuit of ${step.id} is ${state}`,
      ),
    );
  }

  /** The steps work on a copy, so that a fallback is given the message as it was. */
  async call(exchange: Exchange): Promise<void> {
    for (const outcome of ['SuccessfulExecution', 'ResponseShortCircuited', 'ResponseFromFallback'] as const)
      mark(exchange, outcome, false);
    const report = this.plan.alwaysOpen ? undefined : this.#circuit.admit();
    if (!report) throw this.#refusal(exchange, 'ResponseShortCircuited', 'is open');
    const copy = exchange.copy();
    try {
      if (this.#slots && !(await this.#slots.take(this.context, this.plan.bulkhead!.wait))) {
        throw this.#refusal(exchange, 'ResponseRejected', 'has too many calls under way');
      }
      await this.#inTime(exchange, copy);
      report(false);
    } catch (error) {
      report(this.#isFailure(toError(error)));
      throw error;
    } finally {
      copy.properties.set('CamelCircuitBreakerState', this.#circuit.state);
      exchange.properties.set('CamelCircuitBreakerState', this.#circuit.state);
    }
    continueAs(exchange, copy);
    mark(exchange, 'SuccessfulExecution');
  }

  /** It is an outage, so that an input waits for the circuit to close. */
  #refusal(exchange: Exchange, outcome: Outcome, reason: string): Error {
    mark(exchange, outcome);
    return new OutageError(`the circuit of ${this.context.step.id} ${reason}`, {
      javaClass: 'CallNotPermittedException',
    });
  }

  #isFailure(error: Error): boolean | undefined {
    const { ignored = [], recorded = [] } = this.plan;
    const isAmong = (classes: readonly string[]): boolean => classes.some((name) => distanceTo(error, name) >= 0);
    return isAmong(ignored) ? undefined : recorded.length === 0 || isAmong(recorded);
  }

  /** A late call begins no further step. The one that it is in holds the input, or the transaction, until it ends. */
  async #inTime(exchange: Exchange, copy: Exchange): Promise<void> {
    const { timeout } = this.plan;
    const running = (async () => this.steps(copy))().finally(() => this.#slots?.release());
    if (timeout === 0) return running;
    const isLate = await new Promise<boolean>((resolve, reject) => {
      const limit = timer(timeout, this.context.scheduler).subscribe(() => resolve(true));
      running.finally(() => limit.unsubscribe()).then(() => resolve(false), reject);
    });
    if (!isLate) return;
    copy.stopped = true;
    const ended = Promise.allSettled([running]);
    if (exchange.transaction) await ended;
    else exchange.unit.holdUntil(ended);
    mark(exchange, 'ResponseTimedOut');
    throw new GuanacoError(`${this.context.step.id} took longer than ${timeout} ms`, {
      javaClass: 'java.util.concurrent.TimeoutException',
    });
  }
}

export const circuitBreaker = defineStep({
  name: 'circuitBreaker',
  doc: 'Runs its steps, but not for a while after too many have failed. A fallback takes the messages that fail or are refused.',
  options: {
    resilience4jConfiguration: option.child(
      resilience4jOptions,
      "Settings in Resilience4j's words, with its defaults.",
    ),
    hystrixConfiguration: option.child(hystrixOptions, "Settings in Hystrix's words, with its defaults."),
    faultToleranceConfiguration: option.refused('give the settings as a resilience4jConfiguration'),
    configuration: option.ref('The id of settings that stand beside the routes. Those given here win.'),
    inheritErrorHandler: option.boolean("Lets the route's error handler retry the steps first.").default(false),
    steps: option.steps(),
    onFallback: option.child(
      { fallbackViaNetwork: option.ignored('a fallback may do anything'), steps: option.steps() },
      'Runs in place of the steps, on the unchanged message.',
    ),
  },
  shieldsSteps: (definition, flagOf) => flagOf(definition, 'inheritErrorHandler') !== true,
  create({ configuration, steps, onFallback, ...own }, context) {
    const plan = planOf(own, configuration);
    const breaker = new Breaker(plan, steps, context);
    return async (exchange) => {
      try {
        await breaker.call(exchange);
      } catch (error) {
        if (!onFallback || !plan.usesFallback || context.halted.aborted) throw error;
        exchange.recover(toError(error));
        mark(exchange, 'ResponseFromFallback');
        await onFallback.steps(exchange);
      }
    };
  },
});
