import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

interface Sent {
  method?: string;
  headers?: http.OutgoingHttpHeaders;
  body?: string | Buffer;
  /** Sent as it is written, in place of the URL's. */
  path?: string;
}

/** One request. Unlike `fetch`, it sends any header and leaves the response as it came. */
export function call(url: string, { body, method = body === undefined ? 'GET' : 'POST', ...rest }: Sent = {}) {
  return new Promise<{ status: number; headers: http.IncomingHttpHeaders; bytes: Buffer; text: string }>(
    (resolve, reject) => {
      const request = http.request(url, { method, agent: false, ...rest }, (response) =>
        buffer(response).then(
          (bytes) => resolve({ status: response.statusCode!, headers: response.headers, bytes, text: String(bytes) }),
          reject,
        ),
      );
      request.on('error', reject).end(body);
    },
  );
}

const servers: http.Server[] = [];
afterEach(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()));

/** A server on loopback, until the test ends. Answers its URL. */
export async function serve(handler: http.RequestListener) {
  const server = http.createServer(handler);
  servers.push(server);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** A server that records what it is sent. */
export async function recordingServer(answer: http.RequestListener = (_, response) => response.end('ok')) {
  const requests: { method?: string; url?: string; headers: http.IncomingHttpHeaders; body: Buffer }[] = [];
  const url = await serve(async (request, response) => {
    requests.push({ method: request.method, url: request.url, headers: request.headers, body: await buffer(request) });
    answer(request, response);
  });
  return { url, requests };
}
