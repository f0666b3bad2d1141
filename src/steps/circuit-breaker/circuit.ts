import type { SchedulerLike } from 'rxjs';

export type CircuitState = 'CLOSED' | 'OPEN' | 'HALF_OPEN';

/** Times are milliseconds, and rates are percentages. */
export interface CircuitRules {
  /** The calls that are judged: the last so many, or those of the last so long. */
  readonly window: { readonly calls: number } | { readonly time: number };
  readonly leastCalls: number;
  readonly failureRate: number;
  readonly slowRate: number;
  readonly slowAfter: number;
  readonly openFor: number;
  readonly trialCalls: number;
}

interface Tally {
  calls: number;
  failed: number;
  slow: number;
}

/** A window of time is counted in this many pieces, so that it takes the same memory at any rate of calls. */
const BUCKETS = 10;

/** Judges recent calls, and refuses new ones for a while when too many have failed or were slow. */
export class Circuit {
  #state: CircuitState = 'CLOSED';
  #buckets: (Tally & { readonly began: number })[] = [];
  #openedAt = 0;
  #trialsLeft = 0;
  /** Counts changes of state, so that a call from before one is not judged after it. */
  #era = 0;

  constructor(
    private readonly rules: CircuitRules,
    private readonly clock: SchedulerLike,
    private readonly changed: (state: CircuitState) => void,
  ) {}

  get state(): CircuitState {
    return this.#state;
  }

  /** Answers nothing if the call is refused; else what to tell how it went. `undefined` does not count it. */
  admit(): ((failed: boolean | undefined) => void) | undefined {
    const began = this.clock.now();
    if (this.#state === 'OPEN' && began - this.#openedAt >= this.rules.openFor) this.#become('HALF_OPEN');
    if (this.#state === 'OPEN' || (this.#state === 'HALF_OPEN' && this.#trialsLeft === 0)) return undefined;
    if (this.#state === 'HALF_OPEN') this.#trialsLeft--;
    const era = this.#era;
    return (failed) => {
      if (era !== this.#era) return;
      if (failed === undefined) this.#trialsLeft++;
      else this.#judge(this.#record(failed, this.clock.now() - began > this.rules.slowAfter));
    };
  }

  #record(failed: boolean, slow: boolean): Tally {
    const { window } = this.rules;
    const now = this.clock.now();
    const last = this.#buckets.at(-1);
    const bucket =
      last && 'time' in window && now - last.began < window.time / BUCKETS
        ? last
        : { began: now, calls: 0, failed: 0, slow: 0 };
    if (bucket !== last) this.#buckets.push(bucket);
    bucket.calls++;
    bucket.failed += Number(failed);
    bucket.slow += Number(slow);
    if (this.#state === 'CLOSED') {
      this.#buckets =
        'time' in window
          ? this.#buckets.filter(({ began }) => now - began < window.time)
          : this.#buckets.slice(-window.calls);
    }
    const sum = (field: keyof Tally): number => this.#buckets.reduce((total, one) => total + one[field], 0);
    return { calls: sum('calls'), failed: sum('failed'), slow: sum('slow') };
  }

  #judge({ calls, failed, slow }: Tally): void {
    const { window, leastCalls, trialCalls, failureRate, slowRate } = this.rules;
    const isTrial = this.#state === 'HALF_OPEN';
    if (calls < (isTrial ? trialCalls : Math.min(leastCalls, 'calls' in window ? window.calls : Infinity))) return;
    if (failed * 100 >= failureRate * calls || slow * 100 >= slowRate * calls) this.#become('OPEN');
    else if (isTrial) this.#become('CLOSED');
  }

  #become(state: CircuitState): void {
    this.#state = state;
    this.#era++;
    this.#buckets = [];
    this.#openedAt = this.clock.now();
    this.#trialsLeft = this.rules.trialCalls;
    this.changed(state);
  }
}
