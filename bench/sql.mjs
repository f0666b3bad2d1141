// A bulk load and a cursor through a DAO on each database, at one size and at ten times that: rates and heap should stay level.
// Usage: node bench/sql.mjs [rows]. TEST_POSTGRES_URL and TEST_MARIADB_URL name the servers; a database is made on each and dropped again.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import v8 from 'node:v8';
import vm from 'node:vm';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { ModelService } from '../dist/dao.js';

const ROWS = Number(process.argv[2] ?? 500_000);
const POSTGRES = process.env.TEST_POSTGRES_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres';
const MARIADB = process.env.TEST_MARIADB_URL ?? 'mariadb://root@127.0.0.1:3306/mysql';
const name = `guanaco_bench_${process.pid}`;

v8.setFlagsFromString('--expose-gc');
const collectGarbage = vm.runInNewContext('gc');

function* rowsOf(count) {
  for (let n = 0; n < count; n++) yield { number: n, description: `Article ${n}, as ordered`, price: `${n % 500}.25` };
}

async function rate(count, work) {
  const began = performance.now();
  await work();
  return (count * 1000) / (performance.now() - began);
}

async function atSize(lines, count) {
  await lines.deleteAll();
  const load = await rate(count, () => lines.createAll(rowsOf(count)));
  let [seen, heap] = [0, 0];
  const read = await rate(count, async () => {
    for await (const line of lines.iterateAll()) {
      assert.equal(line.number, seen++);
      if (seen !== count - 1) continue;
      collectGarbage();
      heap = process.memoryUsage().heapUsed / 2 ** 20;
    }
  });
  assert.equal(seen, count);
  return { load, read, heap };
}

async function measure(label, url) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'guanaco-bench-'));
  const entities = 'Line: { number: int, description: string(255), price: "decimal(12,2)" }';
  fs.writeFileSync(path.join(folder, 'dao-config.yaml'), `url: "${url}"\nentities:\n  ${entities}\n`);
  const service = new ModelService({ folder });
  try {
    const lines = (await service.getFactory()).getDao('Line');
    const [small, large] = [await atSize(lines, ROWS / 10), await atSize(lines, ROWS)];
    const show = (what, unit) =>
      `${what} ${large[what].toFixed(0).padStart(6)} ${unit} (${(large[what] / small[what]).toFixed(2)} x)`;
    console.log(`${label.padEnd(11)} ${show('load', 'rows/s')}  ${show('read', 'rows/s')}  ${show('heap', 'MB')}`);
  } finally {
    await service.stop();
    fs.rmSync(folder, { recursive: true });
  }
}

async function onServer(label, server, client) {
  await client.query(`create database ${name}`);
  try {
    await measure(label, Object.assign(new URL(server), { pathname: `/${name}` }).href);
  } finally {
    await client.query(`drop database ${name}`);
    await client.end();
  }
}

console.log(`${ROWS} rows, and the ratio to a tenth as many`);
await measure('SQLite', '');
const postgres = new pg.Client({ connectionString: POSTGRES });
await postgres.connect();
await onServer('PostgreSQL', POSTGRES, postgres);
await onServer('MariaDB', MARIADB, await mysql.createConnection(MARIADB));
