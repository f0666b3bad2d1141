import { OutageError } from '../../../base/errors';
import type { Run } from './connection';
import type { TwoPhaseSql } from './dialects/dialect';
import type { Lease } from './lease';

/** The second phase of two-phase commit in one database. */
export class PreparedBranches {
  readonly #kept = new Map<string, Lease>();

  /** Takes over the connection on which a branch has just prepared. */
  add(xid: string, lease: Lease): void {
    if (lease.source.dialect.twoPhase!.keepsConnection) this.#kept.set(xid, lease);
    else lease.release();
  }

  async finish(sql: TwoPhaseSql, aside: Run, xid: string, outcome: 'commit' | 'rollback'): Promise<void> {
    const statement = { text: sql.finish(xid, outcome) };
    const lease = this.#kept.get(xid);
    this.#kept.delete(xid);
    try {
      await (lease ? lease.run(statement) : aside(statement));
      lease?.release();
    } catch (cause) {
      lease?.discard();
      // Databases refuse alike a branch that is finished and one that another connection still has. The list tells.
      if (!(await sql.list(aside)).includes(xid)) return;
      throw new OutageError(`cannot ${outcome} the prepared transaction ${xid} yet: ${(cause as Error).message}`, {
        cause,
      });
    }
  }
}
