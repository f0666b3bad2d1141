import type { EngineContext } from '../plugin/context';

const FIRST_DELAY = 250;
const LONGEST_DELAY = 10_000;

/** Backs off from one resource while it is down, and says so once when that begins and once when it ends. */
export class Outage {
  #failures = 0;
  #error: Error | undefined;

  constructor(
    private readonly engine: Pick<EngineContext, 'logger' | 'emit'>,
    private readonly resource: string,
    private readonly reach: { readonly ofOneInput?: true } = {},
  ) {}

  /** The latest failure, while the outage lasts. */
  get error(): Error | undefined {
    return this.#error;
  }

  /** Records a failed attempt. Answers how many milliseconds to wait before the next. */
  failed(error: Error): number {
    const { resource } = this;
    if (!this.#error) {
      this.engine.logger.warn(
        { resource, err: error },
        `${resource} is held up and will be tried again: ${error.message}`,
      );
      this.engine.emit({ type: 'outage.began', resource, error, ...this.reach });
    }
    this.#error = error;
    return Math.min(FIRST_DELAY * 2 ** this.#failures++, LONGEST_DELAY);
  }

  succeeded(): void {
    if (!this.#error) return;
    const { resource } = this;
    [this.#error, this.#failures] = [undefined, 0];
    this.engine.logger.info({ resource }, `${resource} is going again`);
    this.engine.emit({ type: 'outage.ended', resource });
  }
}
