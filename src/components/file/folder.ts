import type { Awaitable } from '../../base/awaitable';
import { ConfigError, DataError } from '../../base/errors';
import { EXPRESSION_START } from '../../model/simple-text';
import type { EndpointUri } from '../../model/uri';
import type { Storage } from './storage';

export function refuseExpression(folder: string, uri: EndpointUri): void {
  if (!EXPRESSION_START.test(folder) || uri.literal) return;
  throw new ConfigError(`the folder ${folder} holds an expression; put that part into fileName, or use toD`);
}

/** An endpoint's folder, and the walls that keep names from leading out of it. */
export class Folder {
  /** As the route wrote it, tidied. Headers and messages show this. */
  readonly shown: string;
  readonly #prefix: string;
  readonly #shownPrefix: string;

  constructor(
    readonly storage: Storage,
    readonly root: string,
    written: string,
  ) {
    const { sep } = storage.path;
    const closed = (folder: string): string => (folder.endsWith(sep) ? folder : folder + sep);
    this.shown = storage.path.normalize(written).replace(/(?<=.)[/\\]$/, '');
    this.#prefix = closed(root);
    this.#shownPrefix = closed(this.shown);
  }

  /** The path of a name that is relative to the folder and needs no tidying, as those from a listing. */
  file(name: string): string {
    return this.#prefix + name;
  }

  /** A path as seen from the folder. */
  relative(file: string): string {
    if (file.startsWith(this.#prefix)) return file.slice(this.#prefix.length);
    return this.storage.path.relative(this.root, file);
  }

  /** A path as the route would write it. */
  show(file: string): string {
    if (file.startsWith(this.#prefix)) return this.#shownPrefix + file.slice(this.#prefix.length);
    return file === this.root ? this.shown : file;
  }

  /** The reverse of `show`. Any other relative path counts from the folder. */
  resolve(shown: string): string {
    const name = shown.startsWith(this.#shownPrefix) ? `./${shown.slice(this.#shownPrefix.length)}` : shown;
    return this.storage.path.resolve(this.root, name);
  }

  /** Whether a tidy path lies under the folder, judged by name alone. */
  holds(file: string): boolean {
    return file.length > this.#prefix.length && file.startsWith(this.#prefix);
  }

  /** Whether a path under the folder stays there when its links are followed. It need not exist yet. */
  async reallyHolds(file: string): Promise<boolean> {
    const { storage } = this;
    for (let part = file; this.holds(part); part = storage.path.dirname(part)) {
      const real = await storage.realPath(part);
      if (real === undefined) {
        // A link to nothing would create whatever it names.
        if (await storage.stat(part)) return false;
        continue;
      }
      const realFolder = new Folder(storage, (await storage.realPath(this.root)) ?? this.root, this.shown);
      return real === realFolder.root || realFolder.holds(real);
    }
    return true;
  }

  /** Throws if a file is not under the folder, or would be reached through a link that leaves it. */
  confine(file: string, name: string): Awaitable<void> {
    if (!this.holds(file)) throw this.leadsOutside(name);
    if (!file.includes(this.storage.path.sep, this.#prefix.length)) return undefined;
    return this.reallyHolds(this.storage.path.dirname(file)).then((held) => {
      if (!held) throw this.leadsOutside(name, ' through a link');
    });
  }

  leadsOutside(name: string, how = ''): DataError {
    return new DataError(
      `the name ${JSON.stringify(name)} leads outside ${this.shown}${how}; if that is meant, set jailStartingDirectory=false`,
      { javaClass: 'java.lang.IllegalArgumentException' },
    );
  }
}
