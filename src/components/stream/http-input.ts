import { isOutage, OutageError } from '../../base/errors';
import type { EngineContext } from '../../engine/plugin/context';
import { Outage } from '../../engine/run/outage';
import { sleepUnlessAborted } from '../../engine/run/sleep';
import { client } from '../http/client';
import { statusFailure, transportFailure } from '../http/failures';
import { shown } from '../http/target';

const CONNECT_TIMEOUT = 10_000;

interface Reading {
  readonly url: URL;
  /** The wait before it is read again when it has ended. Without one it is read once. */
  readonly againAfter: number | undefined;
  readonly closed: AbortSignal;
  readonly piecesOf: (bytes: AsyncIterable<Uint8Array>) => AsyncIterable<string>;
}

async function* responseBytes(engine: EngineContext, { url, closed: signal }: Reading): AsyncGenerator<Uint8Array> {
  const request = { url, method: 'GET', headers: {}, payload: undefined };
  const transport = { tls: undefined, keepsAlive: false, connectTimeout: CONNECT_TIMEOUT, signal };
  try {
    const response = await engine.service(client).send(request, transport);
    if (response.statusCode! < 300) return void (yield* response as AsyncIterable<Uint8Array>);
    response.destroy();
    throw statusFailure(request, response, null);
  } catch (error) {
    throw error instanceof OutageError ? error : transportFailure(request, error);
  }
}

/** Each response is cut by itself, so that a line which a broken connection left unfinished is never a message. */
export async function* httpInput(engine: EngineContext, reading: Reading): AsyncGenerator<string> {
  const { url, againAfter, closed, piecesOf } = reading;
  const outage = new Outage(engine, shown(url));
  for (let wait = againAfter; ; wait = againAfter) {
    try {
      for await (const piece of piecesOf(responseBytes(engine, reading))) {
        outage.succeeded();
        yield piece;
      }
    } catch (error) {
      if (closed.aborted) return;
      if (wait === undefined || !isOutage(error)) throw error;
      wait = outage.failed(error as Error);
    }
    if (wait === undefined || !(await sleepUnlessAborted(engine.scheduler, wait, closed))) return;
  }
}
