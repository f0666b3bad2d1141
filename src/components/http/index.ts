import { defineComponent } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { clientOptions } from './options';

export const httpComponent = defineComponent({
  name: 'http',
  aliases: ['https', 'http4', 'https4'],
  doc: 'Calls an HTTP server, and makes its response the message. Options that it does not know form the query.',
  path: 'httpUri',
  lenient: true,
  options: { httpUri: option.text('The host, port and path.').required(), ...clientOptions },
  producer: {
    async create(options, context) {
      const scheme = context.uri.scheme.startsWith('https') ? 'https' : 'http';
      return (await import('./producer')).httpProducer(options.httpUri, scheme, options, context);
    },
  },
});
