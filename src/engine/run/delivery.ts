import { isOutage, OutageError, toError } from '../../base/errors';
import { formatPosition } from '../../base/position';
import { failureSite, messageWithRecord } from '../errors/failure-site';
import { runEndings, suppressedBy } from '../message/unit-of-work';
import type { EngineContext } from '../plugin/context';
import type { Delivery, Processor } from '../plugin/contracts';
import { Booking } from '../transactions/booking';
import type { CommitQueue } from '../transactions/commit-queue';

/** One input's way from its source to its acknowledgement, in two halves so that the second can run behind. */
export class DeliveryRun {
  readonly #began = performance.now();
  readonly #booking: Booking;
  readonly #ended: () => void;
  #failure: Error | undefined;

  constructor(
    private readonly engine: EngineContext,
    private readonly delivery: Delivery,
    private readonly routeId: string | undefined,
    commits?: CommitQueue,
  ) {
    this.#booking = new Booking(engine, delivery, routeId, commits);
    this.#ended = engine.busy();
  }

  /** Runs the steps. The route has room for its next input once this resolves. It never rejects. */
  async process(steps: Processor): Promise<void> {
    const { exchange, name: input } = this.delivery;
    exchange.fromRouteId = this.routeId ?? exchange.fromRouteId;
    exchange.original = exchange.snapshot();
    this.engine.emit({ type: 'message.received', routeId: this.routeId, exchangeId: exchange.id, input });
    try {
      await this.#booking.run(steps);
    } catch (error) {
      this.#failure = toError(error);
      this.delivery.interrupted?.(this.#failure);
    }
    if (exchange.unit.afterRoute) this.#failure = await runEndings(exchange.unit.afterRoute, this.#failure);
    exchange.shed();
  }

  /** Waits for the rest of the input's work and tells the source. Answers the failure, if any. It never rejects. */
  async acknowledge(): Promise<Error | undefined> {
    const { unit } = this.delivery.exchange;
    const refused = this.#failure ? undefined : await this.#booking.decided();
    if (refused) this.delivery.interrupted?.(refused);
    let failure = await unit.end(this.#failure ?? refused);
    this.#booking.releaseInput();
    if (this.#booking.committed) failure = await this.#afterCommit(failure);
    else {
      failure ??= await this.#complete();
      if (failure) await this.#fail(failure);
    }
    await unit.release((error) => this.#log('could not be tidied up', toError(error)));
    this.delivery.claim?.release();
    this.#ended();
    return failure;
  }

  /** Both halves. */
  async run(steps: Processor): Promise<Error | undefined> {
    await this.process(steps);
    return this.acknowledge();
  }

  /** The input's effects stand, so what failed after them is reported, but cannot make it a failed input. */
  async #afterCommit(late: Error | undefined): Promise<Error | undefined> {
    if (late) this.#log('is committed, but later work failed', late);
    const unfinished = (await this.#booking.finished()) ?? (await this.#complete());
    if (!unfinished) return undefined;
    await this.#fail(new OutageError(unfinished.message, { cause: unfinished }));
    return unfinished;
  }

  /** Answers the error if the source could not take the acknowledgement. */
  async #complete(): Promise<Error | undefined> {
    try {
      await this.delivery.done?.();
    } catch (error) {
      return toError(error);
    }
    this.engine.emit({ type: 'message.completed', ...this.#facts() });
    return undefined;
  }

  async #fail(error: Error): Promise<void> {
    let waiting: boolean;
    try {
      waiting = (await this.delivery.failed?.(error)) === 'waiting';
    } catch (second) {
      this.#log('could not be set aside', toError(second));
      waiting = true;
    }
    // A source that backs off from an outage has said so once, and need not say it for every attempt.
    if (!waiting || !isOutage(error)) this.#log('failed', error);
    const stepId = failureSite(error)?.step.id;
    this.engine.emit({ type: waiting ? 'message.waiting' : 'message.failed', ...this.#facts(), error, stepId });
  }

  #facts(): { routeId: string | undefined; exchangeId: string; input: string | undefined; milliseconds: number } {
    const { exchange, name: input } = this.delivery;
    return { routeId: this.routeId, exchangeId: exchange.id, input, milliseconds: performance.now() - this.#began };
  }

  #log(what: string, error: Error): void {
    const { exchange, name } = this.delivery;
    const site = failureSite(error);
    const where = site ? ` at ${site.step.name} (${formatPosition(site.step.at)})` : '';
    const others = suppressedBy(error).map((other) => `; also: ${other.message}`);
    this.engine.logger.error(
      { route: site?.routeId ?? this.routeId, step: site?.step.id, input: name, exchangeId: exchange.id, err: error },
      `${name ?? `message ${exchange.id}`} ${what}${where}: ${messageWithRecord(error)}${others.join('')}`,
    );
  }
}
