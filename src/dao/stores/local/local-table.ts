import type { Transaction } from '../../../tx/transaction';
import type { EntityDefinition, Key, Row, ScalarType } from '../../entity/definition';
import { ConstraintError } from '../../errors';
import { comparatorFor, predicateFor } from '../../query/evaluate';
import type { Condition, PropertyPath, StoreQuery } from '../../query/query';
import type { Table } from '../store';
import { describeValues, type Link, linksOf, pathName, uniqueKeysOf, uniqueValue } from './constraints';
import type { LocalStore } from './local-store';
import type { Session } from './session';
import { highestKey, type Shelf } from './shelf';

const CURSOR_BATCH = 200;

export class LocalTable implements Table {
  readonly #uniqueKeys: PropertyPath[][];
  readonly #links: Link[];
  /** Keeps the keys of rolled-back rows from being given again. */
  #lastGenerated = 0n;

  constructor(
    readonly entity: EntityDefinition,
    private readonly shelf: Shelf,
    private readonly store: LocalStore,
  ) {
    this.#uniqueKeys = uniqueKeysOf(entity);
    this.#links = linksOf(entity);
  }

  async insert(rows: Row[], wantKeys: boolean, transaction: Transaction): Promise<void> {
    const session = await this.store.writing(transaction);
    const overlay = session.overlay(this.shelf);
    const { id, name } = this.entity;
    const written = rows.map((given, rowIndex) => {
      const row = wantKeys ? given : { ...given };
      if (row[id.name] === null) {
        this.#lastGenerated = highestKey([overlay.lastKey], this.#lastGenerated) + 1n;
        row[id.name] = keyOfType(id.type, this.#lastGenerated);
        overlay.lastKey = this.#lastGenerated;
      }
      const key = this.#keyOf(row);
      if (this.#get(key, session))
        throw new ConstraintError('unique', `there is a ${name} ${key} already`, { rowIndex });
      overlay.lastKey = highestKey([key], overlay.lastKey);
      this.#put(key, undefined, row, session, rowIndex);
      return row;
    });
    written.forEach((row, rowIndex) => this.#checkLinks(row, session, rowIndex));
  }

  async update(where: Condition, changes: Row, transaction: Transaction): Promise<number> {
    const session = await this.store.writing(transaction);
    const rows = [...this.#matching(where, session)];
    if (rows.length > 0) this.#checkLinks(changes, session);
    for (const row of rows) this.#put(this.#keyOf(row), row, { ...row, ...changes }, session);
    return rows.length;
  }

  async delete(where: Condition, transaction: Transaction): Promise<number> {
    const session = await this.store.writing(transaction);
    const rows = [...this.#matching(where, session)];
    for (const row of rows) this.#put(this.#keyOf(row), row, undefined, session);
    if (rows.length > 0) this.#checkNoneReferred(new Set(rows.map((row) => this.#keyOf(row))), session);
    return rows.length;
  }

  async select(query: StoreQuery, transaction: Transaction | undefined): Promise<Row[]> {
    return paged([...this.#matching(query.where, await this.#sessionFor(query, transaction))], query);
  }

  count(where: Condition, transaction: Transaction | undefined): Promise<number> {
    let count = 0;
    const rows = this.#matching(where, this.store.reading(transaction));
    while (!rows.next().done) count++;
    return Promise.resolve(count);
  }

  /** Holds only what it sorts by; each batch is read when its turn comes. */
  async *cursor(query: StoreQuery, transaction: Transaction | undefined): AsyncGenerator<Row[]> {
    const names = query.sort.map(({ path }) => path[0].name);
    const stubs: Row[] = [];
    for (const row of this.#matching(query.where, await this.#sessionFor(query, transaction))) {
      stubs.push(Object.fromEntries(names.map((name) => [name, row[name]])));
    }
    const keys = paged(stubs, query).map((stub) => this.#keyOf(stub));
    for (let start = 0; start < keys.length; start += CURSOR_BATCH) {
      const session = this.store.reading(transaction);
      yield keys
        .slice(start, start + CURSOR_BATCH)
        .map((key) => this.#get(key, session))
        .filter((row) => row !== undefined);
    }
  }

  async #sessionFor({ lock }: StoreQuery, transaction: Transaction | undefined): Promise<Session | undefined> {
    return lock && transaction ? this.store.writing(transaction) : this.store.reading(transaction);
  }

  #keyOf(row: Row): Key {
    return row[this.entity.id.name] as Key;
  }

  #get(key: Key, session: Session | undefined): Row | undefined {
    const changed = session?.overlays.get(this.shelf)?.rows.get(key);
    return changed === undefined ? this.shelf.get(key) : (changed ?? undefined);
  }

  *#all(session: Session | undefined): Generator<Row> {
    const changed = session?.overlays.get(this.shelf)?.rows;
    for (const row of this.shelf.rows()) if (!changed?.has(this.#keyOf(row))) yield row;
    for (const row of changed?.values() ?? []) if (row) yield row;
  }

  *#matching(where: Condition, session: Session | undefined): Generator<Row> {
    const test = predicateFor(where);
    const keys = this.#keysIn(where);
    const rows = keys ? [...new Set(keys)].map((key) => this.#get(key as Key, session)) : this.#all(session);
    for (const row of rows) if (row && test(row)) yield row;
  }

  /** The only keys that can match, where the condition names them. */
  #keysIn(where: Condition): readonly unknown[] | undefined {
    if (where.op === 'and') return where.conditions.map((part) => this.#keysIn(part)).find(Boolean);
    if (!('path' in where) || where.path[0] !== this.entity.id) return undefined;
    return where.op === 'eq' ? [where.value] : where.op === 'in' ? where.values : undefined;
  }

  #put(key: Key, before: Row | undefined, row: Row | undefined, session: Session, rowIndex?: number): void {
    this.#uniqueKeys.forEach((unique, index) => {
      const [given, earlier] = [uniqueValue(row, unique), uniqueValue(before, unique)];
      if (given === earlier) return;
      const holders = this.#holders(session)[index];
      if (given !== undefined && holders.has(given)) {
        throw new ConstraintError(
          'unique',
          `${this.entity.name} ${holders.get(given)} has ${describeValues(row!, unique)} already`,
          { rowIndex },
        );
      }
      if (earlier !== undefined) session.change(holders, earlier, undefined);
      if (given !== undefined) session.change(holders, given, key);
    });
    session.change(session.overlay(this.shelf).rows, key, row ?? null);
  }

  #holders(session: Session): Map<string, Key>[] {
    const overlay = session.overlay(this.shelf);
    if (overlay.holders) return overlay.holders;
    const holders = this.#uniqueKeys.map(() => new Map<string, Key>());
    for (const row of this.#all(session)) {
      this.#uniqueKeys.forEach((unique, index) => {
        const value = uniqueValue(row, unique);
        if (value !== undefined) holders[index].set(value, this.#keyOf(row));
      });
    }
    return (overlay.holders = holders);
  }

  #checkLinks(row: Row, session: Session, rowIndex?: number): void {
    for (const link of this.#links) {
      const [key, target] = [link.of(row), this.store.tables.get(link.target)];
      if (key === null || !target || target.#get(key, session)) continue;
      throw new ConstraintError(
        'reference',
        `${pathName(link.path)} refers to ${link.target} ${key}, which does not exist`,
        { rowIndex },
      );
    }
  }

  #checkNoneReferred(keys: ReadonlySet<Key | null>, session: Session): void {
    for (const table of this.store.tables.values()) {
      const links = table.#links.filter(({ target }) => target === this.entity.name);
      for (const row of links.length > 0 ? table.#all(session) : []) {
        const link = links.find((each) => keys.has(each.of(row)));
        if (link)
          throw new ConstraintError(
            'reference',
            `${table.entity.name} ${table.#keyOf(row)} still refers to ${link.target} ${link.of(row)}`,
          );
      }
    }
  }
}

function paged(rows: Row[], { sort, offset = 0, limit = Infinity }: StoreQuery): Row[] {
  return rows.sort(comparatorFor(sort)).slice(offset, offset + limit);
}

function keyOfType(type: ScalarType, key: bigint): bigint | string | number {
  if (type === 'long') return key;
  return type === 'string' ? String(key) : Number(key);
}
