/** Where an expression of the Simple language begins in a text: `${`, or `$simple{`. */
export const EXPRESSION_START = /\$(?:simple)?\{/;

export function hasExpression(text: string): boolean {
  return EXPRESSION_START.test(text);
}
