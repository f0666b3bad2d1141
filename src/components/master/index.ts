import { once } from 'node:events';
import { ConfigError, toError } from '../../base/errors';
import { SerialQueue } from '../../base/serial-queue';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Consumer, Delivery } from '../../engine/plugin/contracts';
import { defineComponent } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { parseUri } from '../../model/uri';
import { Election, elections } from './election';

/** Another consumer, which is started and read only while this node holds the lock. */
class MasterConsumer implements Consumer {
  readonly concurrency: number | undefined;
  readonly take: Consumer['take'];
  #started = false;
  readonly #switches = new SerialQueue();

  constructor(
    private readonly source: Consumer,
    private readonly election: Election,
    private readonly context: EndpointContext,
  ) {
    this.concurrency = source.concurrency;
    this.take = source.take && ((signal) => this.#take(signal));
  }

  async start(): Promise<void> {
    await this.election.start();
    this.election.on('change', this.#onChange);
    await this.#follow();
  }

  async drained(): Promise<boolean> {
    return !this.#started || !this.election.leading || ((await this.source.drained?.()) ?? true);
  }

  backlog(): number {
    return (this.#started && this.source.backlog?.()) || 0;
  }

  waiting(): ReturnType<NonNullable<Consumer['waiting']>> {
    if (this.#started && this.election.leading) return this.source.waiting?.() ?? [];
    return [{ name: this.context.label, reason: 'this node does not hold the lock' }];
  }

  async stop(): Promise<void> {
    this.election.off('change', this.#onChange);
    await this.#switches.ended();
    if (this.#started) await this.source.stop?.();
    this.#started = false;
  }

  readonly #onChange = (): void => {
    // A source that is read is started by `take`, whose failures the engine retries.
    if (this.take) return;
    this.#follow().catch((error: unknown) => {
      this.context.logger.error(
        { err: error },
        `${this.context.label} could not follow its lock: ${toError(error).message}`,
      );
    });
  };

  /** A source that pushes must be stopped when the lock is lost. One that is read is simply left alone. */
  #follow(): Promise<void> {
    return this.#switches.run(async () => {
      const { leading } = this.election;
      if (leading === this.#started || (!leading && this.take)) return;
      await (leading ? this.source.start?.() : this.source.stop?.());
      this.#started = leading;
    });
  }

  async #take(signal: AbortSignal): Promise<Delivery | undefined> {
    while (!signal.aborted) {
      const turn = new AbortController();
      const end = (): void => turn.abort();
      signal.addEventListener('abort', end);
      this.election.on('change', end);
      try {
        if (!this.election.leading) await once(turn.signal, 'abort');
        else {
          if (!this.#started) await this.#follow();
          const delivery = this.#started ? await this.source.take!(turn.signal) : undefined;
          if (delivery || (this.#started && !turn.signal.aborted)) return delivery;
        }
      } finally {
        signal.removeEventListener('abort', end);
        this.election.off('change', end);
      }
    }
    return undefined;
  }
}

export const master = defineComponent({
  name: 'master',
  doc: 'Runs a route on one node at a time, as in `master:nightly:timer:report`. When that node dies, another takes over.',
  path: ['namespace', 'delegateUri'],
  lenient: true,
  options: {
    namespace: option.text('The name of the lock. Routes that share it run on the same node.'),
    delegateUri: option.text('The endpoint to read from. All other options are its own.').required(),
  },
  consumer: {
    async create({ namespace, delegateUri }, context) {
      if (!namespace || !delegateUri.includes(':')) {
        throw new ConfigError('write master:NAME:URI, such as master:nightly:timer:report');
      }
      const delegate = parseUri(delegateUri);
      const source = await context.consumer({ ...delegate, options: [...delegate.options, ...context.extraOptions] });
      const known = context.service(elections);
      if (!known.has(namespace)) known.set(namespace, new Election(context, namespace));
      return new MasterConsumer(source, known.get(namespace)!, context);
    },
  },
});
