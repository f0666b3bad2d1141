import fc from 'fast-check';
import type { XmlNode } from '../../src/xml/tree';
import {
  AXES,
  boolean,
  compare,
  filter,
  follow,
  FUNCTIONS,
  number,
  ordered,
  type Step,
  type Term,
  type Value,
} from './reference';

/** Raise it for a long search: FUZZ_SCALE=100 npx jest test/xpath */
export const scale = Number(process.env.FUZZ_SCALE ?? 1);

const texts = fc.constantFrom('1', '2', '3', '2.0', ' 1 ', '-1', 'x', 'x  y', '😀x', '');

function elements(depth: number): fc.Arbitrary<string> {
  const leaf = fc.oneof(texts, fc.constantFrom('<a/>', '<b>2</b>', '<!--1-->'));
  const content = fc.array(depth === 0 ? leaf : fc.oneof(leaf, { arbitrary: elements(depth - 1), weight: 3 }), {
    minLength: depth,
    maxLength: 4,
  });
  const attributes = fc.subarray([' a="1"', ' b="2"', ' p:a="x"']);
  return fc
    .tuple(fc.constantFrom('a', 'a', 'b', 'p:a'), attributes, content)
    .map(([name, list, inside]) => `<${name}${list.join('')}>${inside.join('')}</${name}>`);
}

export const documents = elements(2).map((root) => root.replace(/^<[\w:]+/, '$& xmlns:p="urn:p"'));

const constant = (text: string, value: Value): Term => ({ text, value: () => value });
const variable = (name: string): Term => ({ text: `$${name}`, value: ({ variables }) => variables[name] });
const nodesOf = (term: Term, context) => term.value(context) as XmlNode[];
const brackets = (predicates: Term[]) => predicates.map(({ text }) => `[${text}]`).join('');

const position: Term = { text: 'position()', value: (context) => context.position };
const last: Term = { text: 'last()', value: (context) => context.size };
const numbers = fc.constantFrom(0, 1, 1, 2, 3, 1.5).map((value) => constant(String(value), value));
const variables = fc.constantFrom('two', 'text', 'yes', 'nodes').map(variable);

const OPERATORS: Record<string, (a: Value, b: Value) => Value> = {
  ...Object.fromEntries(
    ['=', '!=', '<', '<=', '>', '>='].map((operator) => [operator, (a, b) => compare(operator, a, b)]),
  ),
  and: (a, b) => boolean(a) && boolean(b),
  or: (a, b) => boolean(a) || boolean(b),
  '+': (a, b) => number(a) + number(b),
  '-': (a, b) => number(a) - number(b),
  '*': (a, b) => number(a) * number(b),
  div: (a, b) => number(a) / number(b),
  mod: (a, b) => number(a) % number(b),
};

function binaries(left: fc.Arbitrary<Term>, right: fc.Arbitrary<Term>) {
  return fc.tuple(left, fc.constantFrom(...Object.keys(OPERATORS)), right).map(([a, operator, b]): Term => ({
    text: `((${a.text}) ${operator} (${b.text}))`,
    value: (context) => OPERATORS[operator](a.value(context), b.value(context)),
  }));
}

export const ANY_DEPTH: Step = { axis: 'descendant-or-self', test: 'node()', predicates: [] };

export function stepText({ axis, test, predicates }: Step) {
  return `${axis}::${test}${brackets(predicates)}`;
}

export function steps(axes: string[], depth: number): fc.Arbitrary<Step> {
  const test = fc.constantFrom('a', 'b', '*', '*', 'node()', 'node()', 'text()', 'comment()', 'p:a', 'p:*');
  return fc.record({ axis: fc.constantFrom(...axes), test, predicates: predicateLists(depth) });
}

const predicateLists = fc.memo((depth): fc.Arbitrary<Term[]> => {
  const fixed = fc.oneof(numbers, variables, fc.constant(last));
  const positional = fc.oneof(fixed, binaries(fc.constant(position), fixed), binaries(fixed, fc.constant(position)));
  const predicate =
    depth <= 1
      ? positional
      : fc.oneof(positional, binaries(positional, positional), terms(depth - 1), nodeSets(depth - 1));
  return fc.oneof({ arbitrary: fc.constant([]), weight: 2 }, fc.array(predicate, { minLength: 1, maxLength: 2 }));
});

export const nodeSets = fc.memo((depth): fc.Arbitrary<Term> => {
  const here: Term = { text: '', value: ({ node }) => [node] };
  const parent: Term = { text: '../', value: ({ node }) => (node.parent ? [node.parent] : []) };
  const root: Term = { text: '/', value: ({ node }) => [node.tree.root] };
  const inner =
    depth <= 1 ? fc.constant(variable('nodes')) : fc.oneof(nodeSets(depth - 1), fc.constant(variable('nodes')));
  const start = fc.oneof(
    fc.constantFrom(here, parent, root),
    fc.constant(here),
    inner.map((term) => ({ ...term, text: `(${term.text})/` })),
  );
  const step = fc.oneof(
    steps(Object.keys(AXES), depth),
    steps(['child', 'child', 'attribute'], depth),
    fc.constant(ANY_DEPTH),
  );
  const paths = fc.tuple(start, fc.array(step, { minLength: 1, maxLength: 3 })).map(([from, list]): Term => ({
    text: from.text + list.map(stepText).join('/'),
    value: (context) => list.reduce((nodes, next) => follow(nodes, next, context), nodesOf(from, context)),
  }));
  const unions = fc.tuple(paths, fc.oneof(paths, inner)).map(([a, b]): Term => ({
    text: `${a.text} | ${b.text}`,
    value: (context) => ordered([...nodesOf(a, context), ...nodesOf(b, context)], context),
  }));
  const filters = fc.tuple(inner, predicateLists(depth)).map(([base, list]): Term => ({
    text: `(${base.text})${brackets(list)}`,
    value: (context) => filter(nodesOf(base, context), list, context),
  }));
  return fc.oneof({ arbitrary: paths, weight: 4 }, unions, filters, fc.constant({ ...here, text: '.' }));
});

export const terms = fc.memo((depth): fc.Arbitrary<Term> => {
  const atoms = fc.oneof(
    numbers,
    texts.map((text) => constant(`'${text}'`, text)),
    variables,
    fc.constantFrom(position, last, constant('false()', false)),
  );
  const inner = fc.oneof(atoms, nodeSets(depth), depth <= 1 ? atoms : terms(depth - 1));
  const calls = Object.entries(FUNCTIONS).map(([name, [kinds, meaning]]) =>
    fc.tuple(...[...kinds].map((kind) => (kind === 'n' ? nodeSets(depth) : inner))).map((args): Term => ({
      text: `${name}(${args.map(({ text }) => text).join(', ')})`,
      value: (context) => meaning(...args.map((arg) => arg.value(context))),
    })),
  );
  return fc.oneof(binaries(inner, inner), fc.oneof(...calls));
});

const TOKENS = `a b p:a p:* q:a * / // . .. @ :: [ ] ( ) | , $ $two 1 2.5 .5 'x' "y" ' " + - = != < >= and or div mod child self
  ancestor namespace text node processing-instruction count( id( key( last() position() concat( not( { } \\ \` \${ ; # : é 😀 \u2028`;

/** Text that is close enough to XPath to get far into the parser. */
export const tokenSoup = fc
  .tuple(fc.array(fc.constantFrom(...TOKENS.split(/[ \n]+/)), { maxLength: 8 }), fc.constantFrom('', ' '))
  .map(([tokens, gap]) => tokens.join(gap));

/** A sound expression with a piece cut out and other text put in. */
export const damaged = fc
  .tuple(nodeSets(2), fc.nat(), fc.nat(3), tokenSoup)
  .map(
    ([{ text }, place, cut, soup]) =>
      text.slice(0, place % text.length) + soup.slice(0, 3) + text.slice((place % text.length) + cut),
  );
