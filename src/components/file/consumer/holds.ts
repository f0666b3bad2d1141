import type { EngineContext } from '../../../engine/plugin/context';
import { Outage } from '../../../engine/run/outage';

export interface Hold {
  readonly reason: string;
  /** On the engine's clock. */
  readonly until: number;
  readonly tries: number;
  /** It is worth waiting for, even under `--once`. */
  readonly isBrief: boolean;
  readonly outage?: Outage;
}

const BRIEF_TRIES = 3;
const POLL = 500;

/** The files that could not be taken or finished, and are left alone for a while. The others go on meanwhile. */
export class Holds {
  readonly #holds = new Map<string, Hold>();

  constructor(private readonly engine: EngineContext) {}

  get(name: string): Hold | undefined {
    return this.#holds.size === 0 ? undefined : this.#holds.get(name);
  }

  /** For what may be over in a moment. The wait is random, because two nodes may each have given way to the other. */
  briefly(name: string, reason: string): void {
    const tries = (this.#holds.get(name)?.tries ?? 0) + 1;
    const isBrief = tries <= BRIEF_TRIES;
    this.#set(name, { reason, tries, isBrief }, isBrief ? 20 + Math.random() * 60 * tries : POLL);
  }

  /** For a file that changed while it was handled. If that goes on, its steps repeat without end, which is said once. */
  changed(name: string, shown: string): void {
    this.briefly(name, 'it changed while it was being handled');
    if (this.get(name)?.tries !== BRIEF_TRIES) return;
    this.engine.logger.warn(
      { file: shown },
      `${shown} keeps changing while it is handled, so it is handled again and again; ` +
        'see that no step writes into its own inbox, or have the writer use a done-file',
    );
  }

  untilNextPoll(name: string, reason: string): void {
    this.#set(name, { reason, tries: 0, isBrief: false }, 0);
  }

  /** For a fault of this one file, such as its permissions. It is reported once. */
  because(name: string, shown: string, error: Error): void {
    const outage = this.#holds.get(name)?.outage ?? new Outage(this.engine, shown, { ofOneInput: true });
    const wait = outage.failed(error);
    this.#set(name, { reason: `backing off: ${error.message}`, tries: 0, isBrief: false, outage }, wait);
  }

  lift(name: string): void {
    this.get(name)?.outage?.succeeded();
    this.#holds.delete(name);
  }

  /** Lifts the holds on files that have gone. */
  keepOnly(isThere: (name: string) => boolean): void {
    for (const name of this.#holds.keys()) if (!isThere(name)) this.lift(name);
  }

  #set(name: string, hold: Omit<Hold, 'until'>, wait: number): void {
    const { once, scheduler } = this.engine;
    const until = once && !hold.isBrief ? Infinity : scheduler.now() + wait;
    this.#holds.set(name, { outage: this.#holds.get(name)?.outage, ...hold, until });
  }
}
