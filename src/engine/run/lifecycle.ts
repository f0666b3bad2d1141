import type { Awaitable } from '../../base/awaitable';

type Action = () => Awaitable<void>;

/** The actions that the parts of an engine want run when it has loaded, starts, drains and stops. */
export class Lifecycle {
  readonly #checks: Action[] = [];
  readonly #starts: Action[] = [];
  readonly #drains: Action[] = [];
  readonly #stops: Action[] = [];
  #running = false;
  #lateStarts: Promise<void> = Promise.resolve();

  constructor(private readonly onLateFailure: (error: unknown) => void) {}

  onLoaded(check: Action): void {
    this.#checks.push(check);
  }

  onStart(action: Action): void {
    this.#starts.push(action);
    if (this.#running) {
      // The caller may be halfway through making its part, so the action waits for the next turn.
      this.#lateStarts = this.#lateStarts.then(() => this.#runStarts()).catch(this.onLateFailure);
    }
  }

  onDrain(action: Action): void {
    this.#drains.push(action);
  }

  onStop(action: Action): void {
    this.#stops.push(action);
  }

  async check(onError: (error: unknown) => void): Promise<void> {
    await runAll(() => this.#checks.shift(), onError);
  }

  async start(): Promise<void> {
    await this.#runStarts();
    this.#running = true;
  }

  /** Resolves when the start actions of parts that were made while running are done. */
  caughtUp(): Promise<void> {
    return this.#lateStarts;
  }

  async drain(onError: (error: unknown) => void): Promise<void> {
    await runAll(() => this.#drains.shift(), onError);
  }

  async stop(onError: (error: unknown) => void): Promise<void> {
    this.#running = false;
    await runAll(() => this.#stops.pop(), onError);
  }

  async #runStarts(): Promise<void> {
    for (let action = this.#starts.shift(); action; action = this.#starts.shift()) await action();
  }
}

/** Runs actions until none is left, those added meanwhile too. One that fails does not keep the others from running. */
async function runAll(next: () => Action | undefined, onError: (error: unknown) => void): Promise<void> {
  for (let action = next(); action; action = next()) {
    try {
      await action();
    } catch (error) {
      onError(error);
    }
  }
}
