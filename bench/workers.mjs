#!/usr/bin/env node
// What worker threads buy: a host that stays responsive during a large transformation, and a second core.
// workers.mjs [MEGABYTES]
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createEngine } from '../dist/index.js';

const megabytes = Number(process.argv[2] ?? 50);
const ROUNDS = 3;
const BLOCK = 500;

const FILES = {
  'dtd/orders.dtd': '<!ENTITY firm "Nordlicht Handel GmbH"><!ATTLIST line vat CDATA "19">',
  'invoice.xsl': `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
    <xsl:template match="order"><invoice from="{seller}">
      <xsl:apply-templates select="line"><xsl:sort select="price" data-type="number"/></xsl:apply-templates>
    </invoice></xsl:template>
    <xsl:template match="line"><item sku="{@sku}" vat="{@vat}" net="{format-number(quantity * price, '0.00')}">
      <xsl:value-of select="description"/>
    </item></xsl:template>
  </xsl:stylesheet>`,
  // Compares every line with every other, so that nearly all the time goes to XSLT and little to the files.
  'ranking.xsl': `<ranking xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
    <xsl:for-each select="order/line">
      <item sku="{@sku}" rank="{count(../line[quantity * price > current()/price])}"/>
    </xsl:for-each>
  </ranking>`,
};

const line = (n) => `<line sku="${n}">
  <description>Kühlbox &amp; cable, ${n % 97} m</description>
  <quantity>${1 + (n % 9)}</quantity><price>${((n * 7919) % 9900) / 100}</price>
</line>\n`;

/** Made of one block of lines, repeated, so that collecting this script's own garbage does not hold the loop. */
function order(bytes) {
  const block = Buffer.from(Array.from({ length: BLOCK }, (_, n) => line(n)).join(''));
  const blocks = Array(Math.ceil(bytes / block.length)).fill(block);
  const head = Buffer.from('<!DOCTYPE order SYSTEM "http://partner.example/orders.dtd"><order><seller>&firm;</seller>');
  return { content: Buffer.concat([head, ...blocks, Buffer.from('</order>')]), lines: blocks.length * BLOCK };
}

const SCHEDULER_STATISTICS = `/proc/self/task/${process.pid}/schedstat`;

/** Milliseconds for which this thread was ready but had no core, where Linux tells. A busy machine causes those. */
const waitedForCore = fs.existsSync(SCHEDULER_STATISTICS)
  ? () => fs.readFileSync(SCHEDULER_STATISTICS, 'latin1').split(' ')[1] / 1e6
  : () => 0;

/** Call the answer for the longest gap between two turns of the event loop: by the clock, and less the wait for a core. */
function watchEventLoop() {
  let last = { time: performance.now(), waited: waitedForCore() };
  const longest = { gap: 0, own: 0 };
  const tick = () => {
    const now = { time: performance.now(), waited: waitedForCore() };
    longest.gap = Math.max(longest.gap, now.time - last.time);
    longest.own = Math.max(longest.own, now.time - last.time - (now.waited - last.waited));
    last = now;
  };
  const timer = setInterval(tick, 5);
  return () => {
    clearInterval(timer);
    tick();
    return `${longest.gap.toFixed(0)} ms (${longest.own.toFixed(0)} ms without waiting for a core)`;
  };
}

/** Sends copies of an order from inbox to outbox. Gives the seconds from the first start, and the loop's longest hold. */
async function run({ content, lines }, count, stylesheet, concurrency, properties) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'guanaco-bench-'));
  const routes = `<routes><route><from uri="file:inbox?delete=true&amp;quietTime=0&amp;concurrentConsumers=${concurrency}"/>
    <bean ref="dtdTransformer"/><to uri="xslt:${stylesheet}"/><to uri="file:outbox"/></route></routes>`;
  const inputs = Object.fromEntries(Array.from({ length: count }, (_, n) => [`inbox/${n}.xml`, content]));
  for (const [name, data] of Object.entries({ ...FILES, ...inputs, 'routes/main.xml': routes })) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), data);
  }
  const engine = await createEngine({ folder, properties });
  // Watching costs CPU, which two workers on two cores cannot spare.
  const stopWatching = concurrency === 1 ? watchEventLoop() : () => undefined;
  let began;
  let ended;
  const done = new Promise((resolve, reject) => {
    let left = count;
    engine.events$.subscribe((event) => {
      if (event.type === 'message.received') began ??= performance.now();
      if (event.type === 'message.failed') reject(event.error);
      if (event.type === 'message.completed' && --left === 0) resolve((ended = performance.now()));
    });
  });
  try {
    await engine.start();
    await done;
    await engine.idle();
    const held = stopWatching();
    const written = fs.readFileSync(path.join(folder, 'outbox/0.xml'), 'latin1').split('<item ').length - 1;
    if (written !== lines) throw new Error(`${written} of ${lines} lines reached the outbox`);
    return { seconds: (ended - began) / 1000, held };
  } finally {
    stopWatching();
    await engine.stop();
    fs.rmSync(folder, { recursive: true });
  }
}

console.log(`${os.availableParallelism()} cores, load ${os.loadavg()[0].toFixed(1)}; the gain needs two that are idle`);
const large = order(megabytes * 1e6);
const onThread = await run(large, 1, 'invoice.xsl', 1, {});
const inline = await run(large, 1, 'invoice.xsl', 1, { 'guanaco.workers.minSize': '1GB' });
console.log(
  `${megabytes} MB on a worker: event loop held ${onThread.held}, 100 at most wanted; ${onThread.seconds.toFixed(1)} s`,
);
console.log(`${megabytes} MB without one: event loop held ${inline.held}; ${inline.seconds.toFixed(1)} s`);

const medium = order(60_000);
const COUNT = 300;
const best = { 1: Infinity, 2: Infinity };
for (let round = 0; round < ROUNDS; round++) {
  for (const threads of [1, 2]) {
    const { seconds } = await run(medium, COUNT, 'ranking.xsl', 6, { 'guanaco.workers.threads': threads });
    best[threads] = Math.min(best[threads], seconds);
  }
}
console.log(
  `${COUNT} XSLT-bound documents: a second worker gains ${(best[1] / best[2]).toFixed(2)} times (1.5 wanted); ` +
    `${(COUNT / best[1]).toFixed(0)} and ${(COUNT / best[2]).toFixed(0)} a second`,
);
