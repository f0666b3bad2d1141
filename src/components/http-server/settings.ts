import { defineSettings } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';

export const httpSettings = defineSettings({
  name: 'http',
  doc: 'HTTP, in and out. The limits and `allowedHosts` also hold for the server of `--listen`.',
  options: {
    host: option.text('The address on which `platform-http:` and `rest` listen; loopback by default.'),
    port: option.integer('Their port; 8080 by default, and 0 takes a free one.', { min: 0, max: 65535 }),
    allowedHosts: option.list('Further names under which callers reach this server, such as that of a proxy.'),
    maxRequestSize: option.size('The largest request body that is accepted.').default('10MB'),
    requestTimeout: option.duration('How long a caller may take to send its request.').default('30s'),
    replyTimeout: option.duration('How long a route may take before its caller is answered with 504.').default('60s'),
    maxConcurrentRequests: option
      .integer('How many requests may be in the routes at once. Further ones are answered with 503.', { min: 1 })
      .default(256),
    maxResponseSize: option.size('The largest response body that `http:` accepts.').default('128MB'),
  },
});
