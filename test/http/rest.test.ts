import type { IncomingMessage, ServerResponse } from 'node:http';
import { loadEngine, loadError } from '../support/engine';
import { call, recordingServer } from '../support/http';
import { freePort } from '../support/tcp-proxy';
import { header, reply, route, SEEN, startServing } from './support';

const JSON_TYPE = { 'content-type': 'application/json' };

test('verbs in XML become routes under the context path, on the configured port', async () => {
  const port = await freePort();
  const { engine } = await loadEngine(
    `<restConfiguration component="jetty" port="${port}" contextPath="shop"/>
    <rest path="/orders" produces="text/xml">
      <get uri="{id}" routeId="one"><to uri="direct:one"/></get>
      <put path="/{id}"><toD uri="direct:\${header.id}"/></put>
      <post><route id="nested">${reply('nested')}</route></post>
      <delete disabled="true"><to uri="direct:none"/></delete>
    </rest>` + route('direct:one', reply('order ${header.id}')),
  );
  await engine.start();
  const url = `http://127.0.0.1:${port}/shop/orders`;
  expect(await call(`${url}/7`)).toMatchObject({
    text: 'order 7',
    headers: { 'content-type': 'text/xml; charset=utf-8' },
  });
  expect((await call(`${url}/one`, { method: 'PUT' })).text).toBe('order one');
  expect((await call(url, { body: '' })).text).toBe('nested');
  expect((await call(url, { method: 'DELETE' })).status).toBe(405);
  expect(engine.routes.map(({ id }) => id)).toEqual(expect.arrayContaining(['one', 'nested']));
});

describe('in YAML', () => {
  const routes = `
- restConfiguration:
    bindingMode: json
    clientRequestValidation: true
    enableCORS: true
    corsHeaders: [{ key: Access-Control-Allow-Origin, value: 'https://shop.example' }]
    apiContextPath: /openapi
    apiProperty: [{ key: api.title, value: Shirts }]
- rest:
    path: /shirts
    get:
      - id: list
        to: direct:list
        param:
          - { name: size, type: query, allowableValues: [S, L] }
          - { name: limit, type: query, dataType: integer, defaultValue: 10 }
      - { path: '/{id}', outType: com.example.Shirt, to: direct:missing }
    post:
      - { consumes: application/json, to: 'bean:seen', param: [{ name: body, type: body }] }
- from: { uri: 'direct:list', steps: [{ to: 'bean:list' }] }
- from:
    uri: direct:missing
    steps: [{ setHeader: { name: CamelHttpResponseCode, constant: 404 } }, { setBody: { constant: none } }]`;
  const beans = {
    list: (_body: unknown, headers: Record<string, string>) => [{ size: headers.size, limit: headers.limit }],
  };

  test('parameters get their defaults and are checked', async () => {
    const { url } = await startServing(routes, { beans });
    expect((await call(`${url}/shirts?size=L`)).text).toBe('[{"size":"L","limit":"10"}]');
    expect(await call(`${url}/shirts`)).toMatchObject({
      status: 400,
      text: expect.stringContaining('size is missing'),
    });
    expect(await call(`${url}/shirts?size=M`)).toMatchObject({
      status: 400,
      text: expect.stringContaining('one of S, L'),
    });
    expect((await call(`${url}/shirts`, { body: '', headers: JSON_TYPE })).status).toBe(400);
    expect((await call(`${url}/shirts`, { body: '<a/>', headers: { 'content-type': 'text/xml' } })).status).toBe(415);
  });

  test('bodies are bound both ways, but not those of errors', async () => {
    const { url, bodies } = await startServing(routes, { beans });
    const body = '{"id":9007199254740993,"town":"Köln"}';
    expect(await call(`${url}/shirts`, { body, headers: JSON_TYPE })).toMatchObject({ text: body, headers: JSON_TYPE });
    expect(bodies).toEqual([{ id: 9007199254740993n, town: 'Köln' }]);
    expect((await call(`${url}/shirts`, { body: '{"id":', headers: JSON_TYPE })).status).toBe(400);
    expect(await call(`${url}/shirts/7`)).toMatchObject({ status: 404, text: 'none' });
  });

  test('a preflight is answered without running a route', async () => {
    const { url, events } = await startServing(routes, { beans });
    const headers = { origin: 'https://shop.example', 'access-control-request-method': 'POST' };
    expect(await call(`${url}/shirts`, { method: 'OPTIONS', headers })).toMatchObject({
      status: 204,
      headers: { 'access-control-allow-origin': 'https://shop.example' },
    });
    expect(events.filter(({ type }) => type === 'message.received')).toEqual([]);
  });

  test('the OpenAPI document lists the operations', async () => {
    const { url } = await startServing(routes, { beans });
    const { info, paths } = JSON.parse((await call(`${url}/openapi`)).text);
    expect([info.title, Object.keys(paths)]).toEqual(['Shirts', ['/shirts', '/shirts/{id}']]);
    expect(paths['/shirts'].get).toMatchObject({
      operationId: 'list',
      parameters: [
        { name: 'size', in: 'query', required: true, schema: { type: 'string', enum: ['S', 'L'] } },
        { name: 'limit', schema: { type: 'integer', default: 10 } },
      ],
    });
    expect(paths['/shirts/{id}'].get.parameters).toEqual([
      { name: 'id', in: 'path', required: true, schema: { type: 'string' } },
    ]);
  });
});

test('json_xml follows the types of the request', async () => {
  const { url, bodies } = await startServing(
    `<restConfiguration bindingMode="json_xml"><dataFormatProperty key="prettyPrint" value="true"/></restConfiguration>
    <rest><post path="/in">${SEEN}</post></rest>`,
  );
  const send = (accept: string) =>
    call(`${url}/in`, {
      body: '<shirt><size>L</size></shirt>',
      headers: { 'content-type': 'application/xml', accept },
    });
  expect((await send('application/json')).text).toBe('{\n  "size": "L"\n}');
  expect(await send('application/xml')).toMatchObject({
    text: expect.stringContaining('<size>L</size>'),
    headers: { 'content-type': expect.stringContaining('application/xml') },
  });
  expect(bodies[0]).toEqual({ size: 'L' });
});

test('security is never taken for enforced', async () => {
  const { url, logs } = await startServing(`<restConfiguration apiContextPath="doc"/>
    <rest><securityDefinitions><apiKey key="k" name="k" inHeader="true"/></securityDefinitions>
    <get path="/a"><security key="k"/>${SEEN}</get></rest>`);
  expect(logs.filter(({ level, message }) => level === 'warn' && message.includes('NOT enforced'))).toHaveLength(2);
  expect((await call(`${url}/doc`)).text).not.toMatch(/security/i);
  expect(
    await loadError('<restConfiguration><endpointProperty key="filters" value="#auth"/></restConfiguration>'),
  ).toContain('filters is not supported');
});

test('a verb that leads nowhere is refused', async () => {
  expect(await loadError('<rest><get path="/a"/></rest>')).toContain('get needs exactly one of to');
});

describe('a specification', () => {
  const files = {
    'api.yaml': `
openapi: 3.0.3
servers: [{ url: 'https://shop.example/v1' }]
components: { parameters: { size: { name: size, in: query, schema: { type: string, default: L } } } }
paths:
  /shirts/{id}:
    get: { operationId: getShirt, parameters: [{ $ref: '#/components/parameters/size' }] }
    put: { operationId: putShirt, responses: { 200: { content: { application/json: { example: { id: 1 } } } } } }`,
  };
  const routes = (missing: string) =>
    `<rest><openApi specification="api.yaml" missingOperation="${missing}"/></rest>` +
    route('direct:getShirt', reply('${header.id} ${header.size}'));

  test('sends each operation to its direct: route', async () => {
    const { url } = await startServing(routes('mock'), { files });
    expect((await call(`${url}/v1/shirts/7`)).text).toBe('7 L');
    expect((await call(`${url}/v1/shirts/7`, { method: 'PUT' })).text).toBe('{"id":1}');
  });

  test('needs a route for each, unless it says otherwise', async () => {
    expect(await loadError(routes('fail'), { files })).toContain('no route begins with direct:putShirt');
    const { url } = await startServing(routes('ignore'), { files });
    expect((await call(`${url}/v1/shirts/7`, { method: 'PUT' })).status).toBe(501);
  });
});

test('rest: serves one operation, and calls one', async () => {
  const backend = await recordingServer();
  const steps =
    header('team', 'a/b&amp;c') +
    `<to uri="rest:get:teams/{team}?host=${backend.url}&amp;queryParameters=RAW(me={me}&amp;size={size?})"/>`;
  const { url } = await startServing(route('rest:get:hello:/{me}', steps));
  expect((await call(`${url}/hello/7`)).text).toBe('ok');
  expect(backend.requests[0].url).toBe('/teams/a%2Fb%26c?me=7');
});

describe('handlers', () => {
  const guarded = (handlers: string) =>
    `<restConfiguration apiContextPath="doc"><endpointProperty key="handlers" value="${handlers}"/></restConfiguration>
    <rest><post path="/a">${SEEN}</post></rest>${route('rest:post:/b', SEEN)}`;
  const doorman = {
    async handle({ headers }: IncomingMessage, response: ServerResponse) {
      if (headers.who === 'broken') throw new Error('no accounts');
      if (headers.who === undefined) response.writeHead(401, { 'www-authenticate': 'Basic' }).end();
      return headers.who === 'friend' || headers.who;
    },
  };

  test('let in only the requests that all of them answer with true', async () => {
    const beans = { doorman, anyone: { handle: () => true } };
    const { url, bodies } = await startServing(guarded('#anyone, #doorman'), { beans });
    const status = async (path: string, who?: string) =>
      (await call(url + path, { method: 'POST', headers: who ? { who } : {}, body: who ?? 'nobody' })).status;
    expect([await status('/a'), await status('/b'), (await call(`${url}/doc`)).status]).toEqual([401, 401, 401]);
    expect([await status('/a', 'stranger'), await status('/a', 'broken')]).toEqual([403, 500]);
    expect(await status('/a', 'friend')).toBe(200);
    expect(bodies).toEqual(['friend']);
  });

  test.each([
    ['#missing', 'no bean has the id missing'],
    ['#seen', 'needs a method handle'],
    ['', 'handlers names no bean'],
  ])('"%s" fails the load', async (handlers, message) => {
    expect(await loadError(guarded(handlers))).toContain(message);
  });
});
