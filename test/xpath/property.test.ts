import fc from 'fast-check';
import { ConfigError, DataError } from '../../src/base/errors';
import { parseXml } from '../../src/xml/parse';
import { compileXPath } from '../../src/xpath';
import { damaged, documents, nodeSets, scale, terms, tokenSoup } from './arbitraries';
import { allNodes } from './reference';

const namespaces = { p: 'urn:p' };

test.each([
  ['node-sets', nodeSets(2)],
  ['other values', terms(2)],
])('compiled %s agree with the reference semantics', (_, expressions) => {
  const property = fc.property(
    documents,
    expressions,
    fc.array(fc.nat(), { minLength: 4, maxLength: 4 }),
    (xml, term, places) => {
      const all = allNodes(parseXml(xml));
      const variables = { two: 2, text: '1', yes: true, nodes: all.filter((_, i) => i % 5 === places[0] % 5) };
      const plain = (value) => (Array.isArray(value) ? value.map((node) => all.indexOf(node)) : value);
      const xpath = compileXPath(term.text, { namespaces });
      for (const node of [all[1], ...places.map((place) => all[place % all.length])]) {
        const expected = term.value({ node, position: 1, size: 1, variables });
        expect(plain(xpath.evaluate(node, { variable: (name) => variables[name] }))).toEqual(plain(expected));
      }
    },
  );
  fc.assert(property, { seed: 1999, numRuns: 1000 * scale });
});

test('any text either compiles or is refused with a clear error', () => {
  const document = parseXml('<a b="1"><b>2</b></a>');
  const outcomes = { ran: 0, refused: 0 };
  const property = fc.property(fc.oneof(tokenSoup, damaged, fc.string({ unit: 'binary' })), (text) => {
    try {
      compileXPath(text, { namespaces }).evaluate(document, { variable: () => 2 });
      outcomes.ran++;
    } catch (error) {
      if (!(error instanceof ConfigError || error instanceof DataError)) throw error;
      expect(error.message).toMatch(/at character \d+|not declared|no function|takes|node-set|XPath 2/);
      outcomes.refused++;
    }
  });
  fc.assert(property, { seed: 1116, numRuns: 3000 * scale });
  expect(Math.min(outcomes.ran, outcomes.refused)).toBeGreaterThan(100);
});
