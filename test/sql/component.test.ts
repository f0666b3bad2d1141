import { runCli } from '../support/cli';
import { freshSqlite } from '../support/databases';
import { loadEngine, loadError, startEngine } from '../support/engine';
import { listFiles, readFiles, scratch } from '../support/folders';
import { until } from '../support/wait';
import { withDataSource } from './suites/endpoints';

const route = (steps: string, from = 'direct:in') => `<route><from uri="${from}"/>${steps}</route>`;

async function withShirts() {
  const server = await freshSqlite();
  await server.query('create table shirts (shirt_no int, sold int)');
  await server.query('insert into shirts values (1, 0), (2, 0), (3, 0)');
  return server;
}

test('a map or list that is bound to one parameter is stored as JSON', async () => {
  const { engine } = await startEngine(
    route('<to uri="sql:select :#payload?outputType=SelectOne&amp;dataSource=#shop"/>'),
    { beans: { shop: { url: (await freshSqlite()).url } } },
  );
  const bound = (payload) => engine.request('direct:in', { payload });
  expect(await bound({ note: 'a, b=c', id: 9007199254740993n })).toBe('{"note":"a, b=c","id":9007199254740993}');
  expect(await bound(['a, b', 'c'])).toBe('["a, b","c"]');
});

describe('where the statements go', () => {
  test('to the default master, whose transaction they share with dao:', async () => {
    const steps = `<split><simple>\${body}</simple><to uri="dao:Shirt"/></split><to uri="sql:select count(*) from shirt?outputType=SelectOne"/>`;
    const { engine } = await startEngine(route(steps), {
      files: { 'dao-config.yaml': 'entities:\n  Shirt: { number: int }' },
    });
    expect(await engine.request('direct:in', [{ number: 1 }, { number: 2 }])).toBe(2);
  });

  test("to a host's data source, or to Spring Boot's", async () => {
    const { url } = await withShirts();
    const count = 'sql:select count(*) from shirts?outputType=SelectOne';
    const host = await startEngine(route(`<to uri="${count}&amp;dataSource=#shop"/>`), { beans: { shop: { url } } });
    const boot = await startEngine(route(`<to uri="${count}"/>`), { properties: { 'spring.datasource.url': url } });
    expect([await host.engine.request('direct:in'), await boot.engine.request('direct:in')]).toEqual([3, 3]);
  });

  test("through a component bean to a Hikari pool; a bean's own queries join the transaction", async () => {
    const server = await withShirts();
    const beans = `<bean id="config" class="com.zaxxer.hikari.HikariConfig"><property name="jdbcUrl" value="${server.url}"/><property name="maximumPoolSize" value="3"/></bean>
      <bean id="pool" class="com.zaxxer.hikari.HikariDataSource" destroy-method="close"><constructor-arg ref="config"/></bean>
      <bean id="stock" class="org.apache.camel.component.sql.SqlComponent"><property name="dataSource" ref="pool"/></bean>
      <bean id="till" class="Till"><property name="pool" ref="pool"/></bean>`;
    const till =
      "export default class Till { async check() { const { rows } = await this.pool.query('select sold from shirts where shirt_no = ?', [1]); throw new Error(`sold ${rows[0].sold}`); } }";
    const routes = route('<transacted/><to uri="stock:update shirts set sold = 4"/><bean ref="till"/>');
    const { engine } = await startEngine(withDataSource('sqlite::memory:', routes, beans), {
      files: { 'beans/Till.js': till },
    });
    await expect(engine.send('direct:in')).rejects.toThrow('sold 4');
    expect(await server.query('select distinct sold from shirts')).toEqual([{ sold: 0 }]);
  });

  test('loading touches no database', async () => {
    const { folder } = await loadEngine(route('<to uri="sql:select 1"/>'));
    expect(listFiles(folder)).toEqual(['routes/main.xml']);
  });

  test.each([
    [
      withDataSource(
        'sqlite:a.db',
        route('<to uri="sql:select 1"/>'),
        '<bean id="other" class="BasicDataSource"><property name="url" value="sqlite:b.db"/></bean>',
      ),
      'several data sources',
    ],
    [withDataSource('jdbc:oracle:thin:@db', route('<to uri="sql:select 1"/>')), 'no driver for oracle'],
    [route('<to uri="sql:select 1?dataSource=#seen"/>'), 'is no data source'],
    [route('<toD uri="sql:select * from ${header.table}"/>'), '${header.table} would be spliced'],
    [route('<toD uri="sql:select :#${body}?outputHeader=${header.name}"/>'), 'the option outputHeader must be fixed'],
    [route('<to uri="sql:select :#${bdy}"/>'), 'bdy'],
  ])('refuses at load: %#', async (routes, message) => {
    expect(await loadError(routes)).toContain(message);
  });
});

describe('the producer', () => {
  const start = async (steps: string, options = {}) =>
    startEngine(withDataSource((await withShirts()).url, route(`${steps}<to uri="bean:seen"/>`)), options);

  test('reads its query from a file, and leaves the body alone with outputHeader or noop', async () => {
    const files = {
      'sold.sql': "\ufeff-- the shirt's number is #\r\nselect sold\r\nfrom shirts where shirt_no = :#number;\r\n",
    };
    const { engine, seen } = await start(
      '<to uri="sql:classpath:sold.sql?outputHeader=sales"/><to uri="sql:select 1?noop=true"/>',
      { files },
    );
    await engine.send('direct:in', { number: 2 });
    expect(seen[0]).toMatchObject({ body: { number: 2 }, headers: { sales: [{ sold: 0 }] } });
  });

  test('takes its query from a header or the body, and evaluates nothing in it', async () => {
    const { engine } = await start('');
    const headers = { CamelSqlQuery: "select '${header.secret}' || :#suffix", secret: 'hidden', suffix: '!' };
    expect(await engine.request('sql:select 1?outputType=SelectOne', null, headers)).toBe('${header.secret}!');
    expect(await engine.request('sql:select 1?outputType=SelectOne&allowQueryFromHeader=false', null, headers)).toBe(1);
    expect(
      await engine.request('sql:query?useMessageBodyForSql=true&outputType=SelectOne', 'select :?a + 1', {
        CamelSqlParameters: { a: 2 },
      }),
    ).toBe(3);
  });

  test('makes instances of outputClass', async () => {
    const files = { 'beans/Shirt.js': 'export default class Shirt { label() { return `no. ${this.shirtNo}`; } }' };
    const { engine } = await start('<to uri="sql:select * from shirts?outputClass=shop.Shirt"/>', { files });
    expect((await engine.request('direct:in')).map((shirt) => shirt.label())).toEqual(['no. 1', 'no. 2', 'no. 3']);
  });

  test.each(['java.sql.SQLException', 'org.springframework.dao.DataAccessException'])('fails as %s', async (name) => {
    const { engine } = await start(
      `<doTry><to uri="sql:select nothing from shirts"/><doCatch><exception>${name}</exception><setBody><constant>caught</constant></setBody></doCatch></doTry>`,
    );
    expect(await engine.request('direct:in')).toBe('caught');
  });
});

describe('the consumer', () => {
  const unsold = 'sql:select shirt_no from shirts where sold = 0 order by 1';
  const sell = 'onConsume=update shirts set sold = 1 where shirt_no = :#shirt_no';

  test('passes over a row that fails and cannot be marked, and goes on with the others', async () => {
    const server = await withShirts();
    const tried: number[] = [];
    const check = ({ shirt_no }: { shirt_no: number }) => {
      if (tried.push(shirt_no) && shirt_no === 2) throw new Error('torn');
    };
    await startEngine(
      withDataSource(server.url, route('<bean ref="check"/>', `${unsold}?initialDelay=0&amp;delay=5&amp;${sell}`)),
      { beans: { check } },
    );
    await until(() => tried.includes(3));
    await server.query('insert into shirts values (4, 0)');
    await until(() => tried.includes(4));
    expect(tried).toEqual([1, 2, 3, 4]);
  });

  test('with useIterator=false gives the list, and marks each of its rows', async () => {
    const server = await withShirts();
    const from = `${unsold}?initialDelay=0&amp;delay=5&amp;useIterator=false&amp;routeEmptyResultSet=true&amp;${sell}`;
    const { bodies } = await startEngine(withDataSource(server.url, route('<to uri="bean:seen"/>', from)));
    await until(() => bodies.length > 1);
    expect(bodies.slice(0, 2)).toEqual([[{ shirt_no: 1 }, { shirt_no: 2 }, { shirt_no: 3 }], []]);
  });

  test('gives pollEnrich one row at a time', async () => {
    const steps = `<pollEnrich timeout="0"><constant>${unsold}?${sell}</constant></pollEnrich>`;
    const { engine } = await startEngine(withDataSource((await withShirts()).url, route(steps)));
    const replies = [];
    for (let count = 0; count < 4; count++) replies.push(await engine.request('direct:in'));
    expect(replies).toEqual([{ shirt_no: 1 }, { shirt_no: 2 }, { shirt_no: 3 }, null]);
  });

  test.each([[`?maxMessagesPerPoll=1&amp;${sell}`], ['']])(
    'run --once handles every row and ends: %s',
    async (options) => {
      const write =
        '<setBody><simple>${body[shirt_no]}</simple></setBody><to uri="file:out?fileName=all.txt&amp;fileExist=Append"/>';
      const folder = scratch({
        'routes/main.xml': withDataSource((await withShirts()).url, route(write, unsold + options)),
      });
      expect((await runCli(folder, ['run', '--once'])).code).toBe(0);
      expect(readFiles(folder, 'out')).toEqual({ 'all.txt': '123' });
    },
  );
});
