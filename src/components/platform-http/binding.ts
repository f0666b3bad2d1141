import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Awaitable } from '../../base/awaitable';
import type { Position } from '../../base/position';
import type { Exchange } from '../../engine/message/exchange';
import type { Route } from '../../engine/plugin/context';
import type { PathPattern } from './path-pattern';

/** Ends a request before it reaches its route. The caller sees the message. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }
}

/** What a request asks for, besides its body. */
export interface Call {
  readonly request: IncomingMessage;
  /** With dot segments resolved. */
  readonly url: URL;
  readonly pathParameters: readonly (readonly [string, string])[];
}

/** Says whether a request may go on to its route. It may answer one that may not. */
export type Gate = (request: IncomingMessage, response: ServerResponse) => Promise<boolean>;

/** A route, as it is reached over HTTP. */
export interface Binding {
  readonly route: Route;
  readonly at: Position;
  readonly pattern: PathPattern;
  /** In capitals. None means all. */
  readonly methods: readonly string[];
  /** Whether `CamelHttpPath` leaves out the part that the pattern names, as Camel's servlet-like components do. */
  readonly relativePath?: boolean;
  /** Types that a request must have, and must accept. */
  readonly consumes?: readonly string[];
  readonly accepted?: readonly string[];
  /** The type of the reply, unless the route sets one. */
  readonly replyType?: string;
  readonly returnsRequestHeaders?: boolean;
  /** Headers that let pages of other origins call it. */
  readonly cors?: ReadonlyMap<string, string>;
  /** Asked before the body is read. */
  readonly gate?: Gate;
  /** Runs before the route, and may throw a Refusal. */
  beforeRoute?(exchange: Exchange, call: Call): Awaitable<void>;
  /** Runs after it, and may change the body. Answers the reply's type if it has settled that. */
  beforeReply?(exchange: Exchange, call: Call, typeSetByRoute: string | undefined): Awaitable<string | undefined>;
}
