import { DataError } from '../../base/errors';
import { describeValue } from '../../engine/message/convert';

/** A piece of a path: as the route wrote it, or as a message gave it. */
export interface Piece {
  readonly text: string;
  readonly isValue: boolean;
}

function refuse(value: string, reason: string): never {
  throw new DataError(`the value ${describeValue(value)} cannot stand in this endpoint's address: ${reason}`, {
    javaClass: 'org.apache.camel.ResolveEndpointFailedException',
  });
}

/** A value may be the whole host or port where the route left room for one, but cannot turn a written host into another. */
function checkAuthority(value: string, before: string, after: string): void {
  const [host] = value.split('/');
  const endsHere = host !== value;
  if (host === '' && (!endsHere || !/^[\w.:-]/.test(after) || /[^.:-]$/.test(before))) return;
  if (!keepsHost(value, host, before, after)) refuse(value, 'it would change the host');
}

/** Whether the value is a port, a whole host, or one label of a name, as the text around it asks for. */
function keepsHost(value: string, host: string, before: string, after: string): boolean {
  if (before.endsWith(':')) return /^\d+$/.test(host);
  const isInsideName = /^[\w-]*\./.test(after);
  if (before === '' || before.endsWith('@'))
    return /^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/i.test(host) && (!isInsideName || /^[\w.-]+$/.test(value));
  return /^[\w-]+$/.test(value) && (isInsideName || /[.-]$/.test(before));
}

function urlValue(value: string, before: string, after: string): string {
  const authority = before.replace(/^https?:\/\//, '');
  const scheme = before === '' ? (/^https?:\/\//.exec(value)?.[0] ?? '') : '';
  if (!authority.includes('/')) checkAuthority(value.slice(scheme.length), authority, after);
  return value.replace(/[?#\\\s]|%(?![\da-f]{2})/gi, encodeURIComponent);
}

function climbs(path: string): number {
  return path.split(/[/\\]/).filter((segment) => /^(\.|%2e){2}$/i.test(segment)).length;
}

/** Puts a path together so that its values stay where they were put: below the written folder, and on the written host. */
export function joinPath(scheme: string, pieces: readonly Piece[]): string {
  const isUrl = /(^|-)https?\d?$|^(jetty|undertow|restlet)$/.test(scheme);
  let path = '';
  for (const [index, { text, isValue }] of pieces.entries()) {
    path += isValue && isUrl ? urlValue(text, path, pieces[index + 1]?.text ?? '') : text;
  }
  const written = pieces.map(({ text, isValue }) => (isValue ? 'x' : text)).join('');
  if (climbs(path) > climbs(written) || path.includes('\0')) {
    refuse(
      pieces.flatMap(({ text, isValue }) => (isValue ? text : [])).join(' '),
      'it would lead out of the written path',
    );
  }
  return path;
}
