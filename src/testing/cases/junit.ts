import type { CaseResult } from './runner';

function escaped(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd').replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The results in the XML format that CI servers read. */
export function junitReport(results: readonly CaseResult[]): string {
  const failures = results.filter(({ faults }) => faults.length > 0).length;
  const cases = results.map(({ name, faults, seconds }) => {
    const failure =
      faults.length === 0
        ? ''
        : `<failure message="${escaped(faults[0].split('\n')[0])}">${escaped(faults.join('\n'))}</failure>`;
    return `    <testcase classname="guanaco" name="${escaped(name)}" time="${seconds.toFixed(3)}">${failure}</testcase>\n`;
  });
  const suite = `  <testsuite name="guanaco" tests="${results.length}" failures="${failures}">\n${cases.join('')}  </testsuite>`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites>\n${suite}\n</testsuites>\n`;
}
