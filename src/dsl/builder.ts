import { recordRoute } from './builder-syntax';

export type RouteBuilder = Record<string, (...values: unknown[]) => unknown>;

export function from(uri: string, options?: object): RouteBuilder {
  return recordRoute(uri, options, from) as RouteBuilder;
}
