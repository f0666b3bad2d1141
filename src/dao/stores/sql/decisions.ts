import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { OutageError } from '../../../base/errors';
import type { DecisionRecord } from '../../../tx/resource';
import type { Run, Statement } from './connection';
import { isDuplicate } from './failures';
import type { OwnTable } from './own-tables';
import type { Pool } from './pool';

export const DECISIONS: OwnTable = {
  name: 'guanaco_decisions',
  version: 1,
  columns: [
    { name: 'decision_key', type: 'string', length: 64 },
    { name: 'node', type: 'string', length: 64, required: true },
    { name: 'payload', type: 'string', required: true },
  ],
  primaryKey: ['decision_key'],
};

const SELECT = 'SELECT decision_key, node, payload FROM guanaco_decisions';
const PATIENCE_MS = 2000;
const KEYS_AT_A_TIME = 500;

/** Gives false if a key is taken. */
export async function insertDecisions(run: Run, records: readonly DecisionRecord[]): Promise<boolean> {
  const text = 'INSERT INTO guanaco_decisions (decision_key, node, payload) VALUES (?, ?, ?)';
  try {
    await run({ text, each: records.map(({ key, node, payload }) => [key, node, payload]), repeats: true });
    return true;
  } catch (error) {
    if (isDuplicate(error)) return false;
    throw error;
  }
}

export async function readDecisions(run: Run, key?: string): Promise<DecisionRecord[]> {
  const statement: Statement =
    key === undefined ? { text: SELECT } : { text: `${SELECT} WHERE decision_key = ?`, values: [key] };
  const { rows } = await run({ ...statement, reads: true });
  return (rows as string[][]).map(([key, node, payload]) => ({ key, node, payload }));
}

export async function deleteDecisions(pool: Pool, run: Run, keys: readonly string[]): Promise<void> {
  for (let start = 0; start < keys.length; start += KEYS_AT_A_TIME) {
    const some = keys.slice(start, start + KEYS_AT_A_TIME);
    const whole = pool.dialect.query.inList?.('decision_key', 'string', some);
    const test = whole?.[0] ?? `decision_key IN (${some.map(() => '?').join(', ')})`;
    await run({ text: `DELETE FROM guanaco_decisions WHERE ${test}`, values: whole ? [whole[1]] : some });
  }
}

/** Returns once no open transaction has inserted the key: inserting it too has to wait for any that has. */
export async function outwaitDecision(pool: Pool, key: string): Promise<void> {
  const { transaction } = pool.dialect;
  const lease = await pool.lease({ purpose: 'aside', writes: true, timeoutMs: PATIENCE_MS });
  const xid = `probe-${randomUUID()}`;
  const timer = new AbortController();
  const probe = async (): Promise<void> => {
    const run: Run = (statement) => lease.run(statement, transaction.begin(xid, false));
    await insertDecisions(run, [{ key, node: '', payload: '' }]);
    await lease.control(transaction.rollback(xid));
    lease.release();
  };
  const giveUp = async (): Promise<never> => {
    await sleep(PATIENCE_MS, undefined, { signal: timer.signal });
    throw new OutageError(`a transaction in ${pool.id} has neither committed nor rolled back yet`);
  };
  try {
    await Promise.race([probe(), giveUp()]);
  } finally {
    timer.abort();
    lease.discard();
  }
}
