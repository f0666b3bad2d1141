import { suggest } from '../base/suggest';
import { ExpressionError } from './errors';
import {
  type CallSite,
  type ParameterType,
  USES_LOCALS,
  USES_NODE,
  USES_POSITION,
  USES_SIZE,
  USES_TREE,
  usesOf,
  type ValueType,
  type XPathFunction,
} from './expression';
import { focusOn } from './generate/focus';
import { plainStepOf } from './generate/paths';
import { sharedResult } from './generate/shared-results';
import { isLaterFunction } from './later-versions';
import { callHost, type HostFunction } from './runtime/host';
import { countFollowing, countPreceding } from './runtime/memory';
import { elementsById, sumOf, unionSize } from './runtime/node-sets';
import {
  normalizeSpace,
  stringLength,
  substring,
  substringAfter,
  substringBefore,
  Translator,
} from './runtime/strings';
import { textToNumber } from './runtime/values';
import { hasLanguage, localNameOf, namespaceUriOf, qualifiedNameOf } from './runtime/walk';
import type { Name } from './syntax';

/** Declares a function that is one call into the run time. */
export function calling(
  run: (...args: never[]) => unknown,
  parameters: readonly ParameterType[],
  returns: ValueType,
  more?: Partial<XPathFunction>,
): XPathFunction {
  return { parameters, returns, generate: ({ generator, codes }) => generator.program.call(run, ...codes()), ...more };
}

function inline(
  parameters: ParameterType[],
  returns: ValueType,
  code: (...args: string[]) => string,
  more?: Partial<XPathFunction>,
): XPathFunction {
  return { parameters, returns, generate: ({ codes }) => code(...codes()), ...more };
}

/** Declares a function of the host, of which nothing is known. `self` is the code of its `this`. */
export function hostFunction(run: HostFunction, self = 'undefined'): XPathFunction {
  return {
    parameters: ['any'],
    required: 0,
    repeats: true,
    returns: 'any',
    uses: USES_LOCALS,
    generate: ({ generator: { program }, codes }) => program.call(callHost, program.link(run), self, ...codes()),
  };
}

export function unknownFunction({ uri, local, written }: Name, known: Iterable<string>): ExpressionError {
  return isLaterFunction(uri, local)
    ? new ExpressionError(`${written}() belongs to XPath 2 or 3, and only XPath 1.0 is understood`, true)
    : new ExpressionError(`there is no function ${written}()${suggest(local, known)}`);
}

function count({ generator, focus, args: [nodes] }: CallSite): string {
  const { program, paths } = generator;
  if (nodes.kind === 'union' && nodes.parts.length === 2) {
    return program.call(unionSize, ...nodes.parts.map((part) => generator.nodes(part, focus)));
  }
  if (nodes.kind !== 'path' && nodes.kind !== 'filter') return `${generator.nodes(nodes, focus)}.length`;
  const step = plainStepOf(nodes);
  if (step?.axis.endsWith('-sibling') && !(usesOf(step.predicates) & USES_LOCALS)) {
    const matches = program.nodeFunction((node) => `return ${paths.passes(step, node, focusOn(node))};`);
    const counter = step.axis === 'preceding-sibling' ? countPreceding : countFollowing;
    return program.call(counter, 'r', program.slot(), focus.node, matches);
  }
  return sharedResult(program, nodes, focus, '0', (path, from) => {
    const total = program.local();
    return `let ${total}=0;${generator.eachInAnyOrder(path, from, () => `${total}++;`)}return ${total};`;
  });
}

function sum({ generator, focus, args: [nodes] }: CallSite): string {
  const { program } = generator;
  if (nodes.kind !== 'path') return program.call(sumOf, generator.nodes(nodes, focus));
  return sharedResult(program, nodes, focus, '0', (path, from) => {
    const total = program.local();
    const add = generator.each(path, from, (node) => `${total}+=${program.call(textToNumber, `${node}.text`)};`);
    return `let ${total}=0;${add}return ${total};`;
  });
}

const same = (code: string): string => code;
const ofContext = { defaultsToContext: true };

/** The functions of XPath 1.0. */
export const CORE_FUNCTIONS: ReadonlyMap<string, XPathFunction> = new Map(
  Object.entries<XPathFunction>({
    last: { parameters: [], returns: 'number', uses: USES_SIZE, generate: ({ focus }) => focus.size },
    position: { parameters: [], returns: 'number', uses: USES_POSITION, generate: ({ focus }) => focus.position },
    count: { parameters: ['nodes'], returns: 'number', generate: count },
    id: {
      parameters: ['any'],
      returns: 'nodes',
      uses: USES_TREE,
      generate: ({ generator, focus, codes }) => generator.program.call(elementsById, `${focus.node}.tree`, ...codes()),
    },
    'local-name': calling(localNameOf, ['node'], 'string', ofContext),
    'namespace-uri': calling(namespaceUriOf, ['node'], 'string', ofContext),
    name: calling(qualifiedNameOf, ['node'], 'string', ofContext),

    string: inline(['string'], 'string', same, ofContext),
    concat: inline(['string', 'string'], 'string', (...parts) => `(${parts.join('+')})`, { repeats: true }),
    'starts-with': inline(['string', 'string'], 'boolean', (text, start) => `${text}.startsWith(${start})`),
    contains: inline(['string', 'string'], 'boolean', (text, part) => `(${text}.indexOf(${part})>=0)`),
    'substring-before': calling(substringBefore, ['string', 'string'], 'string'),
    'substring-after': calling(substringAfter, ['string', 'string'], 'string'),
    substring: calling(substring, ['string', 'number', 'number'], 'string', { required: 2 }),
    'string-length': calling(stringLength, ['string'], 'number', ofContext),
    'normalize-space': calling(normalizeSpace, ['string'], 'string', ofContext),
    translate: {
      parameters: ['string', 'string', 'string'],
      returns: 'string',
      generate: ({ generator, codes }) => `${generator.program.link(new Translator())}.translate(${codes().join(',')})`,
    },

    boolean: inline(['boolean'], 'boolean', same),
    not: inline(['boolean'], 'boolean', (value) => `(!(${value}))`),
    true: inline([], 'boolean', () => 'true'),
    false: inline([], 'boolean', () => 'false'),
    lang: {
      parameters: ['string'],
      returns: 'boolean',
      uses: USES_NODE,
      generate: ({ generator, focus, codes }) => generator.program.call(hasLanguage, focus.node, ...codes()),
    },

    number: inline(['number'], 'number', same, ofContext),
    sum: { parameters: ['nodes'], returns: 'number', generate: sum },
    floor: calling(Math.floor, ['number'], 'number'),
    ceiling: calling(Math.ceil, ['number'], 'number'),
    round: calling(Math.round, ['number'], 'number'),
  }),
);
