import fs from 'node:fs';
import path from 'node:path';
import { ConfigError, DataError } from '../../../base/errors';
import type { Position } from '../../../base/position';
import { namesIn } from '../../../tx/files/moves';
import type { Transaction } from '../../../tx/transaction';
import { XmlCache } from '../../../xml/parse';
import type { EntityDefinition, Key, Row } from '../../entity/definition';
import { scalarConverter } from '../../values/convert';
import { Misfit, showValue } from '../../values/reading';
import { LocalStore } from '../local/local-store';
import { highestKey, type Shelf, type ShelfChanges } from '../local/shelf';
import type { Store, StoreContext } from '../store';
import { RowXml } from './row-xml';
import { readIfPresent, readStored } from './stored-xml';
import { DECLARATION, escapeXml, FORMAT, INDENT, refuseNewerFormat, unreadable } from './xml-text';

/** Beside an entity's objects: the format's version, and the highest key so far. */
const MARKER = '.store.json';
const LONGEST_NAME = 255;

interface Naming {
  readonly dataPrefix: string;
  readonly dataSuffix: string;
}

/** One XML file for each object: `<dataDir>/<Entity>/<dataPrefix><key><dataSuffix>`. */
export function objectFileStore(properties: Record<string, string>, context: StoreContext, at?: Position): Store {
  const { dataDir = 'data', dataPrefix = '', dataSuffix = '.xml' } = properties;
  if (/[/\\]/.test(dataPrefix + dataSuffix) || dataPrefix.startsWith('.')) {
    throw new ConfigError('dataPrefix and dataSuffix are parts of a visible file name; set the folder by dataDir', {
      at,
    });
  }
  const folder = path.resolve(context.projectFolder, dataDir);
  return new LocalStore(
    `files:${folder}`,
    (entity) => new ObjectShelf(entity, path.join(folder, entity.name), { dataPrefix, dataSuffix }, context),
  );
}

class ObjectShelf implements Shelf {
  readonly #xml: RowXml;
  readonly #cache = new XmlCache();
  readonly #strays = new Set<string>();
  #highestListed: bigint | undefined;

  constructor(
    private readonly entity: EntityDefinition,
    private readonly folder: string,
    private readonly naming: Naming,
    private readonly context: StoreContext,
  ) {
    this.#xml = new RowXml('typed', context.entity);
    this.#readMarker();
  }

  get(key: Key): Row | undefined {
    const name = this.#nameOf(key);
    const file = path.join(this.folder, name);
    const bytes = name.length > LONGEST_NAME ? undefined : readIfPresent(file);
    if (!bytes) return undefined;
    return readStored(bytes, file, this.#cache, (root, charset) => {
      if (root.localName !== 'object') unreadable(root, 'expected <object>');
      const { properties, id } = this.entity;
      const row = this.#xml.read(properties, root.elements(), charset);
      if ((row[id.name] ??= key) === key) return row;
      return unreadable(
        root,
        `has the key ${showValue(row[id.name])}, so the file must be named ${this.#nameOf(row[id.name] as Key)}`,
      );
    });
  }

  *rows(): Generator<Row> {
    for (const key of this.#keys()) {
      const row = this.get(key);
      if (row) yield row;
    }
  }

  /** The folder is listed once, for files that came from elsewhere; after that the marker and a look ahead suffice. */
  lastKey(): bigint {
    let last = highestKey([this.#readMarker()], (this.#highestListed ??= highestKey(this.#keys())));
    while (fs.existsSync(path.join(this.folder, this.#nameOf(last + 1n)))) last++;
    return last;
  }

  async stage({ rows, lastKey }: ShelfChanges, { files }: Transaction): Promise<void> {
    const marker = path.join(this.folder, MARKER);
    if (lastKey !== this.#readMarker() || !fs.existsSync(marker)) {
      await files.write(marker, `${JSON.stringify({ format: FORMAT, lastKey: String(lastKey) })}\n`);
    }
    for (const [key, row] of rows) {
      const name = this.#nameOf(key);
      if (name.length > LONGEST_NAME)
        throw new DataError(`${this.entity.name}: the key ${showValue(key)} is too long for a file name`);
      const file = path.join(this.folder, name);
      await (row ? files.write(file, this.#format(row)) : files.delete(file));
    }
  }

  #format(row: Row): string {
    const { javaClass, name, properties } = this.entity;
    return `${DECLARATION}<object class="${escapeXml(javaClass ?? name)}">\n${this.#xml.write(properties, row, INDENT)}</object>`;
  }

  #readMarker(): bigint {
    const file = path.join(this.folder, MARKER);
    const text = readIfPresent(file)?.toString();
    if (text === undefined) return 0n;
    const [format, lastKey] = [/"format":\s*(\d+)/, /"lastKey":\s*"(\d+)"/].map((field) => field.exec(text)?.[1]);
    if (format !== undefined) refuseNewerFormat(format, { file });
    if (format === undefined || lastKey === undefined)
      throw new ConfigError('the file is damaged; restore it, or delete it to go on above the highest key present', {
        at: { file },
      });
    return BigInt(lastKey);
  }

  /** Capitals are escaped too, since some file systems do not tell `a` from `A`. */
  #nameOf(key: Key): string {
    const escaped = String(key).replace(/[^a-z\d_-]+/g, (run) =>
      Buffer.from(run).toString('hex').replace(/../g, '%$&'),
    );
    return this.naming.dataPrefix + (escaped || '%') + this.naming.dataSuffix;
  }

  #keys(): Key[] {
    const { dataPrefix, dataSuffix } = this.naming;
    const names = namesIn(this.folder).filter(
      (name) => !name.startsWith('.') && name.startsWith(dataPrefix) && name.endsWith(dataSuffix),
    );
    return names.flatMap((name) => {
      const key = this.#parseKey(name.slice(dataPrefix.length, name.length - dataSuffix.length));
      if (key !== undefined && this.#nameOf(key) === name) return [key];
      if (!this.#strays.has(name))
        this.context.logger.warn(
          {},
          `${path.join(this.folder, name)} is left out, because its name is not the key of a ${this.entity.name}`,
        );
      this.#strays.add(name);
      return [];
    });
  }

  #parseKey(text: string): Key | undefined {
    try {
      return (scalarConverter(this.entity.id)(text === '%' ? '' : decodeURIComponent(text)) as Key | null) ?? undefined;
    } catch (error) {
      if (error instanceof Misfit || error instanceof URIError) return undefined;
      throw error;
    }
  }
}
