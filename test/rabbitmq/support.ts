import { startEngine } from '../support/engine';
import { RABBITMQ } from '../support/rabbitmq';

export function startOnBroker(...[routes, options]: Parameters<typeof startEngine>) {
  return startEngine(routes, { ...options, properties: { 'guanaco.rabbitmq.url': RABBITMQ, ...options?.properties } });
}

export const route = (from: string, ...steps: string[]) => `<route><from uri="${from}"/>${steps.join('')}</route>`;
export const to = (uri: string) => `<to uri="${uri}"/>`;
export const TEXT = '<convertBodyTo type="String"/>';
export const SEEN = to('bean:seen');
export const numbered = (count: number) => Array.from({ length: count }, (_, index) => `n${index}`);
