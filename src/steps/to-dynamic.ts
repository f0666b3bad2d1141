import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';
import type { Context } from '../engine/plugin/context';
import type { Processor } from '../engine/plugin/contracts';
import type { EndpointUri } from '../model/uri';
import { compileTarget, lateEndpointOptions, skipInvalid } from './dynamic/targets';
import { sendOptions, withSendOptions } from './to';

export const dynamicSendOptions = {
  uri: option
    .uri("The endpoint. `${...}` may stand in its path and in its options' values, or for all of it.")
    .required(),
  ignoreInvalidEndpoint: option.boolean('Goes on, with a warning, if the endpoint cannot be made.').default(false),
  ...lateEndpointOptions,
  ...sendOptions,
};

export async function dynamicSend(uri: EndpointUri, ignoreInvalid: boolean, context: Context): Promise<Processor> {
  const targetFor = await compileTarget(uri, context);
  return async (exchange) => {
    try {
      await (await targetFor(exchange)).send(exchange);
    } catch (error) {
      if (!ignoreInvalid) throw error;
      skipInvalid(error, context);
    }
  };
}

export const toD = defineStep({
  name: 'toD',
  doc: 'Sends the message to an endpoint whose URI is filled in from the message.',
  shorthand: 'uri',
  options: dynamicSendOptions,
  create: async (options, context) =>
    withSendOptions(await dynamicSend(options.uri, options.ignoreInvalidEndpoint, context), options, context),
});
