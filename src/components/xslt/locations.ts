import fs from 'node:fs';
import path from 'node:path';
import { DataError } from '../../base/errors';
import { isInside } from '../../base/paths';
import { bindMethod } from '../../engine/beans/binding';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import { findResource } from '../../engine/resources';

/** Where a stylesheet is. One given as text counts as lying in the project folder. */
export interface Location {
  readonly file: string;
  readonly text?: string;
}

function asText(context: Context, name: string, value: unknown): Location {
  return { file: path.join(context.folder, `(${name})`), text: context.createExchange(value).text() };
}

export async function locate(uri: string, context: Context): Promise<Location> {
  if (uri.startsWith('ref:')) return asText(context, uri, await context.bean(uri.slice('ref:'.length)));
  const [, id, method] = (/^bean:(.+?)(?:(?:::|\.|\?method=)(\w+))?$/.exec(uri) ?? []) as (string | undefined)[];
  if (id === undefined) return { file: context.resource(uri) };
  const { call } = await bindMethod(await context.bean(id), method, `the bean ${id}`, context);
  return asText(context, uri, await call(context.createExchange()));
}

/** The stylesheet that a message's headers name, if any. */
export function locationInHeaders({ headers, reader }: Exchange, context: Context): Location | undefined {
  const [text, uri] = ['CamelXsltStylesheet', 'CamelXsltResourceUri'].map((name) => headers.get(name) ?? undefined);
  if (text !== undefined) return asText(context, 'CamelXsltStylesheet', text);
  if (uri === undefined) return undefined;
  const file = findResource(reader.text(uri), context.folder);
  if (file !== undefined && isInside(fs.realpathSync(context.folder), fs.realpathSync(file))) return { file };
  throw new DataError(`the header CamelXsltResourceUri names ${reader.text(uri)}, which is not a file in the project`);
}
