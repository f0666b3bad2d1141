// Streams CSV through a filter and into PostgreSQL, against csv-parse alone on the same file, in one run.
// Each measurement is a process of its own, so that its peak memory is its own.
// Usage: node bench/csv.mjs [MEGABYTES]. TEST_POSTGRES_URL names the server; a database is made there and dropped again.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** For the route without a database. The others also wait for PostgreSQL, which shares the machine. */
const LEAST_RATE = 0.5;
/** A file ten times as large may need this much more memory. */
const MOST_GROWTH = 1.5;
const ROWS_A_BLOCK = 10_000;

const routeOf = (steps) => `<routes><route><from uri="file:inbox?quietTime=0&amp;delete=true"/>
  <unmarshal><csv lazyLoad="true" useMaps="true"/></unmarshal>${steps}</route></routes>`;
const split = (steps) => `<split streaming="true"><simple>\${body}</simple>${steps}</split>`;
const WAYS = {
  'split and filter': split(`<filter><simple>\${body[state]} == 'late'</simple><to uri="bean:count"/></filter>`),
  'dao: to PostgreSQL': '<to uri="dao:Line"/>',
  'split, then dao:': split('<to uri="dao:Line"/>'),
};
const ENTITY = 'Line: { orderNo: long, customer: string, note: string, amount: "decimal(12,2)", state: string }';

function writeFile(file, megabytes) {
  const line = (n) =>
    `${n},Shop ${n % 500},"Kühlbox, 3 m of ""best"" cable and a long remark on delivery",` +
    `${((n % 9000) / 100).toFixed(2)},${n % ROWS_A_BLOCK ? 'open' : 'late'}\n`;
  fs.writeFileSync(file, 'orderNo,customer,note,amount,state\n');
  let rows = 0;
  for (; fs.statSync(file).size < megabytes * 1e6; rows += ROWS_A_BLOCK)
    fs.appendFileSync(file, Array.from({ length: ROWS_A_BLOCK }, (_, index) => line(rows + index)).join(''));
  return rows;
}

async function bareParser() {
  const { parse } = await import('csv-parse');
  return async () => {
    let late = 0;
    for await (const { state } of fs.createReadStream('inbox/orders.csv').pipe(parse({ columns: true })))
      if (state === 'late') late++;
    return late * ROWS_A_BLOCK;
  };
}

async function route(way) {
  const { createEngine } = await import('../dist/index.js');
  let late = 0;
  fs.writeFileSync('routes.xml', routeOf(WAYS[way]));
  const engine = await createEngine({ routes: 'routes.xml', beans: { count: () => void late++ } });
  return async () => {
    await engine.start();
    await engine.idle();
    await engine.stop();
    return late * ROWS_A_BLOCK;
  };
}

async function measureHere(way) {
  const work = await (way in WAYS ? route(way) : bareParser());
  const began = performance.now();
  const before = process.cpuUsage();
  const counted = await work();
  const { user, system } = process.cpuUsage(before);
  const seconds = (performance.now() - began) / 1000;
  console.log(JSON.stringify({ counted, seconds, cpu: user + system, memory: process.resourceUsage().maxRSS / 1024 }));
}

async function query(connectionString, sql) {
  const client = new (await import('pg')).default.Client({ connectionString });
  await client.connect();
  return (await client.query(sql).finally(() => client.end())).rows;
}

async function measure(way, megabytes, folder, url) {
  const usesDatabase = way.includes('dao:');
  const project = fs.mkdtempSync(path.join(folder, 'project-'));
  fs.mkdirSync(path.join(project, 'inbox'));
  const rows = writeFile(path.join(project, 'inbox/orders.csv'), megabytes);
  if (usesDatabase) fs.writeFileSync(path.join(project, 'dao-config.yaml'), `url: ${url}\nentities:\n  ${ENTITY}\n`);
  const result = JSON.parse(execFileSync(process.execPath, [import.meta.filename, '--measure', way], { cwd: project }));
  const found = usesDatabase ? (await query(url, 'select count(*)::int from line'))[0].count : result.counted;
  if (found !== rows) throw new Error(`${way} gave ${found} of ${rows} rows`);
  await query(url, 'drop table if exists line');
  fs.rmSync(project, { recursive: true });
  return { rate: megabytes / result.seconds, cpu: result.cpu, memory: result.memory };
}

async function compare(megabytes, folder, url) {
  const bare = await measure('bare', megabytes, folder, url);
  console.log(`${megabytes} MB of CSV; csv-parse alone: ${bare.rate.toFixed(1)} MB/s, ${bare.memory.toFixed(0)} MB`);
  for (const way of Object.keys(WAYS)) {
    const small = await measure(way, megabytes / 10, folder, url);
    const { rate, cpu, memory } = await measure(way, megabytes, folder, url);
    const [ratio, growth] = [rate / bare.rate, memory / small.memory];
    console.log(
      `${way.padEnd(20)}${rate.toFixed(1).padStart(6)} MB/s  ${ratio.toFixed(2)} x the parser (${(bare.cpu / cpu).toFixed(2)} x by CPU time)  ` +
        `${memory.toFixed(0)} MB, ${growth.toFixed(2)} x that of a tenth of the file`,
    );
    if ((ratio < LEAST_RATE && !way.includes('dao:')) || growth > MOST_GROWTH) process.exitCode = 1;
  }
  console.log(
    `Wanted: at least ${LEAST_RATE} x the parser without a database, and at most ${MOST_GROWTH} x the memory`,
  );
}

async function main(megabytes) {
  const server = process.env.TEST_POSTGRES_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres';
  const database = `guanaco_bench_${process.pid}`;
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'guanaco-bench-'));
  await query(server, `create database ${database}`);
  try {
    await compare(megabytes, folder, Object.assign(new URL(server), { pathname: `/${database}` }).href);
  } finally {
    await query(server, `drop database ${database} with (force)`);
    fs.rmSync(folder, { recursive: true });
  }
}

await (process.argv[2] === '--measure' ? measureHere(process.argv[3]) : main(Number(process.argv[2] ?? 150)));
