// How XSLT time grows with ten times the input. Linear work gives about 10, somewhat more once the tree outgrows
// the processor's caches; quadratic work gives 100.
import { compileXslt } from '../dist/xslt.js';
import { everyday, season, time, traps, writeSheet } from './xslt-cases.mjs';

const [small, large] = [season(2000), season(20_000)];
let worst = 0;
for (const [name, declarations] of Object.entries({ ...everyday, ...traps })) {
  const sheet = await compileXslt(writeSheet(name, declarations));
  const [before, after] = [await time(sheet, small), await time(sheet, large)];
  worst = Math.max(worst, after / before);
  console.log(`${name.padEnd(24)} ${before.toFixed(1)} ms, ${after.toFixed(1)} ms: ${(after / before).toFixed(1)} x`);
}
console.log(`ten times the input takes at most ${worst.toFixed(1)} x the time`);
