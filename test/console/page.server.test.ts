import fs from 'node:fs';
import path from 'node:path';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';
import { listFiles, readFiles, writeFiles } from '../support/folders';
import { until } from '../support/wait';
import { served } from './served';

const PROJECT = {
  'routes/orders.yaml': `
- route:
    id: orders
    from:
      uri: file:inbox?quietTime=100&delay=50&includeExt=xml
      steps:
        - bean: dtdTransformer
        - to: xslt:total.xsl
        - to: file:outbox
- route:
    id: other
    from: { uri: 'direct:other', steps: [log: unused] }`,
  'total.xsl': `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
    <xsl:output method="text"/>
    <xsl:template match="order"><xsl:value-of select="concat(@total, ' ', @currency)"/></xsl:template>
  </xsl:stylesheet>`,
  'dtd/other.dtd': '<!ELEMENT other ANY>',
};
const ORDER =
  '<!DOCTYPE order SYSTEM "order.dtd"><order total="12"><b>bold</b><img src="x" onerror="alert(1)"/></order>';

let browser: Browser;
beforeAll(async () => {
  const executablePath = (process.env.PATH ?? '')
    .split(path.delimiter)
    .map((folder) => path.join(folder, 'chromium'))
    .find(fs.existsSync);
  if (!executablePath) throw new Error('this test needs chromium on the PATH');
  const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
  browser = await chromium.launch({ executablePath, args });
});
afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
afterAll(() => browser?.close());

/** `faults` collects script errors, refusals by the page's policy, and requests to any other server. */
async function open(url: string, options: Parameters<Browser['newPage']>[0] = {}) {
  const page = await browser.newPage(options);
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (line) => /Content.Security.Policy|Trusted/i.test(line.text()) && faults.push(line.text()));
  page.on('request', (request) => request.url().startsWith(url) || faults.push(request.url()));
  await page.goto(url);
  return { page, faults };
}

const region = (page: Page, name: string) => page.getByRole('region', { name });
const hasFocus = (element: Locator) => element.evaluate((node) => node === document.activeElement);

async function tabTo(page: Page, element: Locator) {
  await element.waitFor();
  for (let presses = 0; !(await hasFocus(element)); presses++) {
    if (presses > 30) throw new Error(`the keyboard does not reach ${element}`);
    await page.keyboard.press('Tab');
  }
}

test('a bad file is found on the page, and delivered by a retry once its cause is mended', async () => {
  const { url, cwd } = await served(PROJECT);
  const { page, faults } = await open(url);
  const failed = region(page, 'Failed messages');
  await failed.getByText('No failed message is on record.').waitFor();

  writeFiles(cwd, { 'inbox/<i>order.xml': ORDER });
  const row = failed.getByRole('listitem').filter({ hasText: 'inbox/<i>order.xml' });
  expect(await row.locator('.cause').textContent()).toMatch(/order\.dtd/);
  await row.getByText('Content').click();
  await row.locator('pre').waitFor();
  expect(await row.locator('pre').textContent()).toBe(ORDER);
  expect(await row.locator('b, i, img').count()).toBe(0);
  await page.locator('.step', { hasText: 'dtdTransformer' }).getByText('1 failed').waitFor();

  writeFiles(cwd, { 'dtd/order.dtd': '<!ELEMENT order ANY><!ATTLIST order currency CDATA "EUR">' });
  await row.getByRole('button', { name: 'Retry' }).click();
  await failed.getByText('No failed message is on record.').waitFor();
  await region(page, 'Routes').getByText('1 completed').waitFor();
  await page
    .locator('.step', { hasText: 'file:outbox' })
    .getByText(/^1 · .* m?s$/)
    .waitFor();
  await page.locator('#chart-completed[d^="M"]').waitFor();
  expect(readFiles(cwd, 'outbox')).toEqual({ '<i>order.xml': '12 EUR' });
  expect(listFiles(cwd, 'inbox/.error')).toEqual([]);
  expect(faults).toEqual([]);
});

test('all of it works by keyboard, and a refresh keeps the focus and the selection', async () => {
  const { url, cwd, child } = await served({ ...PROJECT, 'inbox/a.xml': '<cut' }, { GUANACO_TOKEN: 'sesame' });
  const { page, faults } = await open(url);
  const button = (name: string) => page.getByRole('button', { name });
  for (const [token, answer] of [
    ['wrong', 'does not accept that token'],
    ['sesame', 'Steps of orders'],
  ]) {
    await tabTo(page, page.getByLabel('GUANACO_TOKEN'));
    await page.keyboard.type(`${token}\n`);
    await page.getByText(answer).waitFor();
  }

  await button('Retry inbox/a.xml').waitFor();
  await tabTo(page, button('Pause orders'));
  await page.keyboard.press('Enter');
  await button('Resume orders').waitFor();
  await page.locator('.cause').evaluate((cause) => getSelection()!.selectAllChildren(cause));
  writeFiles(cwd, { 'inbox/b.xml': '<cut', 'inbox/notes.txt': '' });
  await region(page, 'Waiting').getByText('excluded by includeExt=xml').waitFor();
  expect(await hasFocus(button('Resume orders'))).toBe(true);
  await page.keyboard.press('Enter');
  await button('Retry inbox/b.xml').waitFor();
  expect(await page.evaluate(() => String(getSelection()))).toContain('inbox/a.xml');

  await tabTo(page, button('other direct:other'));
  await page.keyboard.press('Space');
  await page.getByText('Steps of other').waitFor();

  await tabTo(page, button('Discard inbox/a.xml'));
  await page.keyboard.press('Enter');
  await page.keyboard.press('Escape');
  await until(async () => (await button('Discard inbox/a.xml').getAttribute('aria-disabled')) === null);
  await page.keyboard.press('Enter');
  await tabTo(page, button('Discard it'));
  await page.keyboard.press('Enter');
  await button('Discard inbox/a.xml').waitFor({ state: 'detached' });
  expect(await hasFocus(page.getByRole('heading', { name: 'Failed messages' }))).toBe(true);

  child.kill('SIGTERM');
  await page.getByText('The engine does not answer').waitFor();
  expect(faults).toEqual([]);
});

test("it follows the system's colours, and fits a phone", async () => {
  const { url } = await served({ ...PROJECT, [`inbox/${'long'.repeat(40)}.xml`]: '<cut' });
  const { page } = await open(url, { viewport: { width: 340, height: 700 } });
  await page.getByRole('button', { name: 'Retry' }).waitFor();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
  const brightness = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
  expect(await brightness()).toBeGreaterThan(200);
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await brightness()).toBeLessThan(50);
});
