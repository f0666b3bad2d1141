#!/usr/bin/env node
// The main job (inbox, DtdTransformer, XSLT, outbox) as a whole process: beside a loop that only copies, syncs and
// archives the same files; with ten times the backlog; from a cold start; and a million appended lines.
// Usage: node bench/throughput.mjs [files] [rate|backlog|start|append ...]
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const FILES = Number(process.argv[2] ?? 20_000);
const [ROUNDS, GROUP] = [3, 256];
const here = (file) => fileURLToPath(new URL(file, import.meta.url));
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const visible = (folder) => fs.readdirSync(folder).filter((name) => name[0] !== '.');
const datasync = promisify(fs.fdatasync);

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'guanaco-bench-'));
process.on('exit', () => fs.rmSync(root, { recursive: true, force: true }));
const reporter = path.join(root, 'report.cjs');
fs.writeFileSync(
  reporter,
  `process.on('exit', () => require('node:worker_threads').isMainThread && console.log(JSON.stringify(process.resourceUsage())));`,
);

/** Waits until the files are on disk, and old enough to count as quiet. */
async function settle() {
  spawnSync('sync');
  await sleep(1200);
}

function project(files) {
  const folder = fs.mkdtempSync(path.join(root, 'project-'));
  fs.cpSync(here('workload'), folder, { recursive: true });
  execFileSync(process.execPath, [here('workload/make-orders.mjs'), `${folder}/data/inbox`, String(files)]);
  return folder;
}

function timed(parameters, cwd, env = process.env) {
  const began = performance.now();
  const output = execFileSync(process.execPath, parameters, { cwd, env, stdio: ['ignore', 'pipe', 'ignore'] });
  return { seconds: (performance.now() - began) / 1000, output };
}

const RUN = [here('../dist/cli.js'), 'run', 'routes.xml', '--once'];

function command(folder) {
  const { seconds, output } = timed(['-r', reporter, ...RUN], folder);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(output);
  return { seconds, megabytes: maxRSS / 1024, processor: (userCPUTime + systemCPUTime) / 1e6 };
}

function checkInvoices(folder, files) {
  const read = (file) => fs.readFileSync(`${folder}/${file}`, 'utf8').replace(/<\?xml.*?\?>|\s+/g, '');
  assert.equal(visible(`${folder}/data/outbox`).length, files);
  assert.equal(visible(`${folder}/data/inbox/.camel`).length, files);
  assert.equal(read('data/outbox/order-000001.xml'), read('expected-order-000001.xml'));
}

async function engine(files) {
  const folder = project(files);
  await settle();
  const result = command(folder);
  checkInvoices(folder, files);
  return result;
}

async function copyGroup(names, inbox, outbox) {
  const descriptors = names.map((name) => {
    const descriptor = fs.openSync(`${outbox}/.${name}`, 'w');
    fs.writeSync(descriptor, fs.readFileSync(`${inbox}/${name}`));
    return descriptor;
  });
  await Promise.all(descriptors.map((descriptor) => datasync(descriptor)));
  descriptors.forEach((descriptor) => fs.closeSync(descriptor));
  names.forEach((name) => fs.renameSync(`${outbox}/.${name}`, `${outbox}/${name}`));
  const folder = fs.openSync(outbox, 'r');
  fs.fsyncSync(folder);
  fs.closeSync(folder);
  names.forEach((name) => fs.renameSync(`${inbox}/${name}`, `${inbox}/.camel/${name}`));
}

async function copyLoop(files) {
  const folder = project(files);
  await settle();
  const [inbox, outbox] = [`${folder}/data/inbox`, `${folder}/data/outbox`];
  const [began, usage] = [performance.now(), process.cpuUsage()];
  [outbox, `${inbox}/.camel`].forEach((made) => fs.mkdirSync(made));
  const names = visible(inbox);
  for (let at = 0; at < names.length; at += GROUP) await copyGroup(names.slice(at, at + GROUP), inbox, outbox);
  const { user, system } = process.cpuUsage(usage);
  return { seconds: (performance.now() - began) / 1000, processor: (user + system) / 1e6 };
}

const perFile = ({ seconds, processor }, files) =>
  `${Math.round(files / seconds)} files/s, ${Math.round((processor / files) * 1e6)} µs of processor a file`;

async function rate() {
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    const [floor, ours] = [await copyLoop(FILES), await engine(FILES)];
    console.log(`  engine ${perFile(ours, FILES)}; copy loop ${perFile(floor, FILES)}`);
    rounds.push({ share: floor.seconds / ours.seconds, megabytes: ours.megabytes });
  }
  const [share, megabytes] = ['share', 'megabytes'].map((key) => median(rounds.map((round) => round[key])));
  console.log(`${FILES} orders: ${share.toFixed(2)} of the copy loop's rate, in ${Math.round(megabytes)} MB`);
}

async function backlog() {
  const [small, large] = [await engine(FILES), await engine(10 * FILES)];
  console.log(`  ${FILES}: ${perFile(small, FILES)}; ${10 * FILES}: ${perFile(large, 10 * FILES)}`);
  const ratio = large.seconds / 10 / small.seconds;
  console.log(`ten times the backlog: ${ratio.toFixed(2)} of the time a file, in ${Math.round(large.megabytes)} MB`);
}

/** Extra certificates slow every start of Node, which flatters the ratio. If they are set, it is also taken without. */
async function start() {
  const { NODE_EXTRA_CA_CERTS: certificates, ...plain } = process.env;
  for (const env of certificates ? [plain, process.env] : [plain]) {
    const folders = Array.from({ length: 9 }, () => project(1));
    await settle();
    const pairs = folders.map((folder) => [timed(['-e', '0'], folder, env).seconds, timed(RUN, folder, env).seconds]);
    folders.forEach((folder) => checkInvoices(folder, 1));
    const [bare, ours] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])) * 1000);
    const times = `${Math.round(ours)} ms against ${Math.round(bare)} ms${env === plain ? '' : ', with NODE_EXTRA_CA_CERTS'}`;
    console.log(`one file from a cold start: ${(ours / bare).toFixed(1)} times node -e 0 (${times})`);
  }
}

async function appended(lines, begin) {
  const folder = project(0);
  const text = Array.from({ length: lines }, (_, line) => `${line},Kühlbox,${line % 97}\n`).join('');
  fs.writeFileSync(`${folder}/data/inbox/lines.csv`, text);
  fs.writeFileSync(
    `${folder}/routes.xml`,
    `<routes><route><from uri="file:data/inbox"/>${begin}<split streaming="true"><tokenize token="\\n"/>
      <to uri="file:data/outbox?fileExist=Append&amp;appendChars=\\n"/></split></route></routes>`,
  );
  await settle();
  const result = command(folder);
  assert.ok(fs.readFileSync(`${folder}/data/outbox/lines.csv`, 'utf8') === text);
  return result;
}

async function append() {
  for (const begin of ['', '<transacted/>']) {
    const [few, many] = [await appended(250_000, begin), await appended(1_000_000, begin)];
    console.log(
      `a million appended lines${begin && ' in a transaction'}: ${many.seconds.toFixed(1)} s ` +
        `(${many.processor.toFixed(1)} s of processor), ${Math.round(many.megabytes)} MB, ` +
        `${(many.megabytes / few.megabytes).toFixed(2)} of the memory for a quarter as many`,
    );
  }
}

const parts = { rate, backlog, start, append };
for (const name of process.argv.length > 3 ? process.argv.slice(3) : Object.keys(parts)) await parts[name]();
