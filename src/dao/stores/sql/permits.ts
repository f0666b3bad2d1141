export interface PermitRequest {
  /** The permits that cannot come back before this request is served, each by whatever stands for its holder. */
  readonly blocked: readonly object[];
  readonly timeoutMs: number;
}

export interface PermitErrors {
  /** `alone` is true if the request's own callers hold every permit, so that trying again cannot help. */
  deadlock(alone: boolean): Error;
  timeout(ms: number): Error;
}

interface Waiter {
  readonly blocked: readonly object[];
  settle(error?: Error): void;
}

/** A queue for a limited number of permits, which fails a request at once if it could never be served. */
export class Permits {
  #free: number;
  readonly #waiters: Waiter[] = [];

  constructor(
    private readonly size: number,
    private readonly errors: PermitErrors,
  ) {
    this.#free = size;
  }

  take({ blocked, timeoutMs }: PermitRequest): Promise<void> {
    if (this.#free > 0) {
      this.#free--;
      return Promise.resolve();
    }
    if (
      blocked.length > 0 &&
      new Set([...blocked, ...this.#waiters.flatMap((other) => other.blocked)]).size >= this.size
    ) {
      return Promise.reject(this.errors.deadlock(blocked.length >= this.size));
    }
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => waiter.settle(this.errors.timeout(timeoutMs)), timeoutMs);
      const waiter: Waiter = {
        blocked,
        settle: (error) => {
          clearTimeout(timer);
          this.#waiters.splice(this.#waiters.indexOf(waiter), 1);
          if (error) reject(error);
          else resolve();
        },
      };
      // A nested request goes first, since serving it frees more than it takes.
      if (blocked.length > 0) this.#waiters.unshift(waiter);
      else this.#waiters.push(waiter);
    });
  }

  give(): void {
    if (this.#waiters.length > 0) this.#waiters[0].settle();
    else this.#free++;
  }

  failAll(error: Error): void {
    for (const waiter of [...this.#waiters]) waiter.settle(error);
  }
}
