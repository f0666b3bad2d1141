import type { Awaitable } from '../../base/awaitable';
import { ConfigError, toError } from '../../base/errors';
import { maskSecrets } from '../../base/secrets';
import { Problems } from '../../model/problems';
import { type EndpointUri, formatUri } from '../../model/uri';
import type { Exchange } from '../message/exchange';
import type { Delivery } from '../plugin/contracts';
import { Lifecycle } from '../run/lifecycle';
import { createPoller, createProducer } from './endpoints';
import type { Site } from './site';

const MOST_KEPT = 1000;

type Maker<Made> = (uri: string | EndpointUri, site: Site) => Promise<Made>;

interface Entry {
  readonly made: Promise<unknown>;
  readonly lifecycle: Lifecycle;
  users: number;
}

/** Producers and pollers that are first named while the engine runs. The least recently used are closed when there are many. */
export class LateEndpoints {
  readonly #entries = new Map<string, Entry>();

  constructor(private readonly site: Site) {
    site.loader.engine.onStop(async () => {
      for (const key of [...this.#entries.keys()]) await this.#close(key);
    });
  }

  send(uri: string | EndpointUri, exchange: Exchange): Promise<void> {
    return this.#use('send to', uri, createProducer, (producer) => producer(exchange));
  }

  open(uri: string | EndpointUri): Promise<void> {
    return this.#use('send to', uri, createProducer, () => undefined);
  }

  /** The poller stays open until the input that it gave has been acknowledged. */
  poll(uri: string | EndpointUri, timeout: number, signal: AbortSignal): Promise<Delivery | undefined> {
    return this.#use('poll', uri, createPoller, async (poller, entry) => {
      const delivery = await poller(timeout, signal);
      if (delivery) entry.users++;
      delivery?.exchange.unit.onRelease(() => void entry.users--);
      return delivery;
    });
  }

  async #use<Made, Result>(
    purpose: string,
    uri: string | EndpointUri,
    make: Maker<Made>,
    use: (made: Made, entry: Entry) => Awaitable<Result>,
  ): Promise<Result> {
    const key = purpose + (typeof uri === 'string' ? uri : JSON.stringify([uri.scheme, uri.path, uri.options]));
    const entry = this.#entries.get(key) ?? this.#open(purpose, uri, make);
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    entry.users++;
    let result: Result;
    try {
      const made = await entry.made.catch(async (error: unknown) => {
        await this.#close(key);
        throw error;
      });
      result = await use(made as Made, entry);
    } finally {
      entry.users--;
    }
    for (const [oldest, { users }] of this.#entries) {
      if (this.#entries.size <= MOST_KEPT) break;
      if (users === 0) await this.#close(oldest);
    }
    return result;
  }

  #open(purpose: string, uri: string | EndpointUri, make: Maker<unknown>): Entry {
    const lifecycle = new Lifecycle((error) => this.#report(error));
    return { lifecycle, users: 0, made: this.#create(purpose, uri, make, lifecycle) };
  }

  async #create(
    purpose: string,
    uri: string | EndpointUri,
    make: Maker<unknown>,
    lifecycle: Lifecycle,
  ): Promise<unknown> {
    const problems = new Problems();
    const site = { ...this.site, problems, lifecycle };
    const record = (error: unknown): void => problems.addError(error, site.at);
    const made = await make(typeof uri === 'string' ? uri : { ...uri, literal: site.literal }, site).catch(record);
    await lifecycle.check(record);
    if (!made || problems.hasErrors) {
      const reasons = problems.all.filter(({ severity }) => severity === 'error').map(({ message }) => message);
      const name = maskSecrets(typeof uri === 'string' ? uri : formatUri(uri));
      throw new ConfigError(`cannot ${purpose} ${name}: ${reasons.join('; ') || 'it has a problem reported at load'}`, {
        javaClass: 'org.apache.camel.ResolveEndpointFailedException',
      });
    }
    await site.loader.lifecycle.caughtUp();
    await lifecycle.start();
    return made;
  }

  async #close(key: string): Promise<void> {
    const entry = this.#entries.get(key);
    this.#entries.delete(key);
    await entry?.lifecycle.stop((error) => this.#report(error));
  }

  #report(thrown: unknown): void {
    const error = toError(thrown);
    this.site.loader.engine.logger.error({ err: error }, `an endpoint could not be opened or closed: ${error.message}`);
  }
}
