// Rows into PostgreSQL through dao:, against sequelize's bulkCreate on a table of the same shape, in one run.
// Usage: node bench/dao.mjs [rows]. TEST_POSTGRES_URL names the server; a database is made there and dropped again.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import pg from 'pg';
import { DataTypes, Sequelize } from 'sequelize';
import { createEngine } from '../dist/index.js';

const ROWS = Number(process.argv[2] ?? 100_000);
const ROUNDS = 3;
const server = process.env.TEST_POSTGRES_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres';
const database = `guanaco_bench_${process.pid}`;
const url = Object.assign(new URL(server), { pathname: `/${database}` }).href;

const CONFIG = `url: ${url}
entities:
  Line: { orderNumber: long, lineNumber: int, description: string(255), price: "decimal(12,2)" }
`;
const split = (steps) => `<split><simple>\${body}</simple>${steps}</split>`;
const ROUTES = `<routes>
  <route><from uri="direct:list"/><to uri="dao:Line"/></route>
  <route><from uri="direct:split"/>${split('<to uri="dao:Line"/>')}</route>
  <route><from uri="direct:caught"/>${split(`<doTry><to uri="dao:Line"/>
    <doCatch><exception>java.lang.Exception</exception><log message="refused"/></doCatch></doTry>`)}</route>
</routes>`;

const rowsOf = (count) =>
  Array.from({ length: count }, (_, n) => ({
    orderNumber: 100_000 + (n >> 3),
    lineNumber: (n & 7) + 1,
    description: `Article ${n % 997}, as ordered`,
    price: `${n % 500}.${String(n % 100).padStart(2, '0')}`,
  }));

async function inServer(sql) {
  const client = new pg.Client({ connectionString: server });
  await client.connect();
  await client.query(sql).finally(() => client.end());
}

function referenceModel(sequelize) {
  const columns = {
    id: { type: DataTypes.BIGINT, primaryKey: true, autoIncrement: true },
    orderNumber: DataTypes.BIGINT,
    lineNumber: DataTypes.INTEGER,
    description: DataTypes.STRING,
    price: DataTypes.DECIMAL(12, 2),
  };
  return sequelize.define('reference', columns, { tableName: 'reference' });
}

async function measure(sequelize, engine) {
  const reference = await referenceModel(sequelize).sync();
  const bulkCreate = (rows) =>
    sequelize.transaction(async (transaction) => {
      for (let at = 0; at < rows.length; at += 5000)
        await reference.bulkCreate(rows.slice(at, at + 5000), { transaction, returning: false });
    });
  const ways = [
    ['bulkCreate, 5,000 rows a call', 'reference', ROWS, bulkCreate],
    ['dao:, one list', 'line', ROWS, (rows) => engine.send('direct:list', rows)],
    ['split, then dao:', 'line', ROWS, (rows) => engine.send('direct:split', rows)],
    ['split, then dao: in doTry', 'line', Math.ceil(ROWS / 20), (rows) => engine.send('direct:caught', rows)],
  ];
  const best = ways.map(() => 0);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, [name, table, count, load]] of ways.entries()) {
      const rows = rowsOf(count);
      await sequelize.query(`truncate ${table}`);
      const began = performance.now();
      await load(rows);
      best[index] = Math.max(best[index], (count * 1000) / (performance.now() - began));
      const [[{ stored }]] = await sequelize.query(`select count(*)::int as stored from ${table}`);
      if (stored !== count) throw new Error(`${name} stored ${stored} of ${count} rows`);
    }
  }
  console.log(`${ROWS} rows into PostgreSQL, best of ${ROUNDS}`);
  for (const [index, [name]] of ways.entries()) {
    console.log(
      `${name.padEnd(32)}${best[index].toFixed(0).padStart(8)} rows/s  ${(best[index] / best[0]).toFixed(2)} x`,
    );
  }
}

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'guanaco-bench-'));
fs.writeFileSync(path.join(folder, 'dao-config.yaml'), CONFIG);
fs.writeFileSync(path.join(folder, 'routes.xml'), ROUTES);
await inServer(`create database ${database}`);
const sequelize = new Sequelize(url, { logging: false });
let engine;
try {
  engine = await createEngine({ folder, routes: 'routes.xml' });
  await engine.start();
  await measure(sequelize, engine);
} finally {
  await engine?.stop();
  await sequelize.close();
  await inServer(`drop database ${database} with (force)`);
  fs.rmSync(folder, { recursive: true });
}
