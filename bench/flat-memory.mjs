// Sends messages through split, seda and aggregate, and compares the memory that a long run needs with a short one's.
// Usage: node bench/flat-memory.mjs [MESSAGES]
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createEngine } from '../dist/index.js';

const KEYS = 10;
const GROUP_SIZE = 1000;
/** The long run's live heap may be this much larger than the short run's. */
const MOST_GROWTH = 1.5;

const ROUTES = `<camelContext>
  <route>
    <from uri="file:inbox?quietTime=0"/>
    <split streaming="true"><tokenize token="\\n"/><to uri="seda:lines"/></split>
  </route>
  <route>
    <from uri="seda:lines"/>
    <aggregate completionSize="${GROUP_SIZE}"
        aggregationStrategy="#class:org.apache.camel.processor.aggregate.GroupedBodyAggregationStrategy">
      <correlationExpression><simple>\${body.substring(0, 1)}</simple></correlationExpression>
      <to uri="bean:count"/>
    </aggregate>
  </route>
</camelContext>`;

function writeProject(folder, messages) {
  for (const name of ['inbox', 'routes']) fs.mkdirSync(path.join(folder, name));
  fs.writeFileSync(path.join(folder, 'routes/main.xml'), ROUTES);
  for (let from = 0; from < messages; from += GROUP_SIZE) {
    const lines = Array.from({ length: GROUP_SIZE }, (_, index) => `${index % KEYS},${from + index},shirt,19.90\n`);
    fs.appendFileSync(path.join(folder, 'inbox/orders.csv'), lines.join(''));
  }
}

async function measure(messages) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'guanaco-bench-'));
  const tally = { received: 0, sum: 0, heap: 0 };
  function count(body) {
    for (const line of body) tally.sum += Number(line.split(',')[1]);
    tally.received += body.length;
    if (tally.received % (messages / 10) !== 0) return;
    globalThis.gc();
    tally.heap = Math.max(tally.heap, process.memoryUsage().heapUsed);
  }
  try {
    writeProject(folder, messages);
    const engine = await createEngine({ folder, beans: { count } });
    const [began, cpuBefore] = [performance.now(), process.cpuUsage()];
    await engine.start();
    await engine.idle();
    await engine.stop();
    const { user, system } = process.cpuUsage(cpuBefore);
    if (tally.received !== messages || tally.sum !== (messages * (messages - 1)) / 2) {
      throw new Error(`${tally.received} of ${messages} messages arrived, or some twice`);
    }
    const rss = process.resourceUsage().maxRSS * 1024;
    return { heap: tally.heap, rss, seconds: (performance.now() - began) / 1000, cpu: (user + system) / 1e6 };
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

/** Each size runs in a process of its own, so that its peak is its own. */
function inOwnProcess(messages) {
  const flags = ['--expose-gc', process.argv[1], '--child', String(messages)];
  const result = JSON.parse(
    execFileSync(process.execPath, flags, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }),
  );
  const megabytes = (bytes) => `${Math.round(bytes / 2 ** 20)} MB`;
  console.log(
    `${messages} messages: live heap ${megabytes(result.heap)}, peak RSS ${megabytes(result.rss)}, ` +
      `${result.seconds.toFixed(1)} s (${result.cpu.toFixed(1)} s of CPU)`,
  );
  return result;
}

if (process.argv[2] === '--child') console.log(JSON.stringify(await measure(Number(process.argv[3]))));
else {
  const messages = Number(process.argv[2] ?? 1_000_000);
  const unit = 10 * KEYS * GROUP_SIZE;
  if (!(messages > 0) || messages % unit !== 0) throw new Error(`give a multiple of ${unit} messages`);
  const [short, long] = [inOwnProcess(messages / 10), inOwnProcess(messages)];
  const ratio = (field) => (long[field] / short[field]).toFixed(2);
  console.log(
    `ten times the messages: ${ratio('heap')} times the live heap, ${ratio('rss')} times the peak RSS, ${ratio('cpu')} times the CPU`,
  );
  if (long.heap > MOST_GROWTH * short.heap) process.exitCode = 1;
}
