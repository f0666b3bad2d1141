import type { OwnTable, SqlDatabase } from '../../../dao/stores/sql';
import type { StateStore } from '../../../tx/state/state-store';
import type { Transaction } from '../../../tx/transaction';

/** A committed message that the broker has not confirmed yet. Ids sort in the order of sending. */
export interface Entry {
  readonly id: string;
  readonly content: string;
}

/** Where an outbox keeps its entries. */
export interface Shelf {
  add(entries: readonly Entry[], transaction: Transaction): Promise<void>;
  /** The oldest entries that are due. With a transaction, other nodes wait for it before they read the same. */
  due(limit: number, transaction?: Transaction): Promise<Entry[]>;
  remove(ids: readonly string[], transaction: Transaction): Promise<void>;
  postpone(id: string, until: number, transaction: Transaction): Promise<void>;
}

export const OUTBOX: OwnTable = {
  name: 'guanaco_outbox',
  version: 1,
  columns: [
    { name: 'entry_id', type: 'string', length: 40, required: true },
    { name: 'broker', type: 'string', length: 255, required: true },
    { name: 'due_at', type: 'long', required: true },
    { name: 'content', type: 'string', required: true },
  ],
  primaryKey: ['entry_id'],
};

export class TableShelf implements Shelf {
  constructor(
    readonly database: SqlDatabase,
    private readonly broker: string,
  ) {}

  async add(entries: readonly Entry[], transaction: Transaction): Promise<void> {
    await this.database.ensureTable(OUTBOX);
    const insert = 'INSERT INTO guanaco_outbox (entry_id, broker, due_at, content) VALUES (?, ?, 0, ?)';
    for (const { id, content } of entries) await this.database.query(insert, [id, this.broker, content], transaction);
  }

  async due(limit: number, transaction?: Transaction): Promise<Entry[]> {
    await this.database.ensureTable(OUTBOX);
    const { kind } = this.database;
    const first = kind === 'mssql' ? `OFFSET 0 ROWS FETCH NEXT ${limit} ROWS ONLY` : `LIMIT ${limit}`;
    // Elsewhere a locking read would also hold up the routes' inserts while the broker is waited for.
    const locking = kind === 'postgres' ? transaction : undefined;
    const { rows } = await this.database.query(
      `SELECT entry_id, content FROM guanaco_outbox WHERE broker = ? AND due_at <= ? ORDER BY entry_id ${first}` +
        (locking ? ' FOR UPDATE' : ''),
      [this.broker, Date.now()],
      locking,
    );
    return rows.map((row) => ({ id: row.entry_id as string, content: row.content as string }));
  }

  async remove(ids: readonly string[], transaction: Transaction): Promise<void> {
    const marks = ids.map(() => '?').join(', ');
    await this.database.run(
      { text: `DELETE FROM guanaco_outbox WHERE entry_id IN (${marks})`, values: ids },
      transaction,
    );
  }

  async postpone(id: string, until: number, transaction: Transaction): Promise<void> {
    await this.database.query('UPDATE guanaco_outbox SET due_at = ? WHERE entry_id = ?', [until, id], transaction);
  }
}

export interface KeptEntry {
  readonly dueAt: number;
  readonly content: string;
}

/** For transactions that use no SQL database: the engine's own state, which commits with them. */
export class StateShelf implements Shelf {
  constructor(private readonly state: StateStore<KeptEntry>) {}

  async add(entries: readonly Entry[], transaction: Transaction): Promise<void> {
    for (const { id, content } of entries) await this.state.set(id, { dueAt: 0, content }, transaction);
  }

  due(limit: number): Promise<Entry[]> {
    const entries: Entry[] = [];
    for (const id of this.state.keys()) {
      const kept = this.state.get(id);
      if (kept && kept.dueAt <= Date.now() && entries.push({ id, content: kept.content }) === limit) break;
    }
    return Promise.resolve(entries);
  }

  async remove(ids: readonly string[], transaction: Transaction): Promise<void> {
    for (const id of ids) await this.state.delete(id, transaction);
  }

  async postpone(id: string, dueAt: number, transaction: Transaction): Promise<void> {
    const kept = this.state.get(id);
    if (kept) await this.state.set(id, { ...kept, dueAt }, transaction);
  }
}
