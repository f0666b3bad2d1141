import { OutageError, toError } from '../../../base/errors';
import type { EndpointContext } from '../../../engine/plugin/context';
import { Outage } from '../../../engine/run/outage';
import { sleepUnlessAborted } from '../../../engine/run/sleep';
import { ConflictError } from '../../../tx/errors';

/** So many lost conflicts in a row count as an outage. */
const MOST_CONFLICTS = 10;
const CONFLICT_PAUSE = 20;
const LONGEST_MOVE_PAUSE = 5000;

/** Backs a consumer off from what is down: its folder, what its route needs, or the place that its files move to. */
export class Setbacks {
  /** Counts the times that the route has been held up. The files that were under way together count once. */
  round = 0;
  /** No file is taken before this time, on the engine's clock. */
  resumeAt = 0;
  /** The files whose routes have ended and that cannot be moved, each with the cause. */
  readonly stuck = new Map<string, Error>();
  readonly #folder: Outage;
  readonly #route: Outage;
  readonly #moves: Outage;
  #conflicts = 0;

  constructor(private readonly context: EndpointContext) {
    this.#folder = new Outage(context, context.label);
    this.#route = new Outage(context, `the route from ${context.label}`);
    this.#moves = new Outage(context, `moving files out of ${context.label}`);
  }

  /** Why no file is being taken, while that is so. */
  get error(): Error | undefined {
    return this.#folder.error ?? this.#route.error ?? (this.context.once ? this.#moves.error : undefined);
  }

  folderFailed(error: unknown): void {
    this.#pause(this.#folder.failed(toError(error)));
  }

  folderWorked(): void {
    this.#folder.succeeded();
  }

  /** `round` is the one in which the file was taken. */
  routeFailed(error: Error, round: number): void {
    if (round !== this.round || this.context.stopping.aborted) return;
    this.round++;
    const isConflict = error instanceof ConflictError && ++this.#conflicts < MOST_CONFLICTS;
    this.#pause(isConflict ? CONFLICT_PAUSE * this.#conflicts : this.#route.failed(error));
  }

  routeWorked(round: number = this.round): void {
    if (round !== this.round) return;
    this.#conflicts = 0;
    this.#route.succeeded();
  }

  /**
   * Repeats the last thing that is done with a file, so that its route need not run again. It gives up, by throwing,
   * under `--once` and at a stop.
   */
  async persist<T>(name: string, work: () => Promise<T>): Promise<T> {
    const { once, scheduler, stopping } = this.context;
    for (let failures = 0; ; failures++) {
      try {
        const result = await work();
        if (failures > 0 && this.stuck.delete(name) && this.stuck.size === 0) this.#moves.succeeded();
        return result;
      } catch (cause) {
        const error = new StuckError(toError(cause).message, { cause });
        this.stuck.set(name, error);
        this.#moves.failed(error);
        const pause = Math.min(100 * 2 ** failures, LONGEST_MOVE_PAUSE);
        if (once || !(await sleepUnlessAborted(scheduler, pause, stopping))) throw error;
      }
    }
  }

  #pause(milliseconds: number): void {
    this.resumeAt = Math.max(this.resumeAt, this.context.scheduler.now() + milliseconds);
  }
}

/** A file could not be archived or parked. That has been reported. */
export class StuckError extends OutageError {
  override name = 'StuckError';
}
