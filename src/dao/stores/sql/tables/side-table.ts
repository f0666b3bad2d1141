import type { Row } from '../../../entity/definition';
import type { Run } from '../connection';
import type { FoundTable } from '../schema/table-spec';
import { Clauses } from './clauses';
import { assemble, Column, type ColumnContext } from './column';
import { valueAt, type SideLayout } from './layout';
import { RowWriter, type WriteTarget } from './row-writer';

const OWNERS_AT_A_TIME = 1000;

/** The table of one collection, with a row for each member. */
export class SideTable {
  readonly #owner: Column;
  readonly #index: Column | undefined;
  readonly #parts: Column[];
  readonly #clauses: Clauses;
  readonly #writer: RowWriter;

  constructor(
    readonly layout: SideLayout,
    found: FoundTable,
    private readonly target: WriteTarget,
    context: ColumnContext,
  ) {
    this.#owner = new Column(layout.owner, found, context);
    this.#index = layout.index && new Column(layout.index, found, context);
    this.#parts = layout.fields.map((field) => new Column(field, found, context));
    const columns = [this.#owner, ...(this.#index ? [this.#index] : []), ...this.#parts];
    this.#clauses = new Clauses(target.dialect, columns);
    this.#writer = new RowWriter(target, columns);
  }

  /** The collections of these owners, in their order. */
  async load(owners: readonly unknown[], run: Run): Promise<unknown[][]> {
    const members = new Map(owners.map((owner) => [String(owner), [] as unknown[]]));
    const names = this.#writer.columns.map((column) => column.quoted).join(', ');
    const sorted = this.#index ? [this.#index] : this.#parts.filter((column) => column.type !== 'json');
    const order = [this.#owner.quoted, ...sorted.flatMap((column) => this.#clauses.sortTerms(column, false))].join(
      ', ',
    );
    for (const { test, values } of this.#ownerTests(owners)) {
      const { rows } = await run({
        text: `SELECT ${names} FROM ${this.target.table} WHERE ${test} ORDER BY ${order}`,
        values,
        reads: true,
        repeats: true,
      });
      for (const row of rows) members.get(String(this.#owner.read(row[0])))?.push(this.#member(row));
    }
    return [...members.values()];
  }

  /** Stores the collection of each row under the owner at the same place. */
  async insert(owners: readonly unknown[], rows: readonly Row[], run: Run): Promise<void> {
    const { path, shape } = this.layout;
    const sets = rows.flatMap((row, place) =>
      ((valueAt(row, path) ?? []) as unknown[]).map((member, position) => {
        const [index, element] = shape.form === 'map' ? (member as unknown[]) : [position, member];
        const parts = this.#parts.map((column) => column.write(valueAt(element, column.field.path)));
        return [this.#owner.bind(owners[place]), ...(this.#index ? [this.#index.write(index)] : []), ...parts];
      }),
    );
    await this.#writer.write(sets, run);
  }

  async delete(owners: readonly unknown[], run: Run): Promise<void> {
    for (const { test, values } of this.#ownerTests(owners)) {
      await run({ text: `DELETE FROM ${this.target.table} WHERE ${test}`, values, repeats: true });
    }
  }

  #member(row: readonly unknown[]): unknown {
    const first = this.#index ? 2 : 1;
    let next = 0;
    const element = assemble(this.layout.element, () => this.#parts[next].read(row[first + next++]));
    return this.layout.shape.form === 'map' ? [this.#index!.read(row[1]), element] : element;
  }

  *#ownerTests(owners: readonly unknown[]): Generator<{ test: string; values: unknown[] }> {
    for (let start = 0; start < owners.length; start += OWNERS_AT_A_TIME) {
      const values: unknown[] = [];
      yield { test: this.#clauses.among(this.#owner, owners.slice(start, start + OWNERS_AT_A_TIME), values), values };
    }
  }
}
