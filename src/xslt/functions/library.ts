import type { XPathFunction } from '../../xpath/expression';
import { CORE_FUNCTIONS, hostFunction } from '../../xpath/functions';
import { quote } from '../../xpath/generate/program';
import type { Symbols } from '../analyse/symbols';
import { fail } from '../runtime/result';
import { exsltCommon, exsltMath, exsltSets, xalanFunctions } from './exslt';
import { exsltDates } from './exslt-dates';
import { exsltStrings } from './exslt-strings';
import { askingAbout, type Caller, resolveName, XSLT_FUNCTIONS } from './xslt';

const EXTENSIONS = new Map<string, () => Record<string, XPathFunction>>([
  ['http://exslt.org/common', exsltCommon],
  ['http://exslt.org/math', exsltMath],
  ['http://exslt.org/sets', exsltSets],
  ['http://exslt.org/strings', exsltStrings],
  ['http://exslt.org/dates-and-times', exsltDates],
  ['http://xml.apache.org/xalan', xalanFunctions],
  ['http://xml.apache.org/xalan/xsltc', xalanFunctions],
  ['http://xml.apache.org/xslt', xalanFunctions],
]);

function own<T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

/** A function of XPath, XSLT, the host or EXSLT. */
export function findFunction(
  { uri, local }: { uri: string; local: string },
  caller: Caller,
): XPathFunction | undefined {
  if (uri !== '') {
    const registered = own(own(caller.symbols.hostFunctions, uri), local);
    return registered ? hostFunction(registered) : own(EXTENSIONS.get(uri)?.(), local);
  }
  if (local !== 'function-available') return CORE_FUNCTIONS.get(local) ?? XSLT_FUNCTIONS.get(local)?.(caller);
  return askingAbout(
    caller,
    'boolean',
    (written) => findFunction(resolveName(caller.attribute.scope, written), caller) !== undefined,
  );
}

export function functionNames(uri: string, { hostFunctions }: Symbols): string[] {
  if (uri === '') return [...CORE_FUNCTIONS.keys(), ...XSLT_FUNCTIONS.keys(), 'function-available'];
  return Object.keys({ ...own(hostFunctions, uri), ...EXTENSIONS.get(uri)?.() });
}

/** Stands in for a call that is an error only if it is made. */
export function failing(reason: string): XPathFunction {
  return {
    parameters: ['any'],
    required: 0,
    repeats: true,
    returns: 'any',
    generate: ({ generator }) => generator.program.call(fail, quote(reason)),
  };
}
