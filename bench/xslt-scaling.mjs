// How XSLT's processor time grows with ten times the input. Linear work gives about 10, quadratic work 100.
// Both sizes outgrow V8's young generation. Below that, at about 1 MB of XML, each node costs several times less.
import { compileXslt } from '../dist/xslt.js';
import { everyday, season, traps, writeSheet } from './xslt-cases.mjs';

async function processorTime(sheet, input, runs) {
  const began = process.cpuUsage();
  for (let run = 0; run < runs; run++) await sheet.transform(input);
  const { user, system } = process.cpuUsage(began);
  return (user + system) / 1000 / runs;
}

const [small, large] = [season(15_000), season(150_000)];
let worst = 0;
for (const [name, declarations] of Object.entries({
  sorting: everyday.sorting,
  grouping: everyday.grouping,
  ...traps,
})) {
  const sheet = await compileXslt(writeSheet(name, declarations));
  const [before, after] = [await processorTime(sheet, small, 5), await processorTime(sheet, large, 1)];
  worst = Math.max(worst, after / before);
  console.log(`${name.padEnd(24)} ${before.toFixed(0)} ms, ${after.toFixed(0)} ms: ${(after / before).toFixed(1)} x`);
}
console.log(`ten times the input takes at most ${worst.toFixed(1)} x the time`);
