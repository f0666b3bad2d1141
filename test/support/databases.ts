// Throw-away databases. TEST_POSTGRES_URL and TEST_MARIADB_URL name other servers than the local ones, and
// TEST_POSTGRES_BIN the folder of initdb and pg_ctl. Everything is removed when the test file ends.
import Sqlite from 'libsql';
import mysql from 'mysql2/promise';
import { execFile, execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { scratch } from './folders';
import { freePort } from './tcp-proxy';

const POSTGRES = process.env.TEST_POSTGRES_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres';
const MARIADB = process.env.TEST_MARIADB_URL ?? 'mariadb://root@127.0.0.1:3306/mysql';

export interface TestDatabase {
  readonly kind: 'sqlite' | 'postgres' | 'mariadb';
  readonly url: string;
  /** Runs SQL on a connection of its own, past the product, and gives the rows as the driver does. */
  query(sql: string, values?: unknown[]): Promise<Record<string, unknown>[]>;
}

const cleanUps: (() => Promise<unknown>)[] = [];
afterAll(async () => {
  // Each DROP DATABASE waits for a checkpoint, and those that run together share one.
  while (cleanUps.length > 0) await Promise.all(cleanUps.splice(0, 16).map((cleanUp) => cleanUp()));
}, 120_000);

const uniqueName = () => `guanaco_test_${process.pid}_${randomBytes(4).toString('hex')}`;
const withDatabase = (server: string, name: string) => Object.assign(new URL(server), { pathname: `/${name}` }).href;

async function queryPostgres(url: string, sql: string, values?: unknown[]) {
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  try {
    return [await client.query(sql, values)].flat().at(-1)!.rows;
  } finally {
    await client.end();
  }
}

async function queryMariadb(uri: string, sql: string, values?: unknown[]) {
  const connection = await mysql.createConnection({ uri, dateStrings: true, supportBigNumbers: true });
  try {
    const [rows] = await connection.query(sql, values);
    return Array.isArray(rows) ? rows.map((row) => ({ ...row })) : [];
  } finally {
    await connection.end();
  }
}

async function createPostgres(server: string, name: string): Promise<TestDatabase> {
  await queryPostgres(server, `create database ${name}`);
  const url = withDatabase(server, name);
  return { kind: 'postgres', url, query: (sql, values) => queryPostgres(url, sql, values) };
}

export function freshPostgres() {
  const name = uniqueName();
  cleanUps.push(() => queryPostgres(POSTGRES, `drop database if exists ${name} with (force)`));
  return createPostgres(POSTGRES, name);
}

export async function freshMariadb(): Promise<TestDatabase> {
  const name = uniqueName();
  await queryMariadb(MARIADB, `create database ${name}`);
  cleanUps.push(() => queryMariadb(MARIADB, `set statement lock_wait_timeout = 10 for drop database ${name}`));
  const url = withDatabase(MARIADB, name);
  return { kind: 'mariadb', url, query: (sql, values) => queryMariadb(url, sql, values) };
}

/** A new SQLite database, or a view of the file given. */
export async function freshSqlite(file = path.join(scratch(), 'test.db')): Promise<TestDatabase> {
  const query = async (sql: string, values: unknown[] = []) => {
    const database = new Sqlite(file, { timeout: 10_000 });
    try {
      const statement = database.prepare(sql);
      if (statement.columns().length > 0) return statement.all(values).map((row) => ({ ...(row as object) }));
      statement.run(values);
      return [];
    } finally {
      database.close();
    }
  };
  return { kind: 'sqlite', url: `sqlite:${file}`, query };
}

export const freshDatabase = { sqlite: () => freshSqlite(), postgres: freshPostgres, mariadb: freshMariadb };

function postgresProgram(name: string) {
  if (process.env.TEST_POSTGRES_BIN) return path.join(process.env.TEST_POSTGRES_BIN, name);
  const debian = '/usr/lib/postgresql';
  const versions = fs.existsSync(debian) ? fs.readdirSync(debian).sort((a, b) => Number(b) - Number(a)) : [];
  return versions.map((version) => path.join(debian, version, 'bin', name)).find(fs.existsSync) ?? name;
}

/** A PostgreSQL server of the test's own, which can prepare transactions and may be stopped. Start one per test file. */
export async function privatePostgres() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'guanaco-postgres-'));
  // PostgreSQL does not run as root.
  const idOf = (flag: string) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  const owner = process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined;
  if (owner) fs.chownSync(folder, owner.uid, owner.gid);
  const run = (name: string, ...args: string[]) =>
    promisify(execFile)(postgresProgram(name), ['-D', 'data', ...args], { cwd: folder, ...owner });

  const port = await freePort();
  const url = `postgres://postgres@127.0.0.1:${port}/postgres`;
  const options = `-p ${port} -h 127.0.0.1 -k ${folder} -c fsync=off -c max_prepared_transactions=`;
  const server = {
    url,
    /** Puts a file into the data folder, readable by the server alone. */
    addFile(name: string, content: Buffer) {
      const file = path.join(folder, 'data', name);
      fs.writeFileSync(file, content, { mode: 0o600 });
      if (owner) fs.chownSync(file, owner.uid, owner.gid);
    },
    start: ({ preparedTransactions = 50 } = {}) =>
      run('pg_ctl', '-w', '-l', 'log', '-o', options + preparedTransactions, 'start'),
    /** `immediate` is a crash: the next start recovers from the log. */
    stop: (mode: 'fast' | 'immediate' = 'immediate') => run('pg_ctl', '-w', '-m', mode, 'stop'),
    freshDatabase: () => createPostgres(url, uniqueName()),
  };
  cleanUps.push(async () => {
    if (fs.existsSync(path.join(folder, 'data/postmaster.pid'))) await server.stop();
    fs.rmSync(folder, { recursive: true, force: true });
  });
  await run('initdb', '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync');
  await server.start();
  return server;
}
