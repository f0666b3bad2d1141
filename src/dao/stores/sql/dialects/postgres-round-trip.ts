import type { Connection as Wire, Submittable } from 'pg';
import type { Result } from '../connection';
import { parserOf, type Parser } from './postgres-parsers';

export interface Request {
  readonly prelude: readonly string[];
  readonly text: string;
  /** Empty for a statement that is not kept. */
  readonly name: string;
  readonly isPrepared: boolean;
  readonly sets: readonly (string | Buffer | null)[][];
}

/**
 * Sends a prelude and every run of a statement at once, closed by a single Sync. After an error the server skips the
 * rest, so a statement can never run without the BEGIN or SAVEPOINT before it. pg calls the `handle` methods.
 */
export class RoundTrip implements Submittable {
  /** How many statements have ended well, the prelude included. */
  completed = 0;
  /** The word with which the server ended the last one, such as `INSERT 0 1` or `ROLLBACK`. */
  tag = '';
  #columns: string[] = [];
  #parsers: Parser[] = [];
  #count = 0;
  readonly #rows: unknown[][] = [];

  constructor(
    private readonly request: Request,
    private readonly resolve: (result: Result) => void,
    readonly handleError: (error: Error) => void,
  ) {}

  submit(wire: Wire): void {
    const { prelude, text, name, isPrepared, sets } = this.request;
    wire.stream.cork();
    for (const control of prelude) {
      wire.parse({ name: '', text: control, types: [] }, true);
      wire.bind({}, true);
      wire.execute({}, true);
    }
    // An earlier attempt that failed may have left the name taken.
    if (name && !isPrepared) wire.close({ type: 'S', name }, true);
    if (!isPrepared) wire.parse({ name, text, types: [] }, true);
    for (const values of sets) {
      wire.bind({ statement: name, values }, true);
      if (values === sets[0]) wire.describe({ type: 'P' }, true);
      wire.execute({}, true);
    }
    wire.sync();
    wire.stream.uncork();
  }

  handleRowDescription({ fields }: { fields: { name: string; dataTypeID: number }[] }): void {
    this.#columns = fields.map((field) => field.name);
    this.#parsers = fields.map((field) => parserOf(field.dataTypeID));
  }

  handleDataRow({ fields }: { fields: (string | null)[] }): void {
    if (this.completed < this.request.prelude.length) return;
    this.#rows.push(fields.map((text, index) => (text === null ? null : this.#parsers[index](text))));
  }

  handleCommandComplete({ text }: { text: string }): void {
    if (this.completed++ < this.request.prelude.length) return;
    this.tag = text;
    this.#count += Number(text.slice(text.lastIndexOf(' ') + 1)) || 0;
  }

  handleEmptyQuery(): void {
    this.completed++;
  }

  handleCopyInResponse(wire: Wire & { sendCopyFail(reason: string): void }): void {
    wire.sendCopyFail('a statement cannot read from STDIN');
    wire.sync();
  }

  handleCopyData({ chunk }: { chunk: Buffer }): void {
    this.#columns = ['line'];
    this.#rows.push([chunk.toString().replace(/\n$/, '')]);
  }

  handleReadyForQuery(): void {
    this.resolve({ columns: this.#columns, rows: this.#rows, count: this.#count });
  }
}
