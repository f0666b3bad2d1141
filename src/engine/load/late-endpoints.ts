import { ConfigError, toError } from '../../base/errors';
import { maskSecrets } from '../../base/secrets';
import { Problems } from '../../model/problems';
import { type EndpointUri, formatUri } from '../../model/uri';
import type { Exchange } from '../message/exchange';
import type { Processor } from '../plugin/contracts';
import { Lifecycle } from '../run/lifecycle';
import { createProducer } from './endpoints';
import type { Site } from './site';

const MOST_KEPT = 1000;

interface Entry {
  readonly producer: Promise<Processor>;
  readonly lifecycle: Lifecycle;
  users: number;
}

/** Producers that are first named while the engine runs. The least recently used are closed when there are many. */
export class LateEndpoints {
  readonly #entries = new Map<string, Entry>();

  constructor(private readonly site: Site) {
    site.loader.engine.onStop(async () => {
      for (const key of [...this.#entries.keys()]) await this.#close(key);
    });
  }

  async send(uri: string | EndpointUri, exchange: Exchange): Promise<void> {
    const key = typeof uri === 'string' ? uri : JSON.stringify([uri.scheme, uri.path, uri.options]);
    const entry = this.#entries.get(key) ?? this.#open(uri);
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    entry.users++;
    try {
      const producer = await entry.producer.catch(async (error: unknown) => {
        await this.#close(key);
        throw error;
      });
      await producer(exchange);
    } finally {
      entry.users--;
    }
    for (const [oldest, { users }] of this.#entries) {
      if (this.#entries.size <= MOST_KEPT) break;
      if (users === 0) await this.#close(oldest);
    }
  }

  #open(uri: string | EndpointUri): Entry {
    const lifecycle = new Lifecycle((error) => this.#report(error));
    return { lifecycle, users: 0, producer: this.#create(uri, lifecycle) };
  }

  async #create(uri: string | EndpointUri, lifecycle: Lifecycle): Promise<Processor> {
    const problems = new Problems();
    const site = { ...this.site, problems, lifecycle };
    const record = (error: unknown): void => problems.addError(error, site.at);
    const producer = await createProducer(
      typeof uri === 'string' ? uri : { ...uri, literal: site.literal },
      site,
    ).catch(record);
    await lifecycle.check(record);
    if (!producer || problems.hasErrors) {
      const reasons = problems.all.filter(({ severity }) => severity === 'error').map(({ message }) => message);
      const name = maskSecrets(typeof uri === 'string' ? uri : formatUri(uri));
      throw new ConfigError(`cannot send to ${name}: ${reasons.join('; ') || 'it has a problem reported at load'}`, {
        javaClass: 'org.apache.camel.ResolveEndpointFailedException',
      });
    }
    await site.loader.lifecycle.caughtUp();
    await lifecycle.start();
    return producer;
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
