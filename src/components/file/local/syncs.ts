import type { Awaitable } from '../../../base/awaitable';
import { OutageError } from '../../../base/errors';
import type { UnitOfWork } from '../../../engine/message/unit-of-work';
import type { Result } from '../../../tx/disk/batch';
import type { BatchRunner } from '../../../tx/disk/batch-runner';
import { errorOf, Lane } from '../../../tx/disk/lane';

const MOST_WAITING = 2048;

function failureOf(result: Result): Error | undefined {
  if (typeof result !== 'object') return undefined;
  return new OutageError(`a file could not be synced: ${result.message}`, { cause: errorOf(result) });
}

/** Grouped syncs of files and their names. A file that is written again before its sync begins is synced once. */
export class Syncs {
  readonly #lane: Lane<string>;
  /** For each file whose sync has not begun, the units that it holds, and their releases. */
  readonly #held = new Map<string, Map<UnitOfWork, (failure?: unknown) => void>>();

  constructor(runner: BatchRunner) {
    this.#lane = new Lane((jobs) => {
      for (const file of jobs) this.#held.delete(file);
      return runner.run({ kind: 'sync', jobs });
    });
  }

  get idle(): Promise<void> | undefined {
    return this.#lane.idle;
  }

  async now(file: string): Promise<void> {
    const failure = failureOf(await this.#lane.ask(file));
    if (failure) throw failure;
  }

  /** Holds the unit until the file is on disk. Answers a promise only if the disk has fallen far behind. */
  holdFor(file: string, unit: UnitOfWork): Awaitable<unknown> {
    const units = this.#held.get(file) ?? this.#request(file);
    if (!units.has(unit)) units.set(unit, unit.hold());
    return this.#lane.length > MOST_WAITING ? this.#lane.progress() : undefined;
  }

  #request(file: string): Map<UnitOfWork, (failure?: unknown) => void> {
    const units = new Map<UnitOfWork, (failure?: unknown) => void>();
    this.#held.set(file, units);
    this.#lane.add(file, (result) => units.forEach((release) => release(failureOf(result))));
    return units;
  }
}
