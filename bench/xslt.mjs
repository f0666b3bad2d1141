// Warm XSLT time from bytes to bytes, beside the JDK's. Needs `java`.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { compileXslt } from '../dist/xslt.js';
import { everyday, folder, season, writeSheet } from './xslt-cases.mjs';

/** Milliseconds from bytes to bytes, in the best of eight rounds of 150 ms. The JDK is timed in the same way. */
async function time(sheet, input) {
  let best = Infinity;
  for (let round = 0; round < 8; round++) {
    const began = performance.now();
    let runs = 0;
    do {
      await sheet.transform(input);
      runs++;
    } while (performance.now() - began < 150);
    best = Math.min(best, (performance.now() - began) / runs);
  }
  return best;
}

const cases = [10, 1000, 20_000].flatMap((matches) => {
  const source = path.join(folder, `${matches}.xml`);
  fs.writeFileSync(source, season(matches));
  return Object.entries(everyday).map(([name, declarations]) => ({
    name,
    source,
    sheet: writeSheet(name, declarations),
  }));
});
const timer = fileURLToPath(new URL('JdkXslt.java', import.meta.url));
const files = cases.flatMap(({ sheet, source }) => [sheet, source]);
const jdk = execFileSync('java', ['-Xss16m', timer, folder, ...files], { encoding: 'utf8' })
  .trim()
  .split('\n')
  .map(Number);

const ratios = new Map();
for (const [index, { name, sheet, source }] of cases.entries()) {
  const [stylesheet, input] = [await compileXslt(sheet), fs.readFileSync(source)];
  if (!(await stylesheet.transform(input)).equals(fs.readFileSync(path.join(folder, String(index))))) {
    throw new Error(`${name}: the JDK gives other bytes`);
  }
  const ms = await time(stylesheet, input);
  const size = `${Math.round(input.length / 1000)} KB`;
  ratios.set(size, [...(ratios.get(size) ?? []), ms / jdk[index]]);
  console.log(`${`${name}, ${size}`.padEnd(20)} ${ms.toFixed(3)} ms, ${(ms / jdk[index]).toFixed(2)} x the JDK`);
}
const mean = (values) => values.reduce((product, value) => product * value) ** (1 / values.length);
const means = [...ratios].map(([size, values]) => `${mean(values).toFixed(2)} at ${size}`);
console.log(`XSLT's time over the JDK's (geometric means): ${means.join(', ')}`);
