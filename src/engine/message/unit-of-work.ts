import type { Awaitable } from '../../base/awaitable';
import { toError } from '../../base/errors';

export type Ending = (failure: Error | undefined) => Awaitable<void>;

/**
 * All the work that one input causes, shared by the input's exchange and its copies.
 * The input is acknowledged only after its route has ended and every hold has been released.
 */
export class UnitOfWork {
  /** @internal Whether some hold was released with an error, even if the route's own failure outranks that. */
  holdFailed = false;
  /** @internal Whether a queue has taken a copy of the message, whose failure would fail the input. */
  isHandedOn = false;
  /** @internal What is to run when the route's steps have ended, before the route takes its next input. */
  afterRoute: Ending[] | undefined;
  #holds = 0;
  #failure: Error | undefined;
  #unheld: (() => void) | undefined;
  #endings: Ending[] | undefined;
  #releases: (() => Awaitable<void>)[] | undefined;

  /** @internal Why the input fails, as far as that is known by now. */
  get failure(): Error | undefined {
    return this.#failure;
  }

  /**
   * Keeps the input unacknowledged while its work goes on elsewhere: in a queue, or in a sync that is still to come.
   * The route meanwhile takes its next input. Call the answer once; an error given to it fails the input.
   */
  hold(): (failure?: unknown) => void {
    this.#holds++;
    return (failure) => {
      if (failure !== undefined) this.#failure ??= toError(failure);
      this.holdFailed ||= failure !== undefined;
      if (--this.#holds === 0) this.#unheld?.();
    };
  }

  /** A hold that lasts until `work` settles. */
  holdUntil(work: Promise<unknown>): void {
    const release = this.hold();
    work.then(() => release(), release);
  }

  /** Runs after the last hold and before the acknowledgement, last added first. Throwing fails the input. */
  onEnd(ending: Ending): void {
    (this.#endings ??= []).push(ending);
  }

  /** Runs after the acknowledgement, when nobody reads the message any more: close cursors and spool files here. */
  onRelease(release: () => Awaitable<void>): void {
    (this.#releases ??= []).push(release);
  }

  async release(onError: (error: unknown) => void): Promise<void> {
    for (const release of this.#releases?.splice(0).reverse() ?? []) {
      try {
        await release();
      } catch (error) {
        onError(error);
      }
    }
  }

  /** Waits for the holds and runs the endings. Answers the input's failure, if any. */
  async end(routeFailure: Error | undefined): Promise<Error | undefined> {
    this.#failure = routeFailure ?? this.#failure;
    for (;;) {
      if (this.#holds > 0) await new Promise<void>((resolve) => (this.#unheld = resolve));
      const ending = this.#endings?.pop();
      if (!ending) return this.#failure;
      try {
        await ending(this.#failure);
      } catch (error) {
        this.#failure = this.#failure ? withSuppressed(this.#failure, error) : toError(error);
      }
    }
  }
}

/** Runs endings, last added first, and answers the failure that stands after them. */
export async function runEndings(endings: Ending[], failure: Error | undefined): Promise<Error | undefined> {
  let outcome = failure;
  for (let ending = endings.pop(); ending; ending = endings.pop()) {
    try {
      await ending(outcome);
    } catch (error) {
      outcome = outcome ? withSuppressed(outcome, error) : toError(error);
    }
  }
  return outcome;
}

/** Attaches a second failure to the one that is reported, as Java's suppressed exceptions do. */
export function withSuppressed(error: Error, other: unknown): Error {
  if (other !== error) Object.assign(error, { suppressed: [...suppressedBy(error), toError(other)] });
  return error;
}

export function suppressedBy(error: Error): readonly Error[] {
  return (error as { suppressed?: Error[] }).suppressed ?? [];
}
