import { EventEmitter } from 'node:events';
import { toError } from '../../base/errors';
import type { EngineContext } from '../../engine/plugin/context';
import { Outage } from '../../engine/run/outage';
import { transactions } from '../../engine/transactions/service';
import { digest } from '../../tx/files/moves';

const ASK_EVERY = 250;

/** Keeps trying to make this node the one that holds a named lock. Emits `change` when `leading` has changed. */
export class Election extends EventEmitter {
  readonly #key: string;
  readonly #outage: Outage;
  #held = false;
  #timer: NodeJS.Timeout | undefined;
  #asking: Promise<void> | undefined;

  constructor(
    private readonly engine: EngineContext,
    private readonly name: string,
  ) {
    super();
    this.setMaxListeners(0);
    this.#key = digest(`master:${name}`);
    this.#outage = new Outage(engine, `the lock ${name}`);
    engine.onStop(() => {
      clearTimeout(this.#timer);
      return this.#asking;
    });
  }

  get leading(): boolean {
    return this.#held && this.engine.service(transactions).coordinator.nodes.holdsStrictly(this.#key);
  }

  /** Resolves after the first attempt. The lock is kept until the engine has stopped, and its routes have drained. */
  start(): Promise<void> {
    return (this.#asking ??= this.#ask());
  }

  async #ask(): Promise<void> {
    const { nodes } = this.engine.service(transactions).coordinator;
    try {
      if (this.#held && !this.leading) {
        this.#change(false);
        nodes.release(this.#key);
      }
      if (!this.#held && (await nodes.take(this.#key, { strict: true }))) this.#change(true);
      this.#outage.succeeded();
    } catch (error) {
      if (!this.engine.stopping.aborted) this.#outage.failed(toError(error));
    }
    if (this.engine.stopping.aborted) return;
    this.#timer = setTimeout(() => void (this.#asking = this.#ask()), ASK_EVERY * (0.5 + Math.random()));
  }

  #change(held: boolean): void {
    this.#held = held;
    this.engine.logger.info({ lock: this.name }, `this node ${held ? 'now holds' : 'has lost'} the lock ${this.name}`);
    this.emit('change');
  }
}

/** The engine's elections by lock name. Routes that name the same lock run on the same node. */
export const elections: (engine: EngineContext) => Map<string, Election> = () => new Map();
