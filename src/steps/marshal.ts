import { andThen } from '../base/awaitable';
import { takeResult } from '../engine/beans/binding';
import type { Context } from '../engine/plugin/context';
import type { DataFormat, Processor } from '../engine/plugin/contracts';
import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';
import { withSendOptions } from './to';

const options = {
  format: option.format('The data format.').required(),
  variableSend: option.text('Takes this variable in place of the body.'),
  variableReceive: option.text('Puts the result into this variable, and leaves the message as it was.'),
};

export function converting(format: DataFormat, direction: keyof DataFormat, context: Context): Processor {
  return (exchange) => andThen(format[direction](exchange), (body) => takeResult(context, exchange, body ?? null));
}

export const marshal = defineStep({
  name: 'marshal',
  doc: 'Writes the body in a data format.',
  options,
  create: (options, context) => withSendOptions(converting(options.format, 'marshal', context), options, context),
});

export const unmarshal = defineStep({
  name: 'unmarshal',
  doc: 'Reads the body in a data format.',
  options: {
    ...options,
    allowNullBody: option.boolean('Whether a message with no body passes as it is.').default(false),
  },
  create(options, context) {
    const read = converting(options.format, 'unmarshal', context);
    return withSendOptions(
      (exchange) => (options.allowNullBody && exchange.body === null ? undefined : read(exchange)),
      options,
      context,
    );
  },
});
