import { setImmediate as nextTurn } from 'node:timers/promises';
import { timer } from 'rxjs';
import { andThen, type Awaitable } from '../../base/awaitable';
import { GuanacoError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import type { Exchange } from '../../engine/message/exchange';
import { inMemory } from '../../engine/message/in-memory';
import type { EndpointContext } from '../../engine/plugin/context';
import { option, type Options } from '../../engine/plugin/options';
import { HaltedError } from '../../engine/run/sleep';
import { origins, type Origins } from '../../steps/origins';
import { continueAs } from '../../steps/strategy';
import { handOn } from '../../steps/work-scope';
import type { Line, Queue, Queued } from './queue';
import { queues } from './queues';

/** How long a sender waits for room where the route has not said what a full queue means, in milliseconds. */
const DEFAULT_OFFER_TIMEOUT = 30_000;

export const producerOptions = {
  waitForTaskToComplete: option
    .choice(
      ['IfReplyExpected', 'Always', 'Never'],
      "When the sender waits for the queue's route, and takes its result.",
    )
    .default('IfReplyExpected'),
  timeout: option.duration('How long it waits for that; 0 is for ever.').default('30s'),
  blockWhenFull: option.boolean(
    'Waits for room in a full queue, which otherwise fails the message. Unset, a queue without a `size` is waited for up to 30 s.',
  ),
  offerTimeout: option.duration('How long it waits for room; 0 is for ever.'),
  discardWhenFull: option.boolean('Drops a message, with a warning, if the queue is full.').default(false),
  failIfNoConsumers: option.boolean('Fails a message that no running route would read.').default(false),
  discardIfNoConsumers: option.boolean('Drops a message that no running route would read.').default(false),
};

/** Puts copies of messages into a queue. A copy holds its sender's input until it is done. */
export class Producer {
  readonly #origins: Origins;
  #toldOfNoReader = false;

  constructor(
    private readonly queue: Queue,
    private readonly options: Options<typeof producerOptions>,
    private readonly context: EndpointContext,
  ) {
    this.#origins = context.service(origins);
    context.mark('irreversible');
    context.onLoaded(() => {
      if (queue.hasReader || options.discardIfNoConsumers || this.#origins.pollsAnyQueue) return;
      const slip = suggest(context.uri.path, context.service(queues).readNames());
      context.warn(`nothing reads ${context.label}, so what is sent there is lost${slip}`);
    });
  }

  send(exchange: Exchange): Awaitable<void> {
    const { queue, options, context } = this;
    if (options.failIfNoConsumers || options.discardIfNoConsumers) {
      const isRead = queue.isPolled || queue.lines.some(({ route }) => route?.state === 'running');
      if (!isRead && options.discardIfNoConsumers) return undefined;
      if (!isRead)
        throw new GuanacoError(`no running route reads ${context.label}`, { javaClass: 'CamelExchangeException' });
    }
    const { waitForTaskToComplete: wait } = options;
    const waits = wait === 'Always' || (wait === 'IfReplyExpected' && exchange.pattern === 'InOut');
    if (!queue.hasReader && !this.#origins.pollsAnyQueue && !waits) return this.#drop();
    if (queue.lines.length === 1) return this.#sendTo(queue.lines[0], exchange, waits);
    return Promise.all(queue.lines.map(async (line) => this.#sendTo(line, exchange, waits))).then(() => undefined);
  }

  #drop(): void {
    const { logger, label } = this.context;
    if (!this.#toldOfNoReader)
      logger.warn({ endpoint: label }, `nothing reads ${label}, so what is sent there is dropped`);
    this.#toldOfNoReader = true;
  }

  #sendTo(line: Line, exchange: Exchange, waits: boolean): Awaitable<void> {
    return andThen(line.room.tryTake() || this.#waitForRoom(line), (hasRoom) => {
      if (!hasRoom) return undefined;
      if (this.context.halted.aborted) throw new HaltedError();
      const copy = exchange.fork();
      this.#origins.record(copy, exchange);
      if (waits) return this.#request(line, exchange, copy);
      copy.pattern = 'InOnly';
      return line.add({ exchange: copy, end: handOn(exchange) });
    });
  }

  async #waitForRoom({ room }: Line): Promise<boolean> {
    const { queue, options, context } = this;
    const { blockWhenFull = queue.size === undefined, discardWhenFull } = options;
    const offerTimeout = options.offerTimeout ?? (options.blockWhenFull ? 0 : DEFAULT_OFFER_TIMEOUT);
    if (blockWhenFull && !discardWhenFull && (await room.take(context, offerTimeout || Infinity))) return true;
    // The reader runs on this thread too, so a burst is no reason to give up before it has had a turn.
    await nextTurn();
    if (room.tryTake()) return true;
    const full = `${context.label} is full, with ${room.size} messages`;
    if (!discardWhenFull) {
      throw new GuanacoError(`${full}; set blockWhenFull=true, or a larger size`, {
        javaClass: 'java.lang.IllegalStateException',
      });
    }
    context.logger.warn({ endpoint: context.label }, `${full}, so one is dropped`);
    return false;
  }

  /** After the timeout, a copy that has begun goes on, and holds the input as one that nobody waits for. */
  async #request(line: Line, exchange: Exchange, copy: Exchange): Promise<void> {
    const { options, context } = this;
    const release = exchange.unit.hold();
    await new Promise<void>((resolve, reject) => {
      const queued: Queued = {
        exchange: copy,
        end(failure) {
          const isLate = limit?.closed;
          limit?.unsubscribe();
          if (!isLate && !failure && copy.body !== exchange.body) copy.body = inMemory(copy.body, copy);
          release(isLate ? failure : undefined);
          if (failure) reject(failure);
          else resolve();
        },
      };
      const giveUp = (): void => {
        if (line.remove(queued)) release();
        const reason = `${context.label} gave no reply within ${options.timeout} ms`;
        reject(new GuanacoError(reason, { javaClass: 'org.apache.camel.ExchangeTimedOutException' }));
      };
      const limit = options.timeout > 0 ? timer(options.timeout, context.scheduler).subscribe(giveUp) : undefined;
      line.add(queued);
    });
    continueAs(exchange, copy);
  }
}
