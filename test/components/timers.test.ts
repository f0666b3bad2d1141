import { setImmediate as nextTurn } from 'node:timers/promises';
import { VirtualTimeScheduler } from 'rxjs';
import { runCli } from '../support/cli';
import { loadError, startEngine } from '../support/engine';
import { scratch, writeFiles } from '../support/folders';

const MONDAY = Date.parse('2026-03-23T00:00:00Z');
const DAY = 86_400_000;
const route = (uri: string, steps = '') =>
  `<route id="ticks"><from uri="${uri.replaceAll('&', '&amp;')}"/><to uri="bean:fired"/>${steps}</route>`;

async function started(uri: string, steps = '') {
  const scheduler = new VirtualTimeScheduler();
  scheduler.frame = MONDAY;
  const times: number[] = [];
  const wait = (time: number) => new Promise<void>((resolve) => scheduler.schedule(() => resolve(), time));
  const beans = { fired: () => void times.push(scheduler.now() - MONDAY), wait };
  const loaded = await startEngine(route(uri, `<to uri="bean:seen"/>${steps}`), { scheduler, beans });
  async function runTo(time: number) {
    for (;;) {
      for (let turn = 0; turn < 5; turn++) await nextTurn();
      const next = scheduler.actions[0]?.delay ?? Infinity;
      if (next > MONDAY + time) break;
      scheduler.maxFrames = next;
      scheduler.flush();
    }
    scheduler.frame = MONDAY + time;
    return times;
  }
  return { ...loaded, scheduler, runTo };
}

const slowFirst =
  '<filter><simple>${exchangeProperty.CamelTimerCounter} == 1</simple><bean ref="wait" method="wait(250)"/></filter>';

test.each<[string, string, number[]]>([
  ['timer:t', '', [1000, 2000, 3000]],
  ['timer:t?delay=5&period=0', '', [5]],
  ['timer:t?delay=-1&repeatCount=3', '', [0, 0, 0]],
  ['timer:t?delay=0&period=100&repeatCount=4', slowFirst, [0, 250, 350, 450]],
  ['timer:t?delay=0&period=100&repeatCount=4&fixedRate=true', slowFirst, [0, 250, 250, 300]],
  ['timer:t?time=2026-03-23T00:00:02Z&period=1m', '', [2000]],
  ['scheduler:s?initialDelay=0&delay=1&timeUnit=SECONDS', '<bean ref="wait" method="wait(200)"/>', [0, 1200, 2400]],
  [
    'scheduler:s?initialDelay=0&backoffMultiplier=3&backoffErrorThreshold=2',
    '<throwException message="no" exceptionType="java.lang.Exception"/>',
    [0, 500, 2500, 3000],
  ],
  ['scheduler:s?scheduler=spring&scheduler.cron=1+0+0+?+*+1&scheduler.timeZone=UTC', '', [1000]],
  ['scheduler:s?scheduler=quartz&scheduler.cron=1+0+0+?+*+2&scheduler.timeZone=UTC', '', [1000]],
  ['scheduler:s?scheduler=spring&scheduler.cron=0/2+*+*+*+*+?', '', [2000]],
  ['quartz2://g/n?trigger.repeatInterval=100&trigger.repeatCount=2', '', [500, 600, 700]],
  ['cron:c?schedule=1/2+*+*+*+*+?', '', [1000, 3000]],
])('%s', async (uri, steps, expected) => {
  expect(await (await started(uri, steps)).runTo(3000)).toEqual(expected);
});

test.each([
  ['quartz:q?cron=0+30+6+?+*+1,7&trigger.timeZone=Europe/Berlin', ['03-28T05:30', '03-29T04:30']],
  ['quartz:q?cron=0+0+0+?+*+6L+2026&trigger.timeZone=GMT-3', ['03-27T03:00']],
  ['quartz:q?cron=0+0+0+L+*+?&trigger.timeZone=UTC', ['03-31T00:00']],
  ['quartz:q?cron=0+0+0+28W+*+?&trigger.timeZone=UTC', ['03-27T00:00']],
  ['quartz:q?cron=0+0+23-0+?+*+SUN&trigger.timeZone=UTC', ['03-29T00:00', '03-29T23:00']],
  [
    'quartz:q?cron=0+0+1+?+*+SAT-MON&trigger.timeZone=UTC',
    ['03-23T01:00', '03-28T01:00', '03-29T01:00', '03-30T01:00'],
  ],
  ['cron:c?schedule=0+0+9+?+*+2&timeZone=UTC', ['03-23T09:00', '03-30T09:00']],
  ['cron:c?schedule=0+9+*+*+1&timeZone=UTC', ['03-23T09:00', '03-30T09:00']],
])('%s', async (uri, expected) => {
  const times = await (await started(uri)).runTo(9 * DAY - 1);
  expect(times.map((time) => new Date(MONDAY + time).toISOString().slice(5, 16))).toEqual(expected);
});

test('a timer describes its firing, makes up for no pause, and leaves no timer after a stop', async () => {
  const { engine, runTo, seen, scheduler } = await started('timer:tick?fixedRate=true');
  await runTo(1500);
  engine.pauseRoute('ticks');
  await runTo(5500);
  await engine.resumeRoute('ticks');
  expect(await runTo(6500)).toEqual([1000, 5500, 6500]);
  expect(seen[1]).toMatchObject({ body: null, properties: { CamelTimerCounter: 2, CamelTimerName: 'tick' } });
  await engine.stop();
  expect(scheduler.actions).toEqual([]);
});

test.each([
  ['quartz:q?cron=0+61+*+*+*+?', 'is not valid'],
  ['cron:c?schedule=daily', 'needs the fields'],
  ['cron:c?schedule=0+0+0+30+2+?', 'never comes'],
  ['quartz:q?trigger.repeatIntervall=5', 'did you mean trigger.repeatInterval?'],
  ['timer:t?time=2026-02-30 00:00:00', 'is not a date'],
])('%s is refused', async (uri, advice) => {
  expect(await loadError(route(uri), { beans: { fired: () => undefined } })).toContain(advice);
});

test('under --once a counted source runs to its end, and an endless one fires once', async () => {
  const folder = scratch();
  const printing = (uri: string, word: string) =>
    `<route><from uri="${uri}"/><setBody><constant>${word}</constant></setBody><to uri="stream:out"/></route>`;
  writeFiles(folder, {
    'routes/main.xml': `<routes>${printing('timer:a?delay=0&amp;period=20&amp;repeatCount=3', 'counted')}${printing('timer:b?delay=1h', 'endless')}${printing('cron:c?schedule=0+0+0+1+1+?', 'yearly')}</routes>`,
  });
  const { code, stdout } = await runCli(folder, ['run', '--once']);
  expect([code, stdout.match(/^[a-z]+$/gm)?.sort()]).toEqual([
    0,
    ['counted', 'counted', 'counted', 'endless', 'yearly'],
  ]);
});
