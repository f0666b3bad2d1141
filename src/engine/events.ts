interface MessageEvent {
  readonly routeId: string | undefined;
  readonly exchangeId: string;
  /** What people call the input, such as a file's path. */
  readonly input: string | undefined;
}

/** What `engine.events$` gives. Later releases may add types and fields. */
export type EngineEvent =
  | { readonly type: 'engine.started' | 'engine.stopping' | 'engine.stopped' }
  | { readonly type: 'route.started' | 'route.paused' | 'route.stopped'; readonly routeId: string }
  | ({ readonly type: 'message.received' } & MessageEvent)
  | ({ readonly type: 'message.completed'; readonly milliseconds: number } & MessageEvent)
  | ({
      /** `message.waiting`: the failure was an outage, and the input will be tried again. */
      readonly type: 'message.failed' | 'message.waiting';
      readonly milliseconds: number;
      readonly error: Error;
      readonly stepId: string | undefined;
    } & MessageEvent)
  /** Told when the step is done; a transaction may still take it back, and then its message fails. */
  | { readonly type: 'file.written'; readonly exchangeId: string; readonly path: string }
  | { readonly type: 'rows.written'; readonly exchangeId: string; readonly target: string; readonly count: number }
  /** `resource` names a folder, database or broker. Each is told once, not on every retry. */
  | {
      readonly type: 'outage.began';
      readonly resource: string;
      readonly error: Error;
      /** @internal It holds up one input, and the others go on. */
      readonly ofOneInput?: true;
    }
  | { readonly type: 'outage.ended'; readonly resource: string };
