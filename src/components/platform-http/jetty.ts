import type { SecureContextOptions } from 'node:tls';
import { ConfigError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import { defineComponent } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { commonOptions, NO_THREADS, serve } from '.';
import { tlsOf, tlsOption } from '../tls/option';
import { parseAddress } from '../http-server/address';
import { clientOptions } from '../http/options';
import type { Place } from './servers';

const addressOptions = {
  httpUri: option.text('Such as `http://0.0.0.0:8080/orders/{id}`.'),
  protocol: option.choice(['http', 'https'], 'With `host`, `port` and `path`, the same in parts.').default('http'),
  host: option.text('Its host.'),
  port: option.integer('Its port.', { min: 0, max: 65535 }),
  path: option.text('Its path.').default(''),
};

const consumerOptions = {
  ...commonOptions,
  restletMethod: option.list('The same as `httpMethodRestrict`.'),
  restletMethods: option.list('The same as `httpMethodRestrict`.'),
  sslContextParameters: tlsOption,
  handlers: option.refused('Java handlers cannot run; check callers in the route, or mount it in a server of your own'),
  securityConfiguration: option.refused('check callers in the route, or mount it in a server of your own'),
  sessionSupport: option.refused('there are no sessions', false),
  continuationTimeout: option.ignored('the setting guanaco.http.replyTimeout limits every request'),
  useContinuation: option.ignored(NO_THREADS),
  enableJmx: option.ignored('there is no JMX'),
  sendServerVersion: option.ignored('no version is sent'),
  optionsEnabled: option.ignored('OPTIONS reaches a route that serves all methods'),
  keepAlive: option.ignored('connections are always kept alive'),
};

function urlOf({ httpUri, protocol, host, port, path }: Options<typeof addressOptions>): string {
  if (httpUri !== undefined) return httpUri;
  if (host === undefined) throw new ConfigError('the address is missing; write it as http://HOST:PORT/path');
  return `${protocol}://${host}${port === undefined ? '' : `:${port}`}/${path.replace(/^\//, '')}`;
}

function placeOf(url: string, sslContextParameters: object | undefined): Place & { path: string } {
  const [, scheme = 'http', host, port, path = '/'] =
    /^(?:(https?):\/\/)?(\[[^\]]*\]|[\w.-]+)(?::(\d+))?(\/.*)?$/i.exec(url) ?? [];
  if (!host) throw new ConfigError(`"${url}" is no address to serve; write it as http://HOST:PORT/path`);
  const given: (SecureContextOptions & { whenServing?: object }) | undefined = tlsOf(sslContextParameters);
  const tls = given && { ...given, ...given.whenServing };
  const isSecure = scheme.toLowerCase() === 'https';
  if (isSecure !== (tls !== undefined)) {
    throw new ConfigError('https and sslContextParameters, a bean with key and cert, go together');
  }
  return { ...parseAddress(`${host}:${port ?? (isSecure ? 443 : 80)}`), tls, path };
}

export const jettyComponent = defineComponent({
  name: 'jetty',
  aliases: ['undertow', 'netty-http', 'netty4-http', 'restlet'],
  doc: 'As a source, `platform-http:` on the address and port that the URI names. As a target, `http:`.',
  path: 'httpUri',
  lenient: true,
  options: addressOptions,
  consumer: {
    options: consumerOptions,
    create(options, context) {
      for (const [name] of context.extraOptions) {
        throw new ConfigError(
          `${context.uri.scheme}: has no option "${name}"${suggest(name, Object.keys(consumerOptions))}`,
        );
      }
      const { path, ...place } = placeOf(urlOf(options), options.sslContextParameters);
      const named = [...options.httpMethodRestrict, ...options.restletMethod, ...options.restletMethods];
      const httpMethodRestrict = named.length === 0 && context.uri.scheme === 'restlet' ? ['GET'] : named;
      return serve(path, { ...options, httpMethodRestrict }, place, context);
    },
  },
  producer: {
    options: { ...clientOptions, restletMethod: option.text('The same as `httpMethod`.') },
    async create({ restletMethod, httpMethod = restletMethod, ...options }, context) {
      const { httpProducer } = await import('../http/producer');
      return httpProducer(urlOf(options), 'http', { ...options, httpMethod }, context);
    },
  },
});
