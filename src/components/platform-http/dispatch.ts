import type { IncomingMessage, ServerResponse } from 'node:http';
import { toError } from '../../base/errors';
import type { EngineContext } from '../../engine/plugin/context';
import { haveCommonType } from '../http-message/media-type';
import { UnreadableBody } from '../http-message/read-body';
import type { OwnNames } from '../http-server/own-names';
import { type Binding, Refusal } from './binding';
import { segmentsOf } from './path-pattern';
import { sendProblem } from './reply';
import type { Router } from './router';
import { serve } from './serve';

interface Incoming {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly next?: () => void;
  /** If given, other hosts and origins are refused. */
  readonly names?: OwnNames;
}

/** Finds a request's route and answers it. It never rejects. */
export async function dispatch(engine: EngineContext, router: Router, incoming: Incoming): Promise<void> {
  try {
    await route(engine, router, incoming);
  } catch (error) {
    const { request, response } = incoming;
    if (error instanceof Refusal) return sendProblem(response, error.status, error.message, error.headers);
    if (error instanceof UnreadableBody) return sendProblem(response, error.status, error.message);
    if (request.socket.destroyed) return;
    engine.logger.error({ err: error }, `a ${request.method} request failed: ${toError(error).message}`);
    sendProblem(response, 500, 'the request failed; the cause is in the log');
  }
}

async function route(
  engine: EngineContext,
  router: Router,
  { request, response, next, names }: Incoming,
): Promise<void> {
  if (names?.hasHost(request) === false) {
    throw new Refusal(403, 'the Host header names another server; see the setting guanaco.http.allowedHosts');
  }
  const target = readTarget(request);
  const matches = target ? router.find(target.segments) : [];
  if (matches.length === 0 && next) return next();
  if (!target) throw new Refusal(400, 'the address is malformed');
  if (matches.length === 0) throw new Refusal(404, 'nothing is served at this address');

  const asked = request.method === 'OPTIONS' ? request.headers['access-control-request-method'] : undefined;
  const matchFor = (method = ''): (typeof matches)[number] | undefined =>
    matches.find(({ binding: { methods } }) => methods.length === 0 || methods.includes(method));
  const match = matchFor(request.method);
  const { cors } = ((asked ? matchFor(asked) : match) ?? matches[0]).binding;
  for (const [name, value] of cors ?? []) response.setHeader(name, value);
  if (!cors && names?.hasOrigin(request) === false) throw new Refusal(403, 'pages of other origins may not call this');
  if (!match || (asked && cors)) {
    const allow = [...new Set(matches.flatMap(({ binding }) => binding.methods))].join(', ');
    if (request.method !== 'OPTIONS') throw new Refusal(405, `this address takes only ${allow}`, { allow });
    return void response.writeHead(204, allow ? { allow } : {}).end();
  }
  checkTypes(request, match.binding);
  const call = { request, url: target.url, pathParameters: match.pathParameters };
  await serve(engine, match.binding, call, response, () => router.takesRequests(match.binding));
}

/** Only the path and the query count, even where a caller sends a whole URL as it would to a proxy. */
function readTarget({
  url: written = '',
  headers,
  socket,
}: IncomingMessage): { url: URL; segments: string[] } | undefined {
  try {
    const { origin } = new URL(`${'encrypted' in socket ? 'https' : 'http'}://${headers.host ?? 'localhost'}`);
    const url = new URL(`${origin}/${written.replace(/^(?:https?:\/\/[^/?]*)?\/*/i, '')}`);
    return { url, segments: segmentsOf(url.pathname).map(decodeURIComponent) };
  } catch {
    return undefined;
  }
}

function checkTypes({ headers }: IncomingMessage, { consumes = [], accepted = [] }: Binding): void {
  const { 'content-type': type, accept } = headers;
  if (consumes.length > 0 && type && !haveCommonType(consumes, [type])) {
    throw new Refusal(415, `send the body as ${consumes.join(' or ')}`);
  }
  if (accepted.length > 0 && accept && !haveCommonType(accepted, accept.split(','))) {
    throw new Refusal(406, `the reply can only be ${accepted.join(' or ')}`);
  }
}
