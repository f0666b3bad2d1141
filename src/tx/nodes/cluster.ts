import { OutageError } from '../../base/errors';
import { SerialQueue } from '../../base/serial-queue';
import { digest } from '../files/moves';
import type { Database, Session } from '../resource';

// The first halves of the two-part advisory locks: one lock for each live node, one for each project folder in use.
const NODES = 0x67756e64;
const HOMES = 0x67756e68;

/** Lets the server notice within about five seconds that a machine has gone. */
const KEEPALIVES = `select set_config(name, value, false) from (values
  ('tcp_keepalives_idle', '2'), ('tcp_keepalives_interval', '1'), ('tcp_keepalives_count', '3'),
  ('tcp_user_timeout', '5000'), ('idle_session_timeout', '0')) as wanted (name, value) join pg_settings using (name)`;

const MEMBERS = `select classid::bigint as class, objid::bigint as id from pg_locks
  where locktype = 'advisory' and granted and objsubid = 2 and classid in (${NODES}, ${HOMES})
  and database = (select oid from pg_database where datname = current_database())`;

const smallKey = (text: string): number => parseInt(digest(text).slice(0, 8), 16) >>> 1;
const bigKey = (key: string): string => BigInt(`0x${key.slice(0, 15)}`).toString();

/**
 * Nodes that share a PostgreSQL database but not a project folder on one machine. They know of each other through
 * advisory locks on one connection each, which the server gives up as soon as that connection ends.
 */
export class Cluster {
  /** Whether nodes from elsewhere were there at the last look. Only then do inputs need advisory locks. */
  shared = false;
  /** When the present connection was made. */
  joinedAt = 0;
  #session: Session | undefined;
  #members = new Set<number>();
  readonly #locked = new Set<string>();
  readonly #queue = new SerialQueue();

  constructor(
    readonly database: Database,
    /** Equal for nodes that see each other's claims files and processes. */
    private readonly home: string,
  ) {}

  get connected(): boolean {
    return this.#session !== undefined;
  }

  /** Whether the node held its lock at the last look. */
  lives(node: string): boolean {
    return this.#members.has(smallKey(node));
  }

  holds(key: string): boolean {
    return this.#locked.has(key);
  }

  /** Connects if need be, and looks at who else is there. */
  async refresh(self: string): Promise<void> {
    if (!this.#session) await this.#join(self);
    const rows = await this.#query(MEMBERS);
    const ids = (lockClass: number): number[] =>
      rows.filter((row) => Number(row.class) === lockClass).map((row) => Number(row.id));
    this.#members = new Set(ids(NODES));
    this.shared = ids(HOMES).some((home) => home !== smallKey(this.home));
  }

  async tryLock(key: string): Promise<boolean> {
    if (this.#locked.has(key)) return true;
    return this.#tryLock('$1::bigint', [bigKey(key)]).then(async (locked) => {
      // Session locks count, so one that was taken twice meanwhile is given back once.
      if (locked && this.#locked.has(key)) await this.#query('select pg_advisory_unlock($1::bigint)', [bigKey(key)]);
      if (locked) this.#locked.add(key);
      return locked;
    });
  }

  unlock(key: string): void {
    if (!this.#locked.delete(key)) return;
    // A failure ends the connection, which unlocks too.
    this.#query('select pg_advisory_unlock($1::bigint)', [bigKey(key)]).catch(() => undefined);
  }

  /** Runs `work` while holding a dead node's lock, so that neither that node nor a third one acts meanwhile. */
  async inPlaceOf(node: string, work: () => Promise<void>): Promise<void> {
    if (!(await this.#tryLock(`${NODES}, $1`, [smallKey(node)]))) return;
    await work().finally(() => this.#query(`select pg_advisory_unlock(${NODES}, $1)`, [smallKey(node)]));
  }

  async close(): Promise<void> {
    const session = this.#session;
    this.#drop(session);
    await session?.close();
  }

  async #join(self: string): Promise<void> {
    const session: Session = await this.database.openSession!(() => this.#drop(session));
    try {
      await session.query(KEEPALIVES);
      const [{ locked }] = await session.query(
        `select pg_try_advisory_lock(${NODES}, $1) as locked, pg_advisory_lock_shared(${HOMES}, $2)`,
        [smallKey(self), smallKey(this.home)],
      );
      if (!locked) throw this.#lostError();
    } catch (error) {
      await session.close();
      throw error;
    }
    this.#session = session;
    this.joinedAt = Date.now();
  }

  async #tryLock(target: string, parameters: unknown[]): Promise<boolean> {
    const [{ locked }] = await this.#query(`select pg_try_advisory_lock(${target}) as locked`, parameters);
    return locked === true;
  }

  #query(sql: string, parameters?: unknown[]): ReturnType<Session['query']> {
    const session = this.#session;
    return this.#queue.run(async () => {
      if (!session || session !== this.#session) throw this.#lostError();
      let timer: NodeJS.Timeout | undefined;
      try {
        return await new Promise<Awaited<ReturnType<Session['query']>>>((resolve, reject) => {
          // The answer is given a last turn, in case it was this process that stood still.
          timer = setTimeout(() => (timer = setTimeout(reject, 500, new Error('no answer'))), 3000);
          session.query(sql, parameters).then(resolve, reject);
        });
      } catch (error) {
        this.#drop(session);
        session.close().catch(() => undefined);
        throw this.#lostError(error);
      } finally {
        clearTimeout(timer);
      }
    });
  }

  #drop(session: Session | undefined): void {
    if (!session || session !== this.#session) return;
    this.#session = undefined;
    this.#locked.clear();
  }

  #lostError(cause?: unknown): Error {
    return new OutageError(`the connection that holds this node's locks in ${this.database.id} was lost`, { cause });
  }
}
