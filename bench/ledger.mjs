// The transacted ledger route (DTD, XSLT, 12 rows, one outbox file and the archiving for each order), as a whole process,
// against a bare pg loop that only commits the same rows, one transaction an order.
// Usage: node bench/ledger.mjs [files]. TEST_POSTGRES_URL names the server; a database is made there and dropped again.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import pg from 'pg';

const FILES = Number(process.argv[2] ?? 20_000);
const [LINES, ROUNDS] = [12, 3];
const here = (file) => fileURLToPath(new URL(file, import.meta.url));
const server = new URL(process.env.TEST_POSTGRES_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres');
const database = `guanaco_bench_${process.pid}`;

// Nothing is removed between rounds: some file systems create files slowly just after many were deleted.
const root = fs.mkdtempSync(path.join(os.tmpdir(), 'guanaco-bench-'));
process.on('exit', () => fs.rmSync(root, { recursive: true, force: true }));

async function connected(name, work) {
  const client = new pg.Client({ connectionString: Object.assign(new URL(server), { pathname: name }).href });
  await client.connect();
  return work(client).finally(() => client.end());
}

async function filesPerSecond(work) {
  const began = performance.now();
  await work();
  return (FILES * 1000) / (performance.now() - began);
}

async function route() {
  const cwd = fs.mkdtempSync(path.join(root, 'project-'));
  fs.cpSync(here('workload/ledger'), cwd, { recursive: true });
  fs.cpSync(here('workload/dtd'), `${cwd}/dtd`, { recursive: true });
  execFileSync(process.execPath, [here('workload/make-orders.mjs'), `${cwd}/data/inbox`, `${FILES}`, `${LINES}`]);
  // The orders are then on disk, and old enough to count as quiet.
  spawnSync('sync');
  await sleep(1200);
  const LEDGER_URL = `jdbc:postgresql://${server.host}/${database}`;
  const env = { ...process.env, LEDGER_URL, PGUSER: server.username, PGPASSWORD: server.password };
  const run = [here('../dist/cli.js'), 'run', 'routes.xml', '--once'];
  const rate = await filesPerSecond(() => execFileSync(process.execPath, run, { cwd, env, stdio: 'pipe' }));
  assert.equal(fs.readdirSync(`${cwd}/data/outbox`).length, FILES);
  return rate;
}

/** Writes again, into the emptied table, the rows that the route has written. */
async function bareLoop(client) {
  const columns = 'order_number, line_number, description, price';
  const { rows } = await client.query({ text: `select ${columns} from order_lines order by id`, rowMode: 'array' });
  assert.equal(rows.length, FILES * LINES);
  await client.query('truncate order_lines');
  const marks = Array.from({ length: LINES }, (_, line) => `(${[1, 2, 3, 4].map((n) => `$${line * 4 + n}`)})`);
  const text = `insert into order_lines (${columns}) values ${marks}`;
  const rate = await filesPerSecond(async () => {
    for (let first = 0; first < rows.length; first += LINES) {
      await client.query('begin');
      await client.query(text, rows.slice(first, first + LINES).flat());
      await client.query('commit');
    }
  });
  await client.query('truncate order_lines');
  return rate;
}

await connected(server.pathname, (client) => client.query(`create database ${database}`));
try {
  const ratios = [];
  for (let round = 0; round < ROUNDS; round++) {
    const [ours, bare] = [await route(), await connected(database, bareLoop)];
    ratios.push(ours / bare);
    console.log(`ledger route ${Math.round(ours)} files/s, bare pg loop ${Math.round(bare)} transactions/s`);
  }
  const median = ratios.sort((a, b) => a - b)[ROUNDS >> 1];
  console.log(`ledger route over bare pg loop: ${median.toFixed(2)} (median of ${ROUNDS}, ${FILES} files)`);
} finally {
  await connected(server.pathname, (client) => client.query(`drop database ${database} with (force)`));
}
