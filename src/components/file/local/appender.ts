import fs from 'node:fs';
import { finish, type Attributes, openWithFolder } from '../../../tx/disk/descriptors';

const MOST_OPEN = 32;

/** Appends to files. A file stays open for one turn of the event loop, so a run of lines costs one call each. */
export class Appender {
  readonly #open = new Map<string, number>();
  #closing: NodeJS.Immediate | undefined;

  constructor(private readonly onCloseFailure: (error: unknown) => void) {}

  isOpen(file: string): boolean {
    return this.#open.has(file);
  }

  /** Adds all of the bytes or none. */
  append(file: string, bytes: Uint8Array, attributes: Attributes, changed: Set<string>): void {
    const descriptor = this.#open.get(file) ?? this.#openFile(file, changed);
    let done = 0;
    try {
      while (done < bytes.length) done += fs.writeSync(descriptor, bytes, done);
    } catch (error) {
      if (done > 0) fs.ftruncateSync(descriptor, fs.fstatSync(descriptor).size - done);
      throw error;
    }
    finish(descriptor, attributes);
  }

  /** The same for a stream. Nothing else may write to the file meanwhile. */
  async appendStream(
    file: string,
    chunks: AsyncIterable<Uint8Array>,
    attributes: Attributes,
    changed: Set<string>,
  ): Promise<void> {
    const descriptor = openWithFolder(file, 'a', changed);
    const { size } = fs.fstatSync(descriptor);
    try {
      for await (const chunk of chunks) fs.writeFileSync(descriptor, chunk);
      finish(descriptor, attributes);
    } catch (error) {
      fs.ftruncateSync(descriptor, size);
      throw error;
    } finally {
      fs.closeSync(descriptor);
    }
  }

  closeAll(): void {
    clearImmediate(this.#closing);
    this.#closing = undefined;
    for (const descriptor of this.#open.values()) {
      try {
        fs.closeSync(descriptor);
      } catch (error) {
        this.onCloseFailure(error);
      }
    }
    this.#open.clear();
  }

  #openFile(file: string, changed: Set<string>): number {
    if (this.#open.size >= MOST_OPEN) this.closeAll();
    const descriptor = openWithFolder(file, 'a', changed);
    this.#open.set(file, descriptor);
    this.#closing ??= setImmediate(() => this.closeAll());
    return descriptor;
  }
}
