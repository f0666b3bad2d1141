const MOST_KEPT = 50_000;

/** The files that this engine has written into its own inboxes. They are whole, so they need not be quiet first. */
export class Handovers {
  readonly #inboxes: string[] = [];
  readonly #sizes = new Map<string, number>();

  addInbox(folder: string): void {
    if (!this.#inboxes.includes(folder)) this.#inboxes.push(folder);
  }

  written(file: string, size: number): void {
    if (!this.#inboxes.some((inbox) => file.startsWith(inbox))) return;
    if (this.#sizes.size >= MOST_KEPT) this.#sizes.clear();
    this.#sizes.set(file, size);
  }

  /** Answers true once for each write. */
  isWhole(file: string, size: number): boolean {
    return this.#sizes.size > 0 && this.#sizes.get(file) === size && this.#sizes.delete(file);
  }
}

export const handovers = (): Handovers => new Handovers();
