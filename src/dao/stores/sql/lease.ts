import type { Sequelize } from 'sequelize';
import type { Logger } from '../../../base/logger';
import type { Connection, Result, Statement } from './connection';
import type { Dialect } from './dialects/dialect';
import { checkValueCount, statementFailure } from './failures';
import { Spool } from './spool';

export interface LeaseSource {
  readonly id: string;
  readonly dialect: Dialect;
  readonly sequelize: Sequelize;
  /** Set if statements are to be shown. */
  readonly sqlLog: Logger | undefined;
}

/** The use of one connection, until `release`. Its errors are sorted already. */
export class Lease {
  #released = false;

  constructor(
    readonly source: LeaseSource,
    readonly connection: Connection,
    private readonly giveBack: () => void,
  ) {}

  async run(statement: Statement, prelude?: readonly string[]): Promise<Result> {
    try {
      this.#before(statement);
      return await this.connection.run(statement, prelude);
    } catch (error) {
      throw this.failure(error, statement);
    }
  }

  /** Runs statements without values, in one round trip where that is possible. */
  async control(texts: readonly string[]): Promise<void> {
    if (texts.length > 0) await this.run({ text: texts.at(-1)! }, texts.slice(0, -1));
  }

  /** Reads the whole result of a query into a spool. */
  async spool(statement: Statement, size: number): Promise<Spool> {
    const spool = new Spool();
    try {
      this.#before(statement);
      for await (const batch of this.connection.batches(statement, size)) {
        await spool.add(batch).catch((error: unknown) => {
          this.connection.abort();
          throw error;
        });
      }
      return spool;
    } catch (error) {
      await spool.close();
      throw this.failure(error, statement);
    }
  }

  failure(error: unknown, statement: Statement): Error {
    const { dialect, id } = this.source;
    return statementFailure(error, statement, { dialect, database: id, set: this.connection.lastSet });
  }

  /** Does nothing the second time. */
  release(): void {
    if (this.#released) return;
    this.#released = true;
    this.giveBack();
  }

  /** Ends the connection, and with it whatever it has open. */
  discard(): void {
    if (!this.#released) this.connection.broken = true;
    this.release();
  }

  #before(statement: Statement): void {
    if (this.#released) throw new Error('the connection was given up');
    checkValueCount(statement, this.source.dialect);
    this.source.sqlLog?.info({ database: this.source.id }, statement.text);
  }
}
