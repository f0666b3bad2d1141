import { ConfigError, DataError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import type { Expression } from '../../engine/plugin/contracts';
import { EXPRESSION_START } from '../../model/simple-text';
import { HIDDEN_PREFIX } from '../../tx/files/moves';
import { FILE_FAILURE } from './failures';

const DONE_TOKEN = /\$(?:simple)?\{file:(?:only)?name(\.noext(?:\.single)?)?\}/;

/** The text of an option that is the same for every message, if it is. */
export function fixedText(expression: Expression | undefined): string | undefined {
  const text = expression?.text;
  return text === undefined || EXPRESSION_START.test(text) ? undefined : text;
}

/** A value from a message as a file name. Throws if no file may be called so. */
export function asName(value: unknown, exchange: Exchange): string {
  const name = exchange.reader.text(value);
  if (!name.includes('\0') && !name.includes(HIDDEN_PREFIX)) return name;
  const fault = name.includes('\0') ? 'a NUL character' : `${HIDDEN_PREFIX}, which marks the engine's own files`;
  throw new DataError(`the file name ${JSON.stringify(name.slice(0, 300))} holds ${fault}`, {
    javaClass: FILE_FAILURE,
  });
}

/** The option `doneFileName`: a fixed name, or the data file's name between a prefix and a suffix. */
export class DoneFileName {
  readonly #prefix: string;
  readonly #suffix: string;
  readonly #middle: 'nothing' | 'name' | 'stem';

  constructor(pattern: string) {
    const token = DONE_TOKEN.exec(pattern);
    this.#prefix = token ? pattern.slice(0, token.index) : pattern;
    this.#suffix = token ? pattern.slice(token.index + token[0].length) : '';
    this.#middle = !token ? 'nothing' : token[1] ? 'stem' : 'name';
    const fixed = this.#prefix + this.#suffix;
    if (fixed === '' || EXPRESSION_START.test(fixed) || /[/\\]/.test(fixed)) {
      throw new ConfigError(
        `doneFileName is "${pattern}"; write a name with no folder in it, such as ready, ` +
          '${file:name}.done or done-${file:name.noext}',
      );
    }
  }

  /** The done-file of a file in the same folder. Both are bare names. */
  for(name: string): string {
    const dot = this.#middle === 'stem' ? name.lastIndexOf('.') : -1;
    const middle = this.#middle === 'nothing' ? '' : dot > 0 ? name.slice(0, dot) : name;
    return this.#prefix + middle + this.#suffix;
  }

  matches(name: string): boolean {
    if (this.#middle === 'nothing') return name === this.#prefix;
    return name.startsWith(this.#prefix) && name.endsWith(this.#suffix);
  }
}
