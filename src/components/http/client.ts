import http from 'node:http';
import https from 'node:https';
import type { SecureContextOptions } from 'node:tls';
import { errorCode, OutageError } from '../../base/errors';
import type { EngineContext } from '../../engine/plugin/context';
import type { Payload } from '../http-message/payload';
import type { WireHeaders } from '../http-message/wire-headers';

/** Below the 5 s after which many servers close an idle connection. */
const IDLE_TIME = 4000;
const REPEATABLE = ['GET', 'HEAD', 'OPTIONS'];

export interface Request {
  readonly url: URL;
  readonly method: string;
  readonly headers: WireHeaders;
  readonly payload: Payload | undefined;
}

export interface Transport {
  readonly tls: SecureContextOptions | undefined;
  readonly keepsAlive: boolean;
  readonly connectTimeout: number;
  readonly signal: AbortSignal;
}

/** An engine's outgoing connections. */
export class Client {
  readonly #plain = new http.Agent({ keepAlive: true, timeout: IDLE_TIME });
  readonly #secure = new https.Agent({ keepAlive: true, timeout: IDLE_TIME });

  constructor(engine: EngineContext) {
    engine.onStop(() => [this.#plain, this.#secure].forEach((agent) => agent.destroy()));
  }

  /** Resolves when the head of the response is there. */
  send(request: Request, transport: Transport): Promise<http.IncomingMessage> {
    const { url, method, headers, payload } = request;
    const { tls, keepsAlive, signal } = transport;
    const [protocol, agent] = url.protocol === 'https:' ? [https, this.#secure] : [http, this.#plain];
    return new Promise((resolve, reject) => {
      const outgoing = protocol.request(url, { ...tls, method, headers, signal, agent: keepsAlive && agent });
      let answered = false;
      outgoing.once('response', (response) => {
        answered = true;
        resolve(response);
      });
      outgoing.on('error', (error) => {
        if (answered) return;
        // The server may close a kept connection just as it is used again.
        const wasStale = outgoing.reusedSocket && errorCode(error) === 'ECONNRESET' && REPEATABLE.includes(method);
        if (wasStale) resolve(this.send(request, { ...transport, keepsAlive: false }));
        else reject(error);
      });
      limitConnecting(outgoing, transport.connectTimeout);
      if (!payload) return void outgoing.end();
      const source = payload.stream().once('error', (error) => outgoing.destroy(error));
      source.pipe(outgoing).once('close', () => source.destroy());
    });
  }
}

function limitConnecting(outgoing: http.ClientRequest, timeout: number): void {
  outgoing.once('socket', (socket) => {
    if (!socket.connecting || timeout <= 0) return;
    const details = { javaClass: 'org.apache.hc.client5.http.ConnectTimeoutException' };
    const late = (): unknown => outgoing.destroy(new OutageError(`no connection within ${timeout} ms`, details));
    const timer = setTimeout(late, timeout);
    for (const event of ['connect', 'close']) socket.once(event, () => clearTimeout(timer));
  });
}

export const client = (engine: EngineContext): Client => new Client(engine);
