import fs from 'node:fs';
import path from 'node:path';
import type { Transaction } from '../../../tx/transaction';
import { XmlCache } from '../../../xml/parse';
import type { XmlNode } from '../../../xml/tree';
import type { EntityDefinition, Key, Row } from '../../entity/definition';
import { lowerFirst, plural } from '../../entity/names';
import { showValue } from '../../values/reading';
import { LocalStore } from '../local/local-store';
import { highestKey, type Shelf, type ShelfChanges } from '../local/shelf';
import type { Store, StoreContext } from '../store';
import { RowXml } from './row-xml';
import { readIfPresent, readStored } from './stored-xml';
import { DECLARATION, FORMAT, INDENT, refuseNewerFormat, unreadable } from './xml-text';

interface Content {
  readonly rows: ReadonlyMap<Key, Row>;
  readonly lastKey: bigint;
}

const EMPTY: Content = { rows: new Map(), lastKey: 0n };

/** One XML file for each entity: `<dataDir>/Customers.xml`, holding `<customers lastgeneratedid="7">`. */
export function repositoryStore({ dataDir = 'data' }: Record<string, string>, context: StoreContext): Store {
  const folder = path.resolve(context.projectFolder, dataDir);
  const xml = new RowXml('plain', context.entity);
  return new LocalStore(
    `repository:${folder}`,
    (entity) => new RepositoryShelf(entity, path.join(folder, `${plural(entity.name)}.xml`), xml),
  );
}

class RepositoryShelf implements Shelf {
  readonly #cache = new XmlCache();
  /** What the file held when it had this stamp. */
  #known: { stamp: string; content: Content } | undefined;

  constructor(
    private readonly entity: EntityDefinition,
    private readonly file: string,
    private readonly xml: RowXml,
  ) {}

  get(key: Key): Row | undefined {
    return this.#content().rows.get(key);
  }

  rows(): Iterable<Row> {
    return this.#content().rows.values();
  }

  lastKey(): bigint {
    return this.#content().lastKey;
  }

  async stage(changes: ShelfChanges, { files }: Transaction): Promise<void> {
    const { name, properties } = this.entity;
    const [root, element] = [plural(name).toLowerCase(), lowerFirst(name)];
    let text = `${DECLARATION}<${root} lastgeneratedid="${changes.lastKey}" format="${FORMAT}">\n`;
    for (const row of new Map([...this.#content().rows, ...changes.rows]).values()) {
      if (row)
        text += `${INDENT}<${element}>\n${this.xml.write(properties, row, INDENT + INDENT)}${INDENT}</${element}>\n`;
    }
    await files.write(this.file, `${text}</${root}>\n`);
  }

  commit(): void {
    this.#known = undefined;
  }

  #content(): Content {
    const stat = fs.statSync(this.file, { bigint: true, throwIfNoEntry: false });
    if (!stat) return EMPTY;
    const stamp = `${stat.ino} ${stat.size} ${stat.ctimeNs}`;
    if (this.#known?.stamp !== stamp) {
      const bytes = readIfPresent(this.file);
      this.#known = {
        stamp,
        content: bytes
          ? readStored(bytes, this.file, this.#cache, (root, charset) => this.#read(root, charset))
          : EMPTY,
      };
    }
    return this.#known.content;
  }

  #read(root: XmlNode, charset: string): Content {
    refuseNewerFormat(root.attribute('format') ?? FORMAT, { file: this.file });
    const { properties, id } = this.entity;
    const rows = new Map<Key, Row>();
    for (const element of root.elements()) {
      const row = this.xml.read(properties, [...element.attributes(), ...element.elements()], charset);
      const key = (row[id.name] ?? unreadable(element, `has no ${id.name}`)) as Key;
      if (rows.has(key)) unreadable(element, `repeats the ${id.name} ${showValue(key)}`);
      rows.set(key, row);
    }
    const last = root.attribute('lastgeneratedid') ?? '0';
    if (!/^\d+$/.test(last)) unreadable(root, `lastgeneratedid ${showValue(last)} is not a whole number`);
    return { rows, lastKey: highestKey(rows.keys(), BigInt(last)) };
  }
}
