import type { TestDatabase } from '../../support/databases';
import { startEngine } from '../../support/engine';
import { readFiles } from '../../support/folders';
import { until } from '../../support/wait';

const KEY = {
  sqlite: 'integer primary key',
  postgres: 'serial primary key',
  mariadb: 'int primary key auto_increment',
};
const FAST = 'initialDelay=0&amp;delay=10';
const MARK = "onConsume=update orders set state = 'done' where id = :#id and state = 'new'";

export const withDataSource = (url: string, routes: string, beans = '') => `<beans>
  <bean id="shop" class="org.springframework.jdbc.datasource.DriverManagerDataSource"><property name="url" value="${url}"/></bean>
  ${beans}<camelContext>${routes}</camelContext></beans>`;

/** `sql:` and `jdbc:`: what they must do on every database. */
export function endpointSuite(fresh: () => Promise<TestDatabase>) {
  async function shop(routes = '<route><from uri="direct:unused"/><stop/></route>', options = {}) {
    const server = await fresh();
    await server.query(`create table orders (id ${KEY[server.kind]}, firm varchar(60) unique, state varchar(10))`);
    await server.query('create table ledger (firm varchar(60))');
    await server.query("insert into orders (firm, state) values ('Acme', 'new'), ('Brix', 'new'), ('Corvo', 'new')");
    const column = async (sql: string) => (await server.query(sql)).map((row) => Object.values(row)[0]);
    return { server, column, ...(await startEngine(withDataSource(server.url, routes), options)) };
  }
  const route = (steps: string, from = 'direct:in') =>
    `<route><from uri="${from}"/>${steps}<to uri="bean:seen"/></route>`;

  test('parameters come from the body, headers, variables and expressions', async () => {
    const { engine, seen } = await shop(
      route(`
      <setVariable name="third"><constant>Corvo</constant></setVariable>
      <to uri="sql:select id from orders where firm in (:#first, :#second, :#third, :#\${header.second.toUpperCase()}) order by id"/>`),
    );
    expect(await engine.request('direct:in', { FIRST: 'Acme' }, { first: 'nobody', second: 'Brix' })).toEqual([
      { id: 1 },
      { id: 2 },
      { id: 3 },
    ]);
    expect(seen[0].headers.CamelSqlRowCount).toBe(3);
    await expect(engine.request('direct:in', {})).rejects.toThrow('the SQL parameter first has no value');
  });

  test('positional parameters come from a list or from text', async () => {
    const { engine } = await shop();
    const uri = 'sql:insert into orders (firm, state) values (#, #)';
    await engine.send(uri, ["O'Dell", null]);
    expect(await engine.request(uri, '"Eck, Sons", new\n')).toBe('"Eck, Sons", new\n');
    expect(await engine.request('sql:select firm, state from orders where id > # order by id', 3)).toEqual([
      { firm: "O'Dell", state: null },
      { firm: 'Eck, Sons', state: 'new' },
    ]);
    await expect(engine.send(uri, ['alone'])).rejects.toThrow('2 parameters, but the message gives 1');
  });

  test('lists expand', async () => {
    const { engine } = await shop();
    const count = (ids: unknown) =>
      engine.request('sql:select count(*) from orders where id in (:#in:ids)?outputType=SelectOne', null, { ids });
    expect([await count([1, 3]), await count('1, 2,3'), await count([]), await count(2)]).toEqual([2, 3, 0, 1]);
  });

  test('SelectOne gives a value, a row or null, and refuses more', async () => {
    const { engine } = await shop();
    const one = (sql: string) => engine.request(`sql:${sql}?outputType=SelectOne`, 'body');
    expect(await one('select id, firm from orders where id = 2')).toEqual({ id: 2, firm: 'Brix' });
    expect(await one('select firm from orders where id = 9')).toBeNull();
    await expect(one('select firm from orders')).rejects.toThrow('gave 3 rows');
  });

  test('a StreamList can be split while its transaction writes; column names ignore case', async () => {
    const { engine, column } = await shop(
      route(`<transacted/><to uri="sql:select firm from orders order by id?outputType=StreamList"/>
      <split streaming="true"><simple>\${body}</simple><to uri="sql:insert into ledger values (:#\${body[FIRM]})"/></split>`),
    );
    await engine.send('direct:in');
    expect(await column('select firm from ledger order by firm')).toEqual(['Acme', 'Brix', 'Corvo']);
  });

  test('generated keys and update counts', async () => {
    const { engine, seen } = await shop(route('<to uri="sql:insert into orders (firm) values (#)"/>'));
    await engine.send('direct:in', 'Dune', { CamelSqlRetrieveGeneratedKeys: true, CamelSqlGeneratedColumns: ['ID'] });
    expect(seen[0].body).toBe('Dune');
    expect(seen[0].headers).toMatchObject({ CamelSqlUpdateCount: 1, CamelSqlGeneratedKeysRowCount: 1 });
    expect(Object.values(seen[0].headers.CamelSqlGeneratedKeyRows[0])).toEqual([4]);
  });

  test('a batch is all or nothing, and names the record at fault', async () => {
    const { engine, seen, column } = await shop(
      route('<to uri="sql:insert into orders (firm) values (:#firm)?batch=true"/>'),
    );
    const firms = Array.from({ length: 1200 }, (_, index) => ({ firm: `Firm ${index}` }));
    await expect(engine.send('direct:in', [...firms, { firm: 'Acme' }])).rejects.toThrow('record 1201 was refused');
    expect((await column('select id from orders')).length).toBe(3);
    await engine.send('direct:in', firms);
    expect(seen[0].headers.CamelSqlUpdateCount).toBe(1200);
  });

  test('toD binds what it would have spliced', async () => {
    const { engine } = await shop(
      route(
        `<toD uri="sql:select firm from orders where firm like '\${body}%' or id in (\${header.ids}) or id = \${header.id} order by id limit \${header.most}"/>`,
      ),
    );
    const ask = (body: string) => engine.request('direct:in', body, { ids: '2,9', id: '3', most: '2' });
    expect(await ask('Ac')).toEqual([{ firm: 'Acme' }, { firm: 'Brix' }]);
    expect(await ask("' or '1' like '1")).toEqual([{ firm: 'Brix' }, { firm: 'Corvo' }]);
  });

  test('rows and files of a transacted route commit or roll back together', async () => {
    const { engine, column, folder } = await shop(
      route(`<transacted/><to uri="sql:insert into ledger values (#)"/>
      <to uri="file:out?fileName=\${body}.txt"/><to uri="sql:insert into orders (firm) values (#)"/>`),
    );
    await engine.send('direct:in', 'Dune');
    await expect(engine.send('direct:in', 'Acme')).rejects.toThrow(/refused by the database/);
    expect(await column('select firm from ledger')).toEqual(['Dune']);
    await engine.stop();
    expect(readFiles(folder, 'out')).toEqual({ 'Dune.txt': 'Dune' });
  });

  test('jdbc: runs the body, with headers as parameters', async () => {
    const { engine, seen } = await shop(route('<to uri="jdbc:shop?useHeadersAsParameters=true&amp;readSize=1"/>'));
    await engine.send('direct:in', 'select firm from orders where id > :?least order by id', { least: 1 });
    await engine.send('direct:in', "update orders set state = '${body} #'");
    expect(seen[0]).toMatchObject({
      body: [{ firm: 'Brix' }],
      headers: { CamelJdbcRowCount: 1, CamelJdbcColumnNames: ['firm'] },
    });
    expect(seen[1].headers.CamelJdbcUpdateCount).toBe(3);
  });

  test('the consumer marks handled and failed rows, from the row as it was read', async () => {
    const check = (firm: string) => {
      if (firm === 'Brix') throw new Error('no credit');
    };
    const from = `sql:select id, firm from orders where state = 'new' order by id?${FAST}&amp;${MARK}&amp;onConsumeFailed=update orders set state = 'failed' where id = :#id&amp;onConsumeBatchComplete=insert into ledger values ('batch')`;
    const { column, bodies } = await shop(
      route('<setBody><simple>${body[firm]}</simple></setBody><bean ref="check"/>', from),
      { beans: { check } },
    );
    await until(async () => (await column('select firm from ledger')).length > 0);
    expect(await column('select state from orders order by id')).toEqual(['done', 'failed', 'done']);
    expect(bodies).toEqual(['Acme', 'Corvo']);
  });

  test('two nodes that poll one table book each row once', async () => {
    const routes = route(
      '<transacted/><to uri="sql:insert into ledger values (:#firm)"/>',
      `sql:select id, firm from orders where state = 'new' order by id?${FAST}&amp;${MARK}`,
    );
    const { server, column, engine } = await shop(routes);
    const other = await startEngine(withDataSource(server.url, routes));
    await server.query(
      `insert into orders (firm, state) values ${Array.from({ length: 40 }, (_, index) => `('Firm ${index}', 'new')`).join()}`,
    );
    await until(async () => (await column("select id from orders where state = 'new'")).length === 0);
    await Promise.all([engine.stop(), other.engine.stop()]);
    expect(await column('select firm from ledger order by firm')).toEqual(
      await column('select firm from orders order by firm'),
    );
  });
}
