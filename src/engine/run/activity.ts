/** Counts the work that is under way, so that a stop and `--once` know when there is none. */
export class Activity {
  /** How many pieces of work have ever begun. If it has not changed, nothing has happened. */
  begun = 0;
  #pending = 0;
  #waiting: (() => void)[] = [];

  get pending(): number {
    return this.#pending;
  }

  /** Call the answer when the work is done. Further calls do nothing. */
  begin(): () => void {
    this.begun++;
    this.#pending++;
    let ended = false;
    return () => {
      if (ended) return;
      ended = true;
      if (--this.#pending === 0) this.#waiting.splice(0).forEach((wake) => wake());
    };
  }

  async idle(): Promise<void> {
    while (this.#pending > 0) await new Promise<void>((wake) => this.#waiting.push(wake));
  }
}
