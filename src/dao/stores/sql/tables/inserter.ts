import type { Row } from '../../../entity/definition';
import type { Run } from '../connection';
import type { Column } from './column';
import type { KeySource } from './keys';
import { valueAt } from './layout';
import { BULK_ROWS, RowWriter, type WriteTarget } from './row-writer';

/** Inserts the rows of an entity's main table, and sees to their keys. */
export class Inserter {
  readonly #id: Column;
  readonly #withId: RowWriter;
  readonly #withoutId: RowWriter;

  constructor(
    target: WriteTarget,
    [id, ...others]: readonly Column[],
    private readonly keys: KeySource,
  ) {
    const written = others.filter((column) => column.field.insertable);
    const opening =
      target.dialect.kind === 'mssql' && keys.isAutomatic ? `SET IDENTITY_INSERT ${target.table} ON; ` : '';
    this.#id = id;
    this.#withId = new RowWriter(target, [id, ...written], opening);
    this.#withoutId = new RowWriter(target, written);
  }

  /** Gives the key of each row. Without `wantKeys` it may give none. */
  async insert(rows: readonly Row[], wantKeys: boolean, run: Run): Promise<unknown[]> {
    const { keys } = this;
    const { name } = this.#id.field.property;
    const sets = rows.map((row) =>
      this.#withoutId.columns.map((column) => column.write(valueAt(row, column.field.path))),
    );
    if (rows[0][name] !== null) {
      const given = rows.map((row) => row[name]);
      await this.#writeWith(given, sets, run);
      await keys.keepAbove?.(
        given.map((key) => BigInt(key as bigint)).reduce((a, b) => (a > b ? a : b)),
        run,
      );
      return given;
    }
    // COPY cannot give keys back, so for many rows they are drawn first.
    if (keys.draw && (!keys.isAutomatic || (wantKeys && rows.length >= BULK_ROWS))) {
      const drawn = await keys.draw(rows.length, run);
      await this.#writeWith(drawn, sets, run);
      return drawn;
    }
    if (wantKeys) return this.#withoutId.writeForKeys(sets, this.#id, run);
    await this.#withoutId.write(sets, run);
    return [];
  }

  #writeWith(ids: readonly unknown[], sets: readonly unknown[][], run: Run): Promise<void> {
    return this.#withId.write(
      sets.map((values, index) => [this.#id.write(ids[index]), ...values]),
      run,
    );
  }
}
