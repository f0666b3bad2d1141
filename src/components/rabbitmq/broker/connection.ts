import type amqp from 'amqplib';
import { ConfigError, GuanacoError, OutageError, toError } from '../../../base/errors';
import type { BrokerAddress, BrokerNode } from '../address';

const GOODBYE_TIME = 1000;

/** Rejects with an outage if `work` takes too long, as it does on a broker that is blocked or cut off. */
export async function inTime<T>(work: Promise<T>, timeout: number, what: string): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new OutageError(`${what} took more than ${timeout} ms`)), timeout);
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}

/** The AMQP reply code with which the broker closed a channel. */
export function replyCode(error: unknown): number | undefined {
  const { code } = error as { code?: unknown };
  return typeof code === 'number' ? code : undefined;
}

/** One connection to a broker, made when it is needed and made again after it is lost. */
export class Connection {
  #current: Promise<amqp.ChannelModel> | undefined;
  #cut = new AbortController();
  #closed = false;

  constructor(
    private readonly library: typeof amqp,
    private readonly address: BrokerAddress,
    private readonly purpose: string,
    readonly timeout: number,
  ) {}

  /** The same object for as long as the connection lasts. */
  open(): Promise<amqp.ChannelModel> {
    if (this.#closed) return Promise.reject(new OutageError(`the connection to ${this.address.label} has been closed`));
    if (this.#current) return this.#current;
    const current = (this.#current = this.#connect());
    const forget = (): void => {
      if (this.#current === current) this.#current = undefined;
    };
    current.then((model) => model.once('close', forget), forget);
    return current;
  }

  async channel(): Promise<amqp.Channel> {
    return quiet(await inTime((await this.open()).createChannel(), this.timeout, 'opening a channel'));
  }

  async confirmChannel(): Promise<amqp.ConfirmChannel> {
    return quiet(await inTime((await this.open()).createConfirmChannel(), this.timeout, 'opening a channel'));
  }

  /** Works on a channel of its own, because the broker closes one on which anything fails. */
  async aside<T>(work: (channel: amqp.Channel) => Promise<T>): Promise<T> {
    const channel = await this.channel();
    try {
      return await inTime(work(channel), this.timeout, 'a request to the broker');
    } finally {
      await closeChannel(channel);
    }
  }

  /** What the library threw, as an error of ours. Whatever the broker did not refuse outright is an outage. */
  failure(thrown: unknown): Error {
    if (thrown instanceof GuanacoError) return thrown;
    const cause = toError(thrown);
    const reason = `RabbitMQ at ${this.address.label}: ${cause.message || String((cause as { code?: string }).code)}`;
    const isRefused = /ACCESS.REFUSED|NOT.ALLOWED|PRECONDITION.FAILED/.test(cause.message);
    const details = { cause, javaClass: 'org.springframework.amqp.AmqpException' };
    // A refusal stops a start. Later it is no message's fault, so inputs wait for it to be mended.
    return isRefused
      ? new ConfigError(reason, { cause: new OutageError(reason, details) })
      : new OutageError(reason, details);
  }

  async close(): Promise<void> {
    this.#closed = true;
    const goodbye = this.#current?.then((model) => model.close());
    if (goodbye) await Promise.allSettled([inTime(goodbye, GOODBYE_TIME, 'closing')]);
    this.#cut.abort();
  }

  async #connect(): Promise<amqp.ChannelModel> {
    let failure: unknown;
    for (const node of this.address.nodes) {
      try {
        if (!this.#closed) return quiet(await this.#connectTo(node));
      } catch (error) {
        failure = error;
      }
    }
    throw this.failure(failure);
  }

  #connectTo(node: BrokerNode): Promise<amqp.ChannelModel> {
    this.#cut.abort();
    const { signal } = (this.#cut = new AbortController());
    const clientProperties = { connection_name: `guanaco ${process.pid} ${this.purpose}` };
    const socket = { noDelay: true, timeout: this.timeout, signal, clientProperties };
    return this.library.connect({ ...node, vhost: encodeURIComponent(node.vhost) }, socket);
  }
}

/** An `error` event always comes with a rejected call or a `close` event, and those are what is acted on. */
function quiet<T extends { on(event: 'error', listener: () => void): unknown }>(emitter: T): T {
  emitter.on('error', () => undefined);
  return emitter;
}

/** A channel that has gone already is as good as closed. */
export async function closeChannel(channel: amqp.Channel): Promise<void> {
  await Promise.allSettled([inTime(channel.close(), GOODBYE_TIME, 'closing')]);
}
