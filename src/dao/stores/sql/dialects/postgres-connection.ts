import type { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Client } from 'pg';
import { RollbackError } from '../../../../tx/errors';
import { NO_RESULT, type Connection, type Result, type Statement } from '../connection';
import { numberMarks, TextCache } from '../sql-text';
import { KEEP_ALIVE_MS } from './dialect';
import { RoundTrip } from './postgres-round-trip';
import { postgresParameter } from './postgres-text';

const MOST_NAMED = 200;

export class PostgresConnection implements Connection {
  broken = false;
  lastSet = 0;
  readonly #numbered = new TextCache((text) => numberMarks(text, 'postgres', '$'));
  readonly #names = new Map<string, string>();
  #cursors = 0;

  constructor(
    readonly raw: Client,
    private readonly namesStatements: boolean,
  ) {
    raw.on('error', () => (this.broken = true));
    (raw.connection.stream as Socket).setKeepAlive(true, KEEP_ALIVE_MS);
  }

  run(statement: Statement, prelude: readonly string[] = []): Promise<Result> {
    if (statement.copy) return this.#copy(statement.text, statement.copy, prelude);
    const { text, values = [], each = [values] } = statement;
    const known = this.#names.get(text);
    const keeps = statement.repeats && this.namesStatements && this.#names.size < MOST_NAMED;
    const name = known ?? (keeps ? `guanaco_${this.#names.size}` : '');
    const sets = each.map((set) => set.map(postgresParameter));
    return new Promise((resolve, reject) => {
      const trip: RoundTrip = new RoundTrip(
        { prelude, text: this.#numbered.get(text), name, isPrepared: known !== undefined, sets },
        (result) => {
          if (name) this.#names.set(text, name);
          // PostgreSQL answers the COMMIT or PREPARE of a failed transaction with ROLLBACK, and no error.
          if (trip.tag !== 'ROLLBACK' || /^rollback/i.test(text)) resolve(result);
          else reject(new RollbackError('the database rolled the transaction back, as a statement in it had failed'));
        },
        (error: Error & { severity?: string; code?: string }) => {
          this.lastSet = trip.completed - prelude.length;
          const isStalePlan = known !== undefined && error.code === '0A000';
          if (this.lastSet < 0 || !error.severity || error.code?.startsWith('57P') || isStalePlan) this.broken = true;
          reject(error);
        },
      );
      this.raw.query(trip);
    });
  }

  /** Must run inside a transaction. */
  async *batches({ text, values }: Statement, size: number): AsyncGenerator<Result> {
    const cursor = `guanaco_cursor_${this.#cursors++}`;
    await this.run({ text: `DECLARE ${cursor} NO SCROLL CURSOR FOR ${text}`, values });
    for (let more = true; more;) {
      const batch = await this.run({ text: `FETCH ${size} FROM ${cursor}` });
      more = batch.rows.length === size;
      if (batch.rows.length > 0) yield batch;
    }
    await this.run({ text: `CLOSE ${cursor}` });
  }

  abort(): void {
    this.broken = true;
    this.raw.connection.stream.destroy();
  }

  async #copy(text: string, data: Iterable<string>, prelude: readonly string[]): Promise<Result> {
    const { from } = await import('pg-copy-streams');
    if (prelude.length > 0) await this.run({ text: '' }, prelude);
    const target = this.raw.query(from(text));
    await pipeline(Readable.from(data), target);
    return { ...NO_RESULT, count: target.rowCount };
  }
}
