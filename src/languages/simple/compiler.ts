import type { Context } from '../../engine/plugin/context';
import type { Expression, Predicate } from '../../engine/plugin/contracts';

/** What the parts of the language call to compile the pieces inside them. All text given to it is the route's own. */
export interface Compiler {
  readonly context: Context;
  /** Text with functions in it. */
  template(text: string): Promise<Expression>;
  predicate(text: string): Promise<Predicate>;
  /** An argument: a quoted template, a number, `true`, `false`, `null`, or a bare template. */
  value(text: string): Promise<Expression>;
}

/** Compiles one family of functions from the text between `${` and `}`; `undefined` if the text is not of its family. */
export type FunctionFamily = (
  text: string,
  compiler: Compiler,
) => Promise<Expression | undefined> | Expression | undefined;
