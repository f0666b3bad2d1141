import fs from 'node:fs';
import { DataError, errorCode } from '../../../base/errors';
import { xmlCharset } from '../../../xml/decode';
import { parseXml, type XmlCache } from '../../../xml/parse';
import type { XmlNode } from '../../../xml/tree';

export function readIfPresent(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** Reads a stored file. Positions cost time, so they are found only when `read` has a fault to report. */
export function readStored<T>(
  bytes: Buffer,
  file: string,
  cache: XmlCache,
  read: (root: XmlNode, charset: string) => T,
): T {
  const attempt = (positions: boolean): T =>
    read(parseXml(bytes, { file, cache, positions, externalDtd: 'ignore' }).documentElement!, xmlCharset(bytes));
  try {
    return attempt(false);
  } catch (error) {
    if (error instanceof DataError) return attempt(true);
    throw error;
  }
}
