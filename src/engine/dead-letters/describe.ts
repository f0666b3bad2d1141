import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { causeChain } from '../../base/errors';
import { isInside } from '../../base/paths';
import { formatPosition } from '../../base/position';
import { isSecretName, maskSecrets } from '../../base/secrets';
import { digest, fileIdentity } from '../../tx/files/moves';
import { failureSite, messageWithRecord } from '../errors/failure-site';
import type { Exchange } from '../message/exchange';
import { suppressedBy } from '../message/unit-of-work';
import { type Letter, isPlainHeader } from './letter';

/** What a source knows about an input that it is about to set aside. Paths are absolute. */
export interface Failure {
  readonly exchange: Exchange;
  readonly error: Error;
  /** What people call the input. */
  readonly name?: string;
  /** The local file that holds the original bytes now. */
  readonly file?: string;
  /** Where that file is going to be parked. A retry takes it from there, so it can be mended in place. */
  readonly parkedAt?: string;
  /** Where a retry puts the file. Without it, a retry hands the bytes and headers to the route. */
  readonly returnTo?: string;
  /** The done-file that a retry must write as well. */
  readonly doneFile?: string;
  /** A copy of the message from before the steps ran, if a retry needs its properties or variables too. */
  readonly entered?: Exchange;
  /** The key in `resumePoints` of the steps that a retry runs in place of the whole route. */
  readonly resumeAt?: string;
}

export const LETTER_ID = /^[0-9a-f]{12}$/;

/** A file that fails again because a kill came before it was parked gets the same id, and so one letter. */
export function idFor({ file }: Failure): string {
  const stats = file === undefined ? undefined : fs.statSync(file);
  return digest(stats ? `${file}|${fileIdentity(stats)}|${stats.ctimeMs}` : randomUUID()).slice(0, 12);
}

export function describe(failure: Failure, folder: string): Omit<Letter, 'id' | 'size' | 'bodyType'> {
  const { exchange, error, name, parkedAt, returnTo, doneFile } = failure;
  const local = (file: string): string => (isInside(folder, file) ? path.relative(folder, file) : file);
  const site = failureSite(error);
  const headers = [...(exchange.original?.headers ?? exchange.headers)].filter(
    ([key, value]) => isPlainHeader(value) && !isSecretName(key),
  );
  return {
    time: new Date().toISOString(),
    routeId: exchange.fromRouteId ?? site?.routeId,
    step: site && { routeId: site.routeId, id: site.step.id, name: site.step.name, at: formatPosition(site.step.at) },
    input: name ?? `message ${exchange.id}`,
    errors: [...causeChain(error), ...suppressedBy(error)].map((link) => ({
      name: link.name,
      message: maskSecrets(messageWithRecord(link)),
    })),
    headers: Object.fromEntries(headers) as Letter['headers'],
    file:
      returnTo === undefined
        ? undefined
        : { parkedAt: parkedAt && local(parkedAt), returnTo: local(returnTo), doneFile: doneFile && local(doneFile) },
    resumeAt: failure.resumeAt,
    retrying: false,
  };
}
