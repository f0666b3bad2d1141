// `npm run bench [-- NAME...]`: runs the benchmarks one after the other. Each prints ratios taken in its own run.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const ALL = 'throughput ledger workers xslt xslt-scaling dao sql csv flat-memory expressions'.split(' ');
const wanted = process.argv.length > 2 ? process.argv.slice(2) : ALL;

for (const name of wanted) {
  if (!ALL.includes(name)) throw new Error(`there is no benchmark ${name}; there are: ${ALL.join(', ')}`);
  console.log(`\n== ${name} ==`);
  const { status } = spawnSync(process.execPath, [fileURLToPath(new URL(`${name}.mjs`, import.meta.url))], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
