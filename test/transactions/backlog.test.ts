import fs from 'node:fs';
import { startEngine } from '../support/engine';
import { listFiles, readFiles } from '../support/folders';
import { until } from '../support/wait';

const NAMES = Array.from({ length: 900 }, (_, index) => String(index).padStart(3, '0'));
const inbox = Object.fromEntries(NAMES.map((name) => [`in/${name}`, name]));
const route = (steps: string, from = '') =>
  `<route><from uri="file:in?quietTime=0&amp;sortBy=file:name${from}"/><transacted/>${steps}</route>`;

test('the changes of a long backlog to one file take effect in order', async () => {
  const steps = `<to uri="file:out?fileName=last"/><to uri="file:out?fileName=all&amp;fileExist=Append"/>`;
  const { engine, folder } = await startEngine(route(steps), { files: inbox });
  await engine.idle();
  expect(readFiles(folder, 'out')).toEqual({ all: NAMES.join(''), last: NAMES.at(-1) });
  expect(listFiles(folder, 'in')).toEqual(NAMES.map((name) => `.camel/${name}`));
});

test('a move that is refused in a long backlog holds up its own input alone, and is made when it can be', async () => {
  const { engine, folder, events } = await startEngine(
    route('<to uri="file:out"/>', '&amp;move=../done/${file:name}/order'),
    { files: { ...inbox, 'done/850': 'a file in the way' } },
  );
  await until(() => events.filter(({ type }) => type === 'message.completed').length === NAMES.length - 1);
  expect([listFiles(folder, 'in'), listFiles(folder, 'out')]).toEqual([['850'], NAMES]);
  fs.unlinkSync(`${folder}/done/850`);
  await engine.idle();
  expect([listFiles(folder, 'in'), listFiles(folder, 'done')]).toEqual([[], NAMES.map((name) => `${name}/order`)]);
});
