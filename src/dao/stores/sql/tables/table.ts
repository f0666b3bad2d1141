import { ConfigError } from '../../../../base/errors';
import type { Transaction } from '../../../../tx/transaction';
import type { EntityDefinition, Property, Row } from '../../../entity/definition';
import type { Condition, StoreQuery } from '../../../query/query';
import type { Table } from '../../store';
import type { Run, Statement } from '../connection';
import type { SqlDatabase } from '../database';
import { blame } from './blame';
import { Clauses } from './clauses';
import { assemble, type Column } from './column';
import type { Inserter } from './inserter';
import { valueAt } from './layout';
import type { WriteTarget } from './row-writer';
import type { SideTable } from './side-table';

export interface TableParts {
  readonly database: SqlDatabase;
  readonly entity: EntityDefinition;
  readonly target: WriteTarget;
  /** The first is the id. */
  readonly columns: readonly Column[];
  readonly sides: readonly SideTable[];
  readonly inserter: Inserter;
  readonly whyReadOnly: string | undefined;
}

/** The rows of one entity in a database. */
export class SqlTable implements Table {
  readonly #clauses: Clauses;
  readonly #id: Column;
  readonly #names: string;

  constructor(private readonly parts: TableParts) {
    this.#clauses = new Clauses(parts.target.dialect, parts.columns);
    this.#id = parts.columns[0];
    this.#names = parts.columns.map((column) => column.quoted).join(', ');
  }

  async insert(rows: Row[], wantKeys: boolean, transaction: Transaction): Promise<void> {
    if (rows.length === 0) return;
    const { inserter, sides, entity } = this.parts;
    const run = this.#writeIn(transaction);
    const keys = await inserter.insert(rows, wantKeys || sides.length > 0, run);
    for (const side of sides) if (side.layout.insertable) await side.insert(keys, rows, run);
    if (wantKeys) rows.forEach((row, index) => (row[entity.id.name] = keys[index]));
  }

  async update(where: Condition, changes: Row, transaction: Transaction): Promise<number> {
    const { target } = this.parts;
    const run = this.#writeIn(transaction);
    const columns = this.parts.columns.filter(({ field }) => field.updatable && field.path[0] in changes);
    const sides = this.parts.sides.filter(({ layout }) => layout.updatable && layout.path[0] in changes);
    // The keys are read first, because the update may change what the condition tests.
    const keys = sides.length > 0 || columns.length === 0 ? await this.#lockKeys(where, run) : [];
    let count = keys.length;
    if (columns.length > 0) {
      const set = columns.map((column) => column.write(valueAt(changes, column.field.path)));
      const values = [...set];
      const text = `UPDATE ${target.table} SET ${columns.map((column) => `${column.quoted} = ?`).join(', ')}${this.#clauses.where(where, values)}`;
      ({ count } = await run({
        text,
        values,
        repeats: true,
        blame: (diagnosis) => ({ subject: blame({ ...target, columns, sets: [set] }, diagnosis, 0).subject }),
      }));
    }
    for (const side of sides) {
      await side.delete(keys, run);
      await side.insert(
        keys,
        keys.map(() => changes),
        run,
      );
    }
    return count;
  }

  async delete(where: Condition, transaction: Transaction): Promise<number> {
    const { target, sides } = this.parts;
    const run = this.#writeIn(transaction);
    const keys = sides.length > 0 ? await this.#lockKeys(where, run) : [];
    for (const side of sides) await side.delete(keys, run);
    const values: unknown[] = [];
    const text = `DELETE FROM ${target.table}${this.#clauses.where(where, values)}`;
    return (await run({ text, values, repeats: true, blame: () => ({ subject: `deleting ${target.entityName}` }) }))
      .count;
  }

  async select(query: StoreQuery, transaction: Transaction | undefined): Promise<Row[]> {
    if (query.limit === 0) return [];
    const run = this.#runIn(transaction);
    return this.#read((await run(this.#select(this.#names, query))).rows, run);
  }

  async count(where: Condition, transaction: Transaction | undefined): Promise<number> {
    const { rows } = await this.#runIn(transaction)(this.#select('COUNT(*)', { where, sort: [] }));
    return Number(rows[0][0]);
  }

  async *cursor(query: StoreQuery, transaction: Transaction | undefined): AsyncGenerator<Row[]> {
    if (query.limit === 0) return;
    const spool = await this.parts.database.spool(this.#select(this.#names, query), transaction);
    try {
      for await (const { rows } of spool.batches()) yield await this.#read(rows, this.#runIn(transaction));
    } finally {
      await spool.close();
    }
  }

  #select(names: string, { where, sort, offset = 0, limit, lock }: StoreQuery): Statement {
    const { dialect, table } = this.parts.target;
    const values: unknown[] = [];
    const [hint, ending] = lock ? dialect.query.lock(lock) : ['', ''];
    const page = offset > 0 || limit !== undefined ? dialect.query.page(offset, limit) : '';
    const text = `SELECT ${names} FROM ${table}${hint}${this.#clauses.where(where, values)}${this.#clauses.orderBy(sort)}${page}${ending}`;
    return { text, values, reads: !lock, repeats: offset === 0 };
  }

  async #lockKeys(where: Condition, run: Run): Promise<unknown[]> {
    const { rows } = await run(this.#select(this.#id.quoted, { where, sort: [], lock: 'wait' }));
    return rows.map(([key]) => this.#id.read(key));
  }

  async #read(found: readonly unknown[][], run: Run): Promise<Row[]> {
    const { entity, columns, sides } = this.parts;
    const collections: unknown[][][] = [];
    for (const side of sides)
      collections.push(
        await side.load(
          found.map(([key]) => this.#id.read(key)),
          run,
        ),
      );
    return found.map((cells, place) => {
      let [column, side] = [0, 0];
      const leaf = (part: Property): unknown =>
        part.kind === 'collection' && part.table ? collections[side++][place] : columns[column].read(cells[column++]);
      const row: Row = {};
      for (const property of entity.properties) row[property.name] = assemble(property, leaf);
      return row;
    });
  }

  #writeIn(transaction: Transaction): Run {
    if (this.parts.whyReadOnly) throw new ConfigError(this.parts.whyReadOnly);
    return this.#runIn(transaction);
  }

  #runIn(transaction: Transaction | undefined): Run {
    return (statement) => this.parts.database.run(statement, transaction);
  }
}
