import { andThen, type Awaitable } from '../../../base/awaitable';
import { DataError } from '../../../base/errors';
import type { Exchange } from '../../../engine/message/exchange';
import { FILE_FAILURE } from '../failures';
import { Folder } from '../folder';
import { asName, fixedText } from '../names';
import type { ProducerOptions } from './options';

const OVERRULE = 'CamelOverruleFileName';
/** A name that needs no tidying, and is not a folder's. */
const PLAIN_NAME = /^[^/\\.][^/\\]*$/;

/** For how many milliseconds a run of appends to one name goes by one look for links. */
const CHECK_TRUSTED = 2;

/** Finds the file that a message is written to. */
export class Targets {
  readonly #isFixed: boolean;
  #lastAppend: { folder: Folder; given: string; target: string; time: number } | undefined;

  constructor(
    private readonly folder: Folder,
    private readonly options: ProducerOptions,
  ) {
    this.#isFixed = fixedText(options.fileName) !== undefined && !options.subfolder;
  }

  /** Whether every message goes to the same file, which the route's author has named. */
  get isFixed(): boolean {
    return this.#isFixed;
  }

  of(exchange: Exchange): Awaitable<string> {
    const { subfolder } = this.options;
    if (!subfolder) return andThen(this.#name(exchange), (name) => this.#place(this.folder, name));
    return (async () => {
      const folder = await this.#subfolder(asName(await subfolder(exchange), exchange));
      return this.#place(folder, await this.#name(exchange));
    })();
  }

  #name(exchange: Exchange): Awaitable<string> {
    const { fileName } = this.options;
    const overruling = exchange.headers.get(OVERRULE);
    let seen = exchange;
    if (overruling !== undefined && overruling !== null) {
      seen = exchange.copy();
      seen.headers.set('CamelFileName', overruling);
    }
    const value = fileName ? fileName(seen) : seen.headers.get('CamelFileName');
    return andThen(value, (name) => asName(name, exchange) || exchange.id.replace(/[^\w.-]/g, '-'));
  }

  /** The overruling name lasts for one write. */
  used(exchange: Exchange): void {
    exchange.headers.delete(OVERRULE);
  }

  async #subfolder(name: string): Promise<Folder> {
    const { folder, options } = this;
    const root = folder.storage.path.resolve(folder.root, `./${name}`);
    if (options.jailStartingDirectory) {
      if (name.split(/[/\\]/).includes('..')) throw folder.leadsOutside(name);
      if (!(await folder.reallyHolds(root))) throw folder.leadsOutside(name, ' through a link');
    }
    return new Folder(folder.storage, root, folder.show(root));
  }

  #place(folder: Folder, given: string): Awaitable<string> {
    const last = this.#lastAppend;
    if (last?.given === given && last.folder === folder && performance.now() - last.time < CHECK_TRUSTED)
      return last.target;
    const { path } = folder.storage;
    const { flatten, jailStartingDirectory } = this.options;
    const name = flatten ? given.replace(/^.*[/\\]/s, '') : given;
    const target = PLAIN_NAME.test(name) ? folder.file(name) : path.join(folder.root, name);
    if (target === folder.root || target.endsWith(path.sep)) {
      throw new DataError(`the name ${JSON.stringify(given)} is a folder's`, { javaClass: FILE_FAILURE });
    }
    if (!jailStartingDirectory || (this.#isFixed && folder.holds(target))) return target;
    const confined = folder.confine(target, name);
    if (this.options.fileExist !== 'Append') return andThen(confined, () => target);
    const checked = andThen(confined, () => this.#notLinkedOutside(folder, target, name));
    return andThen(checked, () => (this.#lastAppend = { folder, given, target, time: performance.now() }).target);
  }

  /** Appending is the one write that goes through a link; any other replaces it. */
  #notLinkedOutside(folder: Folder, target: string, name: string): Awaitable<string> {
    return andThen(folder.storage.stat(target), (facts) => {
      if (facts?.kind !== 'link') return target;
      return folder.reallyHolds(target).then((held) => {
        if (!held) throw folder.leadsOutside(name, ' through a link');
        return target;
      });
    });
  }
}
