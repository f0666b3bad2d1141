import { ConfigError } from '../../../base/errors';
import { nearest } from '../../../base/suggest';
import type { Expression } from '../../../engine/plugin/contracts';
import type { Compiler } from '../compiler';
import { CALL_FUNCTIONS, callFunctions } from './calls';
import { customFunction } from './custom';
import { dateFunctions } from './dates';
import { fileFunctions } from './file';
import { LOOKUP_FUNCTIONS, lookupFunctions } from './lookups';
import { MESSAGE_FUNCTIONS, messageFunctions } from './message';

const FAMILIES = [messageFunctions, fileFunctions, dateFunctions, lookupFunctions, callFunctions];
const NAMES = [...MESSAGE_FUNCTIONS, ...LOOKUP_FUNCTIONS, ...CALL_FUNCTIONS, 'file', 'date'];

function advice(text: string): string {
  const word = /^\w*/.exec(text)![0];
  if (NAMES.includes(word))
    return `${word} is written like \${header.name}, \${date:now:yyyyMMdd}, \${random(10)} or \${body.name}`;
  const likely = nearest(word, NAMES);
  if (likely) return `did you mean \${${likely}${text.slice(word.length)}}?`;
  return `for a header write \${header.${text}}, for a setting {{${text}}}`;
}

/** Compiles what stands between `${` and `}`. */
export async function compileFunction(text: string, compiler: Compiler): Promise<Expression> {
  for (const family of FAMILIES) {
    const expression = await family(text, compiler);
    if (expression) return expression;
  }
  // A slip in the name of one of ours is no missing bean.
  const [word] = /^\w*/.exec(text)!;
  const mayBeBean = compiler.context.beanIds().includes(word) || !nearest(word, NAMES);
  const custom = mayBeBean ? await customFunction(text, compiler) : undefined;
  if (custom) return custom;
  throw new ConfigError(text === '' ? 'the function is empty' : `unknown function; ${advice(text)}`);
}
