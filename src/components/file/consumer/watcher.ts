import type { FSWatcher } from 'chokidar';
import { toError } from '../../../base/errors';
import type { Logger } from '../../../base/logger';

/**
 * Says when a folder may have changed, at the cost of one watch however many files it has. It is a hint and no more:
 * where it fails or hears nothing, as on a network share, the next scan finds the same files a little later.
 */
export class Watcher {
  #watching: Promise<FSWatcher | undefined> | undefined;

  constructor(
    private readonly folder: string,
    private readonly logger: Logger,
    private readonly onChange: () => void,
  ) {}

  start(): void {
    this.#watching ??= this.#watch().catch((error: unknown) => this.#report(error));
  }

  async stop(): Promise<void> {
    const watching = this.#watching;
    this.#watching = undefined;
    await (await watching)?.close().catch((error: unknown) => this.#report(error));
  }

  async #watch(): Promise<FSWatcher> {
    const { watch } = await import('chokidar');
    const ignored = (file: string): boolean => file.replaceAll('\\', '/') !== this.folder.replaceAll('\\', '/');
    return watch(this.folder, { depth: 0, ignoreInitial: true, followSymlinks: true, ignored })
      .on('raw', () => this.onChange())
      .on('error', (error) => this.#report(error));
  }

  #report(error: unknown): undefined {
    this.logger.debug({ err: error }, `${this.folder} is not watched, only scanned: ${toError(error).message}`);
  }
}
