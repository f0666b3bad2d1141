import { ConfigError } from '../base/errors';
import type { Context } from '../engine/plugin/context';
import type { DataFormat } from '../engine/plugin/contracts';
import { defineDeclaration, defineFormat } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';

export async function formatBean(id: string, context: Context): Promise<DataFormat> {
  const bean = (await context.bean(id)) as Partial<DataFormat> | null;
  if (typeof bean?.marshal === 'function' && typeof bean.unmarshal === 'function') return bean as DataFormat;
  throw new ConfigError(`the bean ${id} is no data format: it needs the methods marshal and unmarshal`);
}

export const custom = defineFormat({
  name: 'custom',
  doc: 'A format from `dataFormats`, or a bean whose methods `marshal(exchange)` and `unmarshal(exchange)` give the new body.',
  shorthand: 'ref',
  options: { ref: option.text('Its id.').required() },
  create: ({ ref }, context) => formatBean(ref, context),
});

export const dataFormat = defineDeclaration({
  name: 'dataFormat',
  doc: 'A format that routes use by its id. It is written as a child of `dataFormats`.',
  early: true,
  options: { id: option.text('Its id.').required(), format: option.format('The format.').required() },
  declare: ({ id, format }, context) => context.addBean(id, format),
});
