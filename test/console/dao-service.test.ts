import Fastify from 'fastify';
import { daoService } from '../../src/console/dao-service';
import { Dao, DaoFactory, DataError, defineEntity, OutageError } from '../../src/dao';
import { loadProject } from '../../src/project/load';
import { scratch } from '../support/folders';

const Order = defineEntity('Order', {
  customer: { reference: 'Customer', required: true },
  freight: 'decimal(8,2)',
  trace: 'long',
});
const Code = defineEntity('Code', {}, { id: { type: 'string' } });
class Customer extends defineEntity(
  'Customer',
  {
    name: { type: 'string(10)', required: true, unique: true },
    city: 'string',
    hidden: { type: 'boolean', default: false },
    orders: { children: Order, by: 'customer' },
  },
  { version: true },
) {}

class CustomerDao extends Dao.of(Customer) {
  protected override defaultFilter() {
    return { hidden: false };
  }
  protected override afterCreate({ name }: Customer) {
    if (name === 'Banned') throw new DataError('this customer is banned');
    if (name === 'Down') throw new OutageError('db.internal:5432 is down');
    if (name === 'Bug') throw new Error('secret at /srv/app');
  }
}

const stops: (() => Promise<unknown>)[] = [];
afterEach(() => Promise.all(stops.splice(0).map((stop) => stop())));

async function serve(store: 'sql' | 'files' | 'memory' = 'memory', exposed = ['customer', 'Order', 'Code']) {
  const folder = scratch({ 'routes/none.xml': '<routes/>' });
  const { context, supervisor } = await loadProject({
    folder,
    daoFactory: new DaoFactory({ master: { store }, daos: [CustomerDao, Code] }),
  });
  const app = Fastify();
  stops.push(() => app.close().then(() => supervisor.stop(0)));
  await app.register(await daoService(context, exposed));
  await supervisor.start();
  const call = async (line: string, body?: object | string, type = 'application/json') => {
    const [method, url] = line.split(' ') as ['GET', string];
    const payload = typeof body === 'object' ? JSON.stringify(body) : body;
    const answer = await app.inject({
      method,
      url: `/api/${url}`,
      payload,
      headers: payload ? { 'content-type': type } : {},
    });
    return { status: answer.statusCode, location: answer.headers.location, body: answer.body && answer.json() };
  };
  await call('POST Customer', { name: 'Acme', city: 'Leeds', orders: [{ freight: 5 }, { freight: '12.5' }] });
  await call('POST Customer', { name: 'Bolt', city: 'Hull' });
  await call('POST Customer', { name: 'Gone', hidden: true });
  return call;
}

describe.each(['sql', 'files'] as const)('on the %s store', (store) => {
  test('objects are created, read, changed and deleted', async () => {
    const call = await serve(store);
    expect(
      await call('POST Order', '{"customer": 2, "trace": 9007199254740993, "creationDate": "2001-01-01"}'),
    ).toMatchObject({
      status: 201,
      location: '/api/Order/3',
      body: { id: 3, customer: 2, trace: '9007199254740993', creationDate: expect.not.stringMatching(/^2001/) },
    });
    const { body: acme } = await call('GET Customer/1?expand=orders');
    expect(acme).toMatchObject({ name: 'Acme', version: 0, orders: [{ freight: '5.00' }, { freight: '12.50' }] });
    const changed = { ...acme, city: 'York', orders: [acme.orders[1], { freight: 1 }] };
    expect((await call('PUT Customer/1', changed)).body).toMatchObject({
      city: 'York',
      version: 1,
      orders: [{ id: 2 }, { id: 4 }],
    });
    expect((await call('PUT Customer/1', changed)).status).toBe(409);
    expect((await call('PATCH Customer/1', { name: 'Apex' })).body).toMatchObject({ name: 'Apex', city: 'York' });
    expect((await call('PUT Customer/1', { name: 'Apex' })).body).toMatchObject({
      city: null,
      hidden: false,
      creationDate: acme.creationDate,
    });
    expect([(await call('DELETE Customer/1')).status, (await call('GET Order')).body.total]).toEqual([204, 1]);
  });

  test('lists are filtered, sorted and paged', async () => {
    const call = await serve(store);
    expect((await call('GET Customer?sort=-name&limit=1')).body).toMatchObject({
      items: [{ name: 'Bolt' }],
      total: 2,
      offset: 0,
      limit: 1,
    });
    expect((await call('GET Customer?city.ilike=l%25&expand=orders')).body.items).toMatchObject([
      { name: 'Acme', orders: [{}, {}] },
    ]);
    expect((await call('GET Order?customer=1&freight.gt=4&freight.gt=5')).body).toMatchObject({
      items: [{ id: 2 }],
      total: 1,
    });
  });

  test("a store's refusal is a conflict, told without the store's words", async () => {
    const call = await serve(store);
    expect((await call('POST Customer', { name: 'Gone' })).body).toEqual({
      status: 409,
      title: 'Conflict',
      detail: 'another object has the same key or unique value',
    });
    expect((await call('POST Order', { customer: 99 })).status).toBe(409);
  });
});

test('every field that is wrong is named', async () => {
  const call = await serve();
  const { status, body } = await call('POST Customer', { cty: 'x', orders: [{ freight: 'free' }] });
  expect([status, body.errors]).toEqual([
    422,
    [
      { property: 'cty', message: 'matches no property; did you mean city?' },
      { property: 'name', message: 'is required' },
      { property: 'orders[0].freight', message: '"free" is not a number' },
    ],
  ]);
});

test.each<[string, object | string | undefined, number, string]>([
  ['GET Customer/3', undefined, 404, 'no Customer'],
  ['PATCH Customer/3', { hidden: false }, 404, 'no Customer'],
  ['DELETE Customer/one', undefined, 404, 'no Customer'],
  ['GET Customer?cty=x', undefined, 400, 'did you mean city?'],
  ['GET Customer?or=x', undefined, 400, 'expected a list'],
  ['GET Customer?limit=1001', undefined, 400, 'at most 1000'],
  ['GET Customer?expand=order', undefined, 400, 'did you mean orders?'],
  ['POST Customer', '{"name":', 400, 'not JSON'],
  ['POST Customer', undefined, 422, 'expected an object'],
  ['POST Customer', { id: 7, name: 'New' }, 422, 'id: is generated'],
  ['PUT Customer/1', { id: 2, name: 'New' }, 422, 'differs from the key in the path'],
  ['PUT Customer/1', {}, 422, 'name: is required'],
  ['PATCH Customer/1', { city: 'York', orders: [{ id: 77 }] }, 404, 'no Order with id 77'],
  ['POST Customer', { name: 'Banned' }, 422, 'this customer is banned'],
  ['POST Customer', { name: 'Down' }, 503, 'the store cannot be used just now'],
  ['POST Customer', { name: 'Bug' }, 500, 'the cause is in the log'],
])('%s with %j gives %i and changes nothing', async (line, body, status, detail) => {
  const call = await serve();
  const before = await call('GET Customer?expand=orders');
  expect(await call(line, body)).toMatchObject({ status, body: { status, detail: expect.stringContaining(detail) } });
  expect(await call('GET Customer?expand=orders')).toEqual(before);
});

test('only JSON is taken, and only exposed entities are served', async () => {
  const call = await serve('memory', ['Customer']);
  expect([(await call('POST Customer', 'name=New', 'text/plain')).status, (await call('GET Order')).status]).toEqual([
    415, 404,
  ]);
  await expect(serve('memory', ['Custmer'])).rejects.toThrow('did you mean Customer?');
});

test('any text can be a key', async () => {
  const call = await serve();
  const id = `a/b ?%ü${'x'.repeat(150)}`;
  const { location } = await call('POST Code', { id });
  expect((await call(`GET ${location!.slice('/api/'.length)}`)).body).toMatchObject({ id });
});

test('the OpenAPI document describes each entity, and all its references lead somewhere', async () => {
  const { body } = await (await serve())('GET openapi.json');
  expect(Object.keys(body.paths['/api/Order/{id}'])).toEqual(['parameters', 'get', 'put', 'patch', 'delete']);
  expect(body.components.schemas.Customer).toMatchObject({
    required: ['name'],
    properties: { id: { readOnly: true }, name: { type: 'string', maxLength: 10 }, city: { type: ['string', 'null'] } },
  });
  const referenced = new Set([...JSON.stringify(body).matchAll(/schemas\/([\w.]+)/g)].map(([, name]) => name));
  expect([...referenced].sort()).toEqual(Object.keys(body.components.schemas).sort());
});
