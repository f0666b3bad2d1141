import { ConfigError } from '../../base/errors';
import type { Context, EngineContext } from '../plugin/context';
import { checkEndpoint, createConsumer, createPoller, createProducer } from './endpoints';
import { compileExpression, compilePredicate, inLanguage } from './expressions';
import { namedFormat } from './formats';
import { LateEndpoints } from './late-endpoints';
import type { Site } from './site';

function withinRoute<T>(value: T | undefined): T {
  if (value === undefined) throw new ConfigError('this can only be used inside a route');
  return value;
}

/** What a plug-in is given at a site: the engine, and the means to compile what stands there. */
export function contextAt(site: Site): Context {
  const { loader, problems, at } = site;
  const lifecycle = site.lifecycle ?? loader.lifecycle;
  let late: LateEndpoints | undefined;
  const lateEndpoints = (): LateEndpoints => (late ??= new LateEndpoints({ ...site, literal: true }));
  const own: Omit<Context, keyof EngineContext> & Partial<EngineContext> = {
    at,
    namespaces: site.namespaces,
    get route() {
      return withinRoute(site.build?.route);
    },
    get step() {
      return withinRoute(site.step);
    },
    mark: (trait) => void site.step?.traits.add(trait),
    notice: (message, place = at) => problems.add('notice', message, place),
    warn: (message, place = at) => problems.add('warning', message, place),
    property: (key) => site.placeholders.property(key),
    expression: (language, text, options) => compileExpression(inLanguage(language, text, site, options), site),
    predicate: (language, text, options) => compilePredicate(inLanguage(language, text, site, options), site),
    format: (name, options = {}) => namedFormat(name, options, site),
    producer: (uri) => createProducer(uri, site),
    send: (uri, exchange) => lateEndpoints().send(uri, exchange),
    open: (uri) => lateEndpoints().open(uri),
    poll: (uri, timeout, signal) => lateEndpoints().poll(uri, timeout, signal),
    consumer: (uri) => createConsumer(uri, site),
    poller: (uri) => createPoller(uri, site),
    component: (uri) => checkEndpoint(uri, site),
    onLoaded: (check) =>
      lifecycle.onLoaded(async () => {
        try {
          await check();
        } catch (error) {
          problems.addError(error, at);
        }
      }),
    onStart: (action) => lifecycle.onStart(action),
    onStop: (action) => lifecycle.onStop(action),
  };
  return Object.setPrototypeOf(own, loader.engine) as Context;
}
