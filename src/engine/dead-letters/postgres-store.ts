import { SerialQueue } from '../../base/serial-queue';
import type { Database, Row, Session } from '../../tx/resource';
import { decodeLetter, encodeLetter, type Letter, type LetterStore } from './letter';

const PART_SIZE = 1 << 20;

// The lock keeps nodes that start together from creating the tables at the same moment.
const TABLES = `do $$ begin
  perform pg_advisory_xact_lock(1735749222, 0);
  if to_regclass('guanaco_failed') is null then
    create table guanaco_failed (id text primary key, letter text not null, retrying boolean not null default false);
    create table guanaco_failed_parts (id text, number integer, bytes bytea not null, primary key (id, number));
  end if;
end $$`;

async function* inParts(body: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  let held: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body) {
    held.push(chunk);
    if ((size += chunk.length) < PART_SIZE) continue;
    const bytes = Buffer.concat(held);
    for (let from = 0; from < size; from += 2 * PART_SIZE) yield bytes.subarray(from, from + 2 * PART_SIZE);
    [held, size] = [[], 0];
  }
  if (size > 0) yield Buffer.concat(held);
}

const toLetter = ({ letter, retrying }: Row): Letter => decodeLetter(letter as string, retrying as boolean);

/** Dead letters that every node and every operator's machine can see. Bodies are cut into parts, so any size fits. */
export class PostgresStore implements LetterStore {
  #session: Session | undefined;
  readonly #queue = new SerialQueue();

  constructor(private readonly database: () => Promise<Database>) {}

  add(id: string, body: AsyncIterable<Uint8Array>, letter: (size: number) => Letter): Promise<void> {
    return this.#alone(async (session) => {
      await session.query('begin');
      await session.query('delete from guanaco_failed_parts where id = $1', [id]);
      let [number, size] = [0, 0];
      for await (const part of inParts(body)) {
        await session.query('insert into guanaco_failed_parts values ($1, $2, $3)', [id, number++, part]);
        size += part.length;
      }
      await session.query(
        `insert into guanaco_failed (id, letter) values ($1, $2)
         on conflict (id) do update set letter = excluded.letter, retrying = false`,
        [id, encodeLetter(letter(size))],
      );
      await session.query('commit');
    });
  }

  async list({ retryingOnly } = { retryingOnly: false }): Promise<Letter[]> {
    const sql = `select letter, retrying from guanaco_failed${retryingOnly ? ' where retrying' : ''}`;
    return (await this.#query(sql)).map(toLetter);
  }

  async count(): Promise<number> {
    return Number((await this.#query('select count(*) from guanaco_failed'))[0].count);
  }

  async get(id: string): Promise<Letter | undefined> {
    return (await this.#query('select letter, retrying from guanaco_failed where id = $1', [id])).map(toLetter)[0];
  }

  async *body(id: string): AsyncGenerator<Uint8Array> {
    for (let number = 0; ; number++) {
      const sql = 'select bytes from guanaco_failed_parts where id = $1 and number = $2';
      const [part] = await this.#query(sql, [id, number]);
      if (!part) return;
      yield part.bytes as Buffer;
    }
  }

  async setRetrying(id: string, retrying: boolean): Promise<boolean> {
    const sql = 'update guanaco_failed set retrying = $2 where id = $1 and retrying <> $2 returning id';
    return (await this.#query(sql, [id, retrying])).length > 0;
  }

  async remove(id: string): Promise<void> {
    const sql = `with parts as (delete from guanaco_failed_parts where id = $1) delete from guanaco_failed where id = $1`;
    await this.#query(sql, [id]);
  }

  async close(): Promise<void> {
    await this.#queue.ended();
    await this.#drop();
  }

  #query(sql: string, parameters?: unknown[]): Promise<Row[]> {
    return this.#alone((session) => session.query(sql, parameters));
  }

  /** Work takes turns on the one connection. A failure closes it, which also rolls back. */
  #alone<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.#queue.run(async () => {
      try {
        return await work(this.#session ?? (await this.#connect()));
      } catch (error) {
        await this.#drop();
        throw error;
      }
    });
  }

  async #connect(): Promise<Session> {
    const session: Session = await (
      await this.database()
    ).openSession!(() => {
      if (this.#session === session) this.#session = undefined;
    });
    this.#session = session;
    await session.query(TABLES);
    return session;
  }

  async #drop(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    await session?.close();
  }
}
