import { gzipSync } from 'node:zlib';
import { DataError, OutageError } from '../../src';
import { loadEngine, loadError, startEngine } from '../support/engine';
import { call, recordingServer, serve } from '../support/http';
import { freePort } from '../support/tcp-proxy';
import { until } from '../support/wait';
import { header, reply, route, SEEN, startServing } from './support';

const calling = (uri: string, options?: Parameters<typeof startEngine>[1]) =>
  startEngine(route('direct:in', `<to uri="${uri}"/>${SEEN}<convertBodyTo type="String"/>`), options);

test('sends the message, and makes the response the message', async () => {
  const { url, requests } = await recordingServer((_, response) => {
    const headers = {
      'content-type': 'text/plain; charset=iso-8859-1',
      'content-encoding': 'gzip',
      'X-Id': '9',
      CamelFileName: 'x',
    };
    response.writeHead(201, headers).end(gzipSync(Buffer.from('schön', 'latin1')));
  });
  const { engine, seen } = await calling(`${url}/orders`);
  const headers = {
    'X-Team': 'red\r\nX-Added: 1',
    'bad name': 'x',
    CamelOther: 'x',
    'Transfer-Encoding': 'chunked',
    'Content-Length': 1,
  };
  expect(await engine.request('direct:in', 'Köln', headers)).toBe('schön');
  expect(requests).toEqual([
    {
      method: 'POST',
      url: '/orders',
      body: Buffer.from('Köln'),
      headers: {
        'x-team': 'red X-Added: 1',
        'content-type': 'text/plain; charset=utf-8',
        'content-length': '5',
        host: url.slice(7),
        connection: 'keep-alive',
      },
    },
  ]);
  expect(seen[0].headers).toMatchObject({ CamelHttpResponseCode: 201, 'X-Id': '9' });
  expect(seen[0].headers).not.toHaveProperty('CamelFileName');
});

test.each([
  ['/a', null, {}, 'GET /a'],
  ['/a?q=x%26y&amp;connectTimeout=5s', 'body', {}, 'GET /a?q=x%26y'],
  ['/a?q=1&amp;httpMethod=put', 'body', { CamelHttpMethod: 'POST' }, 'PUT /a?q=1'],
  [
    '/a/?q=1',
    null,
    { CamelHttpMethod: 'DELETE', CamelHttpPath: '/b c?d', CamelHttpQuery: 'e=2' },
    'DELETE /a/b%20c%3Fd?e=2',
  ],
])('chooses method and URL as Camel does: %s', async (rest, body, headers, expected) => {
  const { url, requests } = await recordingServer();
  await (await calling(url.replace('http', 'http4') + rest)).engine.send('direct:in', body, headers);
  expect(`${requests[0].method} ${requests[0].url}`).toBe(expected);
});

test("a path from a message stays below the endpoint's", async () => {
  const { url, requests } = await recordingServer();
  const { engine } = await calling(`${url}/public`);
  for (const CamelHttpPath of ['../admin', 'a/%2E%2e/b', '..%2fadmin']) {
    await expect(engine.send('direct:in', null, { CamelHttpPath })).rejects.toThrow('would lead out');
  }
  expect(requests).toEqual([]);
});

describe('failures', () => {
  const answering = (status: number) => serve((_, response) => response.writeHead(status).end('no such shirt'));

  test('a bad status is an HttpOperationFailedException with status and body', async () => {
    const steps = `<doTry><to uri="${await answering(404)}/a?apiKey=hidden"/>
      <doCatch><exception>org.apache.camel.http.base.HttpOperationFailedException</exception>
      ${reply('${exception.statusCode} ${exception.responseBody} / ${exception.message}')}</doCatch></doTry>`;
    const { engine } = await startEngine(route('direct:in', steps));
    expect(await engine.request('direct:in')).toMatch(
      /^404 no such shirt \/ HTTP operation failed .*\/a with statusCode: 404$/,
    );
  });

  test('only a server that is unreachable or says "later" is an outage', async () => {
    const send = async (url: string) => (await calling(url)).engine.send('direct:in', 'x');
    await expect(send(await answering(500))).rejects.toBeInstanceOf(DataError);
    await expect(send(await answering(503))).rejects.toBeInstanceOf(OutageError);
    await expect(send(`http://127.0.0.1:${await freePort()}`)).rejects.toBeInstanceOf(OutageError);
    const torn = await serve((_, response) =>
      response.writeHead(200, { 'content-length': 10 }).write('half', () => response.destroy()),
    );
    await expect(send(torn)).rejects.toBeInstanceOf(OutageError);
  });

  test.each(['throwExceptionOnFailure=false', 'okStatusCodeRange=200-299,404'])(
    '%s lets a status pass',
    async (option) => {
      const { engine } = await calling(`${await answering(404)}?${option}`);
      expect(await engine.request('direct:in')).toBe('no such shirt');
    },
  );

  test('time and size are limited', async () => {
    const stalling = await serve((_, response) => void response.write('begun'));
    await expect(
      (await calling(`${stalling}?httpClient.socketTimeout=100`)).engine.send('direct:in'),
    ).rejects.toMatchObject({
      message: expect.stringContaining('within 100 ms'),
      javaClass: 'java.net.SocketTimeoutException',
    });
    const { engine } = await calling(stalling, { properties: { 'guanaco.http.maxResponseSize': 3 } });
    await expect(engine.send('direct:in')).rejects.toThrow('raise guanaco.http.maxResponseSize');
  });

  test('options that cannot work are refused, and a call in a transaction is warned of', async () => {
    expect(await loadError(route('direct:in', '<to uri="http://127.0.0.1/a?proxyHost=p"/>'))).toContain(
      'proxyHost is not supported',
    );
    const { logs } = await loadEngine(route('direct:in', '<transacted/><to uri="https://127.0.0.1/a"/>'));
    expect(logs.map(({ message }) => message).join()).toContain('cannot be rolled back');
  });
});

describe('credentials', () => {
  const headers = {
    authorization: 'Bearer caller',
    cookie: 'c=1',
    'x-api-key': 'k',
    'x-team': 'red',
    connection: 'close, x-hop',
    'x-hop': '1',
  };

  test("a bridge passes on the request, but not its caller's credentials or hop-by-hop headers", async () => {
    const backend = await recordingServer();
    const { url } = await startServing(
      route('servlet:/in?matchOnUriPrefix=true', `<to uri="${backend.url}/api?bridgeEndpoint=true"/>`),
    );
    expect((await call(`${url}/in/a?b=1`, { headers })).text).toBe('ok');
    expect(backend.requests[0].url).toBe('/api/a?b=1');
    expect(Object.keys(backend.requests[0].headers).sort()).toEqual(['connection', 'host', 'x-team']);
  });

  test('forwardCredentials passes them on', async () => {
    const backend = await recordingServer();
    const { url } = await startServing(
      route('servlet:/in', `<to uri="${backend.url}?bridgeEndpoint=true&amp;forwardCredentials=true"/>`),
    );
    await call(`${url}/in`, { headers });
    expect(backend.requests[0].headers).toMatchObject({ authorization: 'Bearer caller', cookie: 'c=1' });
  });

  test("the route's own go to the service, and not back to the caller", async () => {
    const backend = await recordingServer();
    const steps = header('Authorization', 'Bearer own') + `<to uri="${backend.url}?bridgeEndpoint=true"/>`;
    const { url } = await startServing(route('servlet:/in', steps));
    expect((await call(`${url}/in`, { headers })).headers).not.toHaveProperty('authorization');
    expect(backend.requests[0].headers.authorization).toBe('Bearer own');
  });

  test('a redirect to another server takes none along', async () => {
    const other = await recordingServer();
    const first = await recordingServer((_, response) => response.writeHead(307, { location: `${other.url}/b` }).end());
    const { engine } = await calling(`${first.url}?authUsername=shop&amp;authPassword=pw&amp;followRedirects=true`);
    await engine.send('direct:in', 'order', { 'X-Api-Key': 'k' });
    expect(first.requests[0].headers.authorization).toBe(`Basic ${btoa('shop:pw')}`);
    expect(String(other.requests[0].body)).toBe('order');
    expect(Object.keys(other.requests[0].headers).filter((name) => /auth|key/.test(name))).toEqual([]);
  });
});

test('the spellings of servers can call too, and as sources take no unknown option', async () => {
  const { url, requests } = await recordingServer();
  await (await calling(`netty4-http:${url}/a?b=1`)).engine.send('direct:in');
  expect(requests[0].url).toBe('/a?b=1');
  expect(await loadError(route('jetty:http://127.0.0.1:0/a?matchOnUriPrefx=true', SEEN))).toContain('matchOnUriPrefix');
});

test('stream:http reads lines, and drops one that a broken connection left unfinished', async () => {
  let requests = 0;
  const url = await serve((_, response) => {
    if (requests++ === 0) response.write('a\nhal', () => setTimeout(() => response.destroy(), 50));
    else response.write('b\n');
  });
  const { engine, bodies } = await startEngine(route(`stream:http?httpUrl=${url}&amp;scanStream=true`, SEEN));
  await until(() => bodies.length === 2);
  await engine.stop();
  expect(bodies).toEqual(['a', 'b']);
});
