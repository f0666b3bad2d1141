import type { IncomingMessage } from 'node:http';
import { decodeTextLeniently } from '../../base/charset';
import { DataError, errorCode, GuanacoError, OutageError, toError } from '../../base/errors';
import type { Content } from '../../engine/message/content';
import { UnreadableBody } from '../http-message/read-body';
import { grouped, receivedHeaders } from '../http-message/wire-headers';
import type { Request } from './client';
import { shown } from './target';

/** The server says that it cannot serve just now, which is no fault of the message. */
const TRY_LATER = [408, 429, 502, 503, 504];
const JAVA_CLASS = 'org.apache.camel.http.base.HttpOperationFailedException';

/** Camel's HttpOperationFailedException, with its properties. */
export function statusFailure({ method, url }: Request, response: IncomingMessage, body: Content | null): Error {
  const { statusCode = 0, statusMessage: statusText } = response;
  const reason = `HTTP operation failed invoking ${method} ${shown(url)} with statusCode: ${statusCode}`;
  const error = new (TRY_LATER.includes(statusCode) ? OutageError : DataError)(reason, { javaClass: JAVA_CLASS });
  const responseBody = body ? decodeTextLeniently(body.bytes(), { charset: body.charset }).text : '';
  const responseHeaders = Object.fromEntries(grouped(receivedHeaders(response)));
  // Not enumerable, so that a logger which prints an error's fields leaves out cookies and content.
  Object.defineProperties(error, {
    responseBody: { value: responseBody },
    responseHeaders: { value: responseHeaders },
  });
  const redirectLocation = response.headers.location;
  const name = 'HttpOperationFailedException';
  return Object.assign(error, { name, uri: shown(url), statusCode, statusText, redirectLocation });
}

/** Why a call got no usable response. Unless the response itself is at fault, waiting may help. */
export function transportFailure({ method, url }: Request, thrown: unknown): Error {
  const error = toError(thrown);
  const call = `${method} ${shown(url)}`;
  if (error instanceof UnreadableBody) {
    const advice = error.status === 413 ? '; raise guanaco.http.maxResponseSize' : '';
    return new DataError(`the response to ${call} cannot be read: ${error.reason}${advice}`, { cause: error });
  }
  if (error instanceof DataError) return error;
  const isTls = /CERT|SSL|TLS|SIGNATURE/.test(errorCode(error) ?? '');
  const javaClass = error instanceof GuanacoError ? error.javaClass : isTls ? 'javax.net.ssl.SSLException' : undefined;
  return new OutageError(`${call} failed: ${error.message || errorCode(error)}`, { cause: error, javaClass });
}
