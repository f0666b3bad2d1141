import { ConflictError } from './errors';

/** One open NESTED scope. */
export interface Nest {
  /** Whether work from outside the scope was done while it was open. */
  shared: boolean;
}

/** A NESTED scope could not be undone alone. Run one part at a time, the same work goes through. */
export class OverlapError extends ConflictError {
  constructor(cause: unknown) {
    super(
      'a NESTED scope failed while other work ran in its transaction, so both are undone; await one before the other',
      {
        cause,
      },
    );
  }
}

/**
 * The open NESTED scopes of a transaction. Going back to a savepoint undoes all that was done since, by anyone, so it is
 * allowed only if nothing ran beside the scope.
 */
export class Nests {
  readonly #open = new Set<Nest>();
  /** Once scopes have overlapped, the resources' savepoints no longer nest. */
  #tangled = false;

  /** `callers` gives the scopes that the calling code is in. */
  constructor(private readonly callers: () => readonly Nest[]) {}

  get any(): boolean {
    return this.#open.size > 0;
  }

  noteWork(): void {
    if (this.#open.size === 0) return;
    const inside = this.callers();
    for (const nest of this.#open) nest.shared ||= !inside.includes(nest);
  }

  open(): Nest {
    const inside = this.callers();
    this.#tangled ||= [...this.#open].some((nest) => !inside.includes(nest));
    const nest = { shared: false };
    this.#open.add(nest);
    return nest;
  }

  /** What may still be done with the scope's savepoint. */
  close(nest: Nest): { release: boolean; rollback: boolean } {
    const tangled = this.#tangled;
    this.#open.delete(nest);
    this.#tangled &&= this.#open.size > 0;
    return { release: !tangled, rollback: !tangled && !nest.shared };
  }
}
