import { toError } from '../base/errors';

/** Told once when work on a resource starts to fail, and once, without an error, when it works again. */
export type OutageListener = (resource: string, error: Error | undefined) => void;

/** Milliseconds to wait after this many failures in a row. */
export function backOff(failures: number): number {
  return Math.min(50 * 2 ** (failures - 1), 2000);
}

/** Reports failures that are retried, once for each resource however many pieces of work they hit. */
export class Outages {
  readonly #failing = new Map<string, Set<unknown>>();

  constructor(private readonly listener: OutageListener) {}

  failed(resource: string, error: unknown, work: unknown = resource): void {
    const known = this.#failing.get(resource);
    this.#failing.set(resource, (known ?? new Set()).add(work));
    if (!known) this.listener(resource, toError(error));
  }

  worked(work: unknown): void {
    for (const [resource, failing] of this.#failing) {
      if (!failing.delete(work) || failing.size > 0) continue;
      this.#failing.delete(resource);
      this.listener(resource, undefined);
    }
  }
}
