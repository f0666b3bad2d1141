import fs from 'node:fs';
import type { TestDatabase } from '../support/databases';
import { startEngine } from '../support/engine';
import { listFiles } from '../support/folders';

export const NAMES = Array.from({ length: 60 }, (_, index) => `n${String(index).padStart(2, '0')}`);
export const BAD = ['n15', 'n30', 'n45'];
export const GOOD = NAMES.filter((name) => !BAD.includes(name));

/** Each bad input repeats a unique name of the input before it. */
export const withRepeats = (file: string) => (BAD.includes(file) ? NAMES[NAMES.indexOf(file) - 1] : file);

/** Books a backlog of files with two rows each. `nameIn` gives the first row's name, and `meanwhile` runs for each file. */
export async function bookBacklog(
  database: TestDatabase,
  {
    nameIn = (file: string) => file,
    meanwhile = (() => {}) as (file: string, folder: string) => void,
    schemaUpdate = 'update',
  } = {},
) {
  const order = (file: string) => `<all><entry name="${nameIn(file)}"/><entry name="${file}b"/></all>`;
  let folder = '';
  const started = await startEngine(
    `<route><from uri="file:in?quietTime=0&amp;delay=20&amp;sortBy=file:name"/><transacted/><process ref="step"/>
      <to id="store" uri="dao:Entry"/><to uri="file:out"/></route>`,
    {
      files: {
        'dao-config.yaml': `url: ${database.url}\nschemaUpdate: ${schemaUpdate}
entities: { Entry: { name: { type: string, unique: true } } }`,
        ...Object.fromEntries(NAMES.map((name) => [`in/${name}`, order(name)])),
      },
      beans: {
        step: ({ headers }: { headers: Map<string, string> }) => {
          const file = headers.get('CamelFileName')!;
          folder ||= headers.get('CamelFileAbsolutePath')!.slice(0, -`/in/${file}`.length);
          meanwhile(file, folder);
        },
      },
    },
  );
  await started.engine.idle();
  const rows = (await database.query('select name from entry order by id')).map(({ name }) => name);
  const groupsUndone = started.logs.filter(({ message }) => message.includes('could not commit together')).length;
  return { ...started, rows, groupsUndone };
}

export const rowsOf = (names: string[]) => names.flatMap((name) => [name, `${name}b`]);

/** Inputs that share a commit must end as they would have alone. */
export function commitGroupContract(fresh: () => Promise<TestDatabase>) {
  test('rows keep the order of their inputs', async () => {
    const { rows, folder, groupsUndone } = await bookBacklog(await fresh());
    expect([rows, listFiles(folder, 'out'), groupsUndone]).toEqual([rowsOf(NAMES), NAMES, 0]);
  });

  test('a row that is refused fails its own input, at its own step, and no other', async () => {
    const { rows, folder, engine, groupsUndone } = await bookBacklog(await fresh(), { nameIn: withRepeats });
    expect([rows, listFiles(folder, 'out'), listFiles(folder, 'in/.error')]).toEqual([rowsOf(GOOD), GOOD, BAD]);
    expect(await engine.failed.list()).toMatchObject(BAD.map(() => ({ step: { id: 'store' } })));
    expect(groupsUndone).toBeGreaterThan(0);
  });

  test('an input that is taken away before the commit leaves no trace, and the others commit', async () => {
    const meanwhile = (file: string, folder: string) =>
      void (BAD.includes(file) && fs.unlinkSync(`${folder}/in/${file}`));
    const { rows, folder, engine, groupsUndone } = await bookBacklog(await fresh(), { meanwhile });
    expect([rows, listFiles(folder, 'out'), await engine.failed.list()]).toEqual([rowsOf(GOOD), GOOD, []]);
    expect(groupsUndone).toBeGreaterThan(0);
  });
}
