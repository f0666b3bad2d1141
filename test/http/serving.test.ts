import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import fastify from 'fastify';
import { OutageError } from '../../src';
import { loadEngine, loadError } from '../support/engine';
import { call, serve } from '../support/http';
import { freePort } from '../support/tcp-proxy';
import { until } from '../support/wait';
import { header, reply, route, SEEN, startServing } from './support';

describe('a request', () => {
  test("becomes a message with Camel's headers", async () => {
    const { url, seen } = await startServing(route('platform-http:/orders/{id}', SEEN + reply('got ${body}')));
    const response = await call(`${url}/orders/a%2Fb?size=L&tag=1&tag=2&id=other&town=K%F6ln`, {
      body: 'shirt 7',
      headers: { 'X-Team': 'red' },
    });
    expect([response.status, response.text, response.headers['content-type']]).toEqual([
      200,
      'got shirt 7',
      'text/plain; charset=utf-8',
    ]);
    expect(seen[0].headers).toMatchObject({
      id: 'a/b',
      size: 'L',
      tag: ['1', '2'],
      town: 'Köln',
      'X-Team': 'red',
      CamelHttpMethod: 'POST',
      CamelHttpPath: '/orders/a%2Fb',
      CamelHttpUrl: `${url}/orders/a%2Fb`,
      CamelHttpQuery: 'size=L&tag=1&tag=2&id=other&town=K%F6ln',
    });
  });

  test('cannot set Camel headers, by header, query or form', async () => {
    const { url, seen } = await startServing(route('platform-http:/in', SEEN));
    const headers = {
      camelFileName: 'a',
      CAMELHTTPRESPONSECODE: '302',
      'content-type': 'application/x-www-form-urlencoded',
    };
    const response = await call(`${url}/in?CamelSqlQuery=b&%43amelBeanMethodName=c`, {
      headers,
      body: 'cAmElFileName=d&team=red',
    });
    expect(response.status).toBe(200);
    expect(seen[0].headers.team).toBe('red');
    expect(
      Object.keys(seen[0].headers).filter((name) => /^camel(?!http(method|ur[il]|path|(raw)?query))/i.test(name)),
    ).toEqual([]);
    expect(await loadError(route('platform-http:/in/{CamelFileName}', SEEN))).toContain(
      'may not set the header CamelFileName',
    );
  });

  test('is decoded by its charset and its compression', async () => {
    const { url } = await startServing(route('platform-http:/in', reply('[${body}]')));
    const latin1 = { 'content-type': 'text/plain; charset=ISO-8859-1' };
    expect((await call(`${url}/in`, { headers: latin1, body: Buffer.from('Köln', 'latin1') })).text).toBe('[Köln]');
    const zipped = { 'content-encoding': 'gzip' };
    expect((await call(`${url}/in`, { headers: zipped, body: gzipSync('Köln') })).text).toBe('[Köln]');
    expect((await call(`${url}/in`, { headers: zipped, body: 'not zipped' })).status).toBe(400);
    expect(
      (await call(`${url}/in`, { headers: { 'content-type': 'text/plain; charset=x-none' }, body: 'a' })).status,
    ).toBe(415);
  });

  test('finds the closest route, and is told when there is none', async () => {
    const { url } = await startServing(
      route('platform-http:/a?matchOnUriPrefix=true', reply('prefix')) +
        route('platform-http:/a/{x}', reply('x=${header.x}')) +
        route('platform-http:/a/{x}.xml', reply('xml ${header.x}')) +
        route('platform-http:/a/new', reply('new')) +
        route('platform-http:/b?httpMethodRestrict=PUT,post&amp;consumes=application/json', reply('b')),
    );
    const texts = await Promise.all(
      ['/a/new/', '/a/7', '/a/7.xml', '/a/7/8', '/a'].map(async (to) => (await call(url + to)).text),
    );
    expect(texts).toEqual(['new', 'x=7', 'xml 7', 'prefix', 'prefix']);
    expect(await call(`${url}/b`)).toMatchObject({ status: 405, headers: { allow: 'PUT, POST' } });
    expect((await call(`${url}/b`, { body: 'x', headers: { 'content-type': 'text/xml' } })).status).toBe(415);
    expect((await call(`${url}/ab`)).status).toBe(404);
    expect((await call(url, { path: '/a/%zz' })).status).toBe(400);
    expect(await loadError(route('platform-http:/a/{x}', SEEN) + route('servlet:a/{y}', SEEN))).toContain(
      'another route serves',
    );
  });

  test.each(['jetty', 'undertow', 'netty-http', 'netty4-http', 'restlet'])(
    'reaches %s: on its own port',
    async (scheme) => {
      const port = await freePort();
      await startServing(
        route(`${scheme}:http://localhost:${port}/shop?matchOnUriPrefix=true`, reply('${header.CamelHttpPath}')),
      );
      expect((await call(`http://127.0.0.1:${port}/shop/a/b`)).text).toBe('/a/b');
    },
  );

  test('from a foreign host or origin is refused on loopback, unless the route allows other origins', async () => {
    const { url } = await startServing(
      route('platform-http:/a', reply('a')) + route('platform-http:/b?enableCORS=true', reply('b')),
    );
    const origin = { origin: 'https://other.example' };
    expect((await call(`${url}/a`, { headers: { host: 'other.example' } })).status).toBe(403);
    expect((await call(`${url}/a`, { headers: origin })).status).toBe(403);
    expect(await call(`${url}/b`, { headers: origin })).toMatchObject({
      text: 'b',
      headers: { 'access-control-allow-origin': '*' },
    });
  });
});

describe('a reply', () => {
  test('has the headers that the route set, and none of the request', async () => {
    const steps =
      header('X-Id', '${header.X-Id}') + header('X-Note', '${body}') + header('CamelHttpResponseCode', '201');
    const { url } = await startServing(route('platform-http:/in', steps));
    const headers = {
      'X-Id': '7',
      'X-Other': 'o',
      authorization: 'Bearer t',
      cookie: 'c=1',
      'content-type': 'text/html',
    };
    const response = await call(`${url}/in?Location=elsewhere&Set-Cookie=a`, { headers, body: 'a\r\nX-Added: b' });
    expect(response.status).toBe(201);
    expect(response.headers).toEqual({
      'x-id': '7',
      'x-note': 'a X-Added: b',
      'content-type': 'application/octet-stream',
      'content-length': '13',
      'x-content-type-options': 'nosniff',
      connection: 'close',
      date: expect.any(String),
    });
  });

  test('is JSON for an object, 204 for nothing, and in the encoding that a document declares', async () => {
    const xml = '<?xml version="1.0" encoding="ISO-8859-1"?><a>ö</a>';
    const beans = { object: () => ({ id: 2n ** 60n }), xml: () => xml };
    const routes = ['object', 'xml'].map((name) => route(`platform-http:/${name}`, `<to uri="bean:${name}"/>`));
    const { url } = await startServing(routes.join('') + route('platform-http:/none', '<log message="x"/>'), { beans });
    expect(await call(`${url}/object`)).toMatchObject({
      text: '{"id":1152921504606846976}',
      headers: { 'content-type': 'application/json' },
    });
    expect(await call(`${url}/xml`)).toMatchObject({
      bytes: Buffer.from(xml, 'latin1'),
      headers: { 'content-type': 'application/xml; charset=iso-8859-1' },
    });
    expect((await call(`${url}/none`)).status).toBe(204);
  });

  test('carries a large body whole', async () => {
    const { url } = await startServing(route('platform-http:/echo', '<log message="x"/>'));
    const body = Buffer.alloc(5_000_001, 'abcdefg');
    expect((await call(`${url}/echo`, { body })).bytes.equals(body)).toBe(true);
  });

  test('to a failure tells nothing of its cause', async () => {
    const fail = (body: unknown) => {
      throw String(body) === 'down' ? new OutageError('db.internal is down') : new Error('table secret_prices is bad');
    };
    const { url, logs } = await startServing(
      route('platform-http:/in', '<convertBodyTo type="String"/><to uri="bean:fail"/>'),
      { beans: { fail } },
    );
    const [bad, down] = [await call(`${url}/in`, { body: 'x' }), await call(`${url}/in`, { body: 'down' })];
    expect([bad.status, down.status]).toEqual([500, 503]);
    expect(bad.text + down.text).not.toMatch(/secret_prices|db\.internal/);
    const { fields } = logs.find(({ message }) => message.includes('secret_prices'))!;
    expect(bad.text).toContain((fields as { exchangeId: string }).exchangeId);
  });
});

describe('limits', () => {
  test('a body past the limit is refused, however it is sent', async () => {
    const { url, seen } = await startServing(route('platform-http:/in', SEEN), {
      properties: { 'guanaco.http.maxRequestSize': '1KB' },
    });
    const body = 'x'.repeat(2000);
    const keep = { connection: 'keep-alive' };
    for (const sent of [
      { body, headers: keep },
      { body, headers: { ...keep, 'transfer-encoding': 'chunked' } },
      { body: gzipSync(body), headers: { ...keep, 'content-encoding': 'gzip' } },
    ]) {
      expect((await call(`${url}/in`, sent)).status).toBe(413);
    }
    expect(seen).toEqual([]);
  });

  test('a body that stalls is given up, and never reaches the route', async () => {
    const { url, seen } = await startServing(route('platform-http:/in', SEEN), {
      properties: { 'guanaco.http.requestTimeout': 100 },
    });
    const socket = net.connect(Number(new URL(url).port), '127.0.0.1');
    socket.write('POST /in HTTP/1.1\r\nHost: localhost\r\nContent-Length: 10\r\n\r\nhalf');
    expect(String(await new Promise((resolve) => socket.once('data', resolve)))).toMatch(/^HTTP\/1.1 408/);
    socket.destroy();
    expect(seen).toEqual([]);
  });

  test('a slow route is answered with 504, and its transaction is rolled back', async () => {
    let release!: () => void;
    const beans = { slow: () => new Promise<void>((resolve) => (release = resolve)) };
    const steps = '<transacted/><to uri="file:out?fileName=a.txt"/><to uri="bean:slow"/>';
    const properties = { 'guanaco.http.replyTimeout': 100, 'guanaco.http.maxConcurrentRequests': 1 };
    const { url, folder, events } = await startServing(route('platform-http:/in', steps), { beans, properties });
    expect((await call(`${url}/in`, { body: 'x' })).status).toBe(504);
    expect((await call(`${url}/in`, { body: 'one too many' })).status).toBe(503);
    (await until(() => release))();
    await until(() => events.some(({ type }) => type === 'message.failed'));
    expect(fs.existsSync(path.join(folder, 'out/a.txt'))).toBe(false);
  });

  test('a paused or stopping route answers 503, and a stop lets the requests under way finish', async () => {
    let release: (() => void) | undefined;
    const beans = { slow: () => new Promise((resolve) => (release = () => resolve('done'))) };
    const { url, engine } = await startServing(route('platform-http:/in', '<to uri="bean:slow"/>'), { beans });
    engine.pauseRoute('route1');
    expect((await call(`${url}/in`)).status).toBe(503);
    await engine.resumeRoute('route1');
    const underWay = call(`${url}/in`);
    await until(() => release);
    const stopped = engine.stop();
    expect((await call(`${url}/in`)).status).toBe(503);
    release!();
    expect((await underWay).text).toBe('done');
    await stopped;
    await expect(call(`${url}/in`)).rejects.toThrow('ECONNREFUSED');
  });

  test('a port that is taken stops the start', async () => {
    const { port } = new URL(await serve(() => undefined));
    await expect(
      startServing(route('platform-http:/in', SEEN), { properties: { 'guanaco.http.port': port } }),
    ).rejects.toThrow('the port is in use');
  });
});

describe("in the host's server", () => {
  const routes = route('platform-http:/hello/{name}', reply('${header.name}: ${body}'));

  test('the engine opens no port, and passes on what it does not serve', async () => {
    const { engine, logs } = await loadEngine(routes);
    const handler = engine.httpHandler();
    await engine.start();
    const url = await serve((request, response) => handler(request, response, () => response.end('host')));
    expect((await call(`${url}/hello/red`, { body: 'hi' })).text).toBe('red: hi');
    expect((await call(`${url}/other`)).text).toBe('host');
    expect(logs.filter(({ message }) => message.includes('serving'))).toEqual([]);
  });

  test('a fastify hook can mount it', async () => {
    const { engine } = await loadEngine(routes);
    const handler = engine.httpHandler();
    await engine.start();
    const app = fastify();
    app.addHook('onRequest', (request, reply, next) => handler(request.raw, reply.raw, next));
    app.get('/own', () => 'host');
    const url = await app.listen({ port: 0, host: '127.0.0.1' });
    const texts = [(await call(`${url}/hello/red`, { body: 'hi' })).text, (await call(`${url}/own`)).text];
    await app.close();
    expect(texts).toEqual(['red: hi', 'host']);
  });

  test('a body that the host has read already is an error, and not an empty message', async () => {
    const { engine, logs } = await loadEngine(routes);
    const handler = engine.httpHandler();
    await engine.start();
    const url = await serve((request, response) => request.on('end', () => handler(request, response)).resume());
    expect((await call(`${url}/hello/red`, { body: 'hi' })).status).toBe(500);
    expect(logs.at(-1)!.message).toContain('in front of its body parsers');
  });
});
