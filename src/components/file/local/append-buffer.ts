import type { UnitOfWork } from '../../../engine/message/unit-of-work';
import { writeFailure } from '../failures';

const MOST_BYTES = 64 << 10;

interface Pending {
  readonly unit: UnitOfWork;
  readonly release: (failure?: unknown) => void;
  readonly flushing: NodeJS.Immediate;
  readonly pieces: Buffer[];
  size: number;
}

/** Gathers what one input appends to its files, part after part, for one turn of the event loop at most. */
export class AppendBuffer {
  readonly #pending = new Map<string, Pending>();

  /** If `append` throws, the input fails. */
  constructor(private readonly append: (file: string, bytes: Buffer, unit: UnitOfWork) => void) {}

  add(file: string, bytes: Buffer, unit: UnitOfWork): void {
    if (this.#pending.get(file)?.unit !== unit) this.flush(file);
    const pending = this.#pending.get(file) ?? this.#begin(file, unit);
    pending.pieces.push(bytes);
    if ((pending.size += bytes.length + 1) >= MOST_BYTES) this.flush(file);
  }

  /** Call it before anything else is done with the file. */
  flush(file: string): void {
    const pending = this.#pending.get(file);
    if (!pending) return;
    this.#pending.delete(file);
    clearImmediate(pending.flushing);
    try {
      this.append(file, Buffer.concat(pending.pieces), pending.unit);
      pending.release();
    } catch (error) {
      pending.release(writeFailure(error, file));
    }
  }

  flushAll(): void {
    for (const file of this.#pending.keys()) this.flush(file);
  }

  #begin(file: string, unit: UnitOfWork): Pending {
    const flushing = setImmediate(() => this.flush(file));
    const pending = { unit, release: unit.hold(), flushing, pieces: [], size: 0 };
    this.#pending.set(file, pending);
    return pending;
  }
}
