// What an expression costs in a split, against the same work as a JavaScript function in the same route.
// Usage: node bench/expressions.mjs [messages]
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createEngine } from '../dist/index.js';

const MESSAGES = Number(process.argv[2] ?? 1_000_000);
const BATCH = 10_000;
const CASES = {
  template: [
    '<simple>${body.sku.toUpperCase()}-${header.region}</simple>',
    (e) => `${e.body.sku.toUpperCase()}-${e.header('region')}`,
  ],
  condition: [
    `<simple resultType="Boolean">\${body.qty} > 5 and \${header.region} == 'north'</simple>`,
    (e) => e.body.qty > 5 && e.header('region') === 'north',
  ],
  date: ['<simple>${date:now:yyyy-MM-dd}</simple>', () => new Date().toISOString().slice(0, 10)],
  jsonpath: ['<jsonpath>$.sku</jsonpath>', (e) => e.body.sku],
};

const route = (name, expression) => `<route><from uri="direct:${name}"/>
  <split><simple>\${body}</simple><setHeader name="value">${expression}</setHeader></split></route>`;
const routes = Object.entries(CASES).map(
  ([name, [expression]]) => route(name, expression) + route(`${name}-js`, `<ref>${name}</ref>`),
);
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'guanaco-bench-'));
fs.writeFileSync(path.join(folder, 'routes.xml'), `<routes>${routes.join('')}</routes>`);
const beans = Object.fromEntries(Object.entries(CASES).map(([name, [, plain]]) => [name, plain]));
const engine = await createEngine({ folder, routes: 'routes.xml', beans });
const rows = Array.from({ length: BATCH }, (_, n) => ({ sku: `sku${n}`, qty: n % 10 }));

/** Microseconds of CPU for each message. */
async function cost(name, messages) {
  const before = process.cpuUsage();
  for (let sent = 0; sent < messages; sent += BATCH) await engine.send(`direct:${name}`, rows, { region: 'north' });
  const { user, system } = process.cpuUsage(before);
  return (user + system) / messages;
}

await engine.start();
for (const name of Object.keys(CASES)) {
  for (const warmed of [name, `${name}-js`]) await cost(warmed, 3 * BATCH);
  const [ours, plain] = [await cost(name, MESSAGES), await cost(`${name}-js`, MESSAGES)];
  console.log(
    `${name}: ${ours.toFixed(2)} µs a message, ${(ours / plain).toFixed(2)} times the route with plain JavaScript`,
  );
}
await engine.stop();
fs.rmSync(folder, { recursive: true });
