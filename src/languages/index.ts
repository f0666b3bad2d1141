import { constant, exchangeProperty, header, method, ref, variable } from './basic';
import { jsonpath } from './jsonpath';
import { simple } from './simple';
import { tokenize, xtokenize } from './tokenize';
import { xpath } from './xpath';

/** The built-in expression languages. */
export const languages = [
  constant,
  exchangeProperty,
  header,
  jsonpath,
  method,
  ref,
  simple,
  tokenize,
  variable,
  xpath,
  xtokenize,
] as const;
