import fs from 'node:fs';

const MOST_BYTES = 256 * 1024;

/** Collects small additions to staged files, so that a million lines do not cost a million system calls. */
export class AppendBuffer {
  readonly #pieces = new Map<string, Buffer[]>();
  #bytes = 0;

  add(file: string, content: string | Uint8Array): void {
    const piece = Buffer.from(content);
    if (!this.#pieces.get(file)?.push(piece)) this.#pieces.set(file, [piece]);
    // An empty piece takes room too.
    this.#bytes += piece.length + 32;
    if (this.#bytes >= MOST_BYTES) this.flush();
  }

  flush(): void {
    for (const [file, pieces] of this.#pieces) {
      this.#pieces.delete(file);
      fs.appendFileSync(file, Buffer.concat(pieces));
    }
    this.#bytes = 0;
  }

  /** Forgets what has not been written: to one file, or to all. */
  drop(file?: string): void {
    if (file === undefined) this.#pieces.clear();
    else this.#pieces.delete(file);
  }
}
