import { ElementPath } from '../../src/xml/split/element-path';
import { type Selection, XmlSplitter } from '../../src/xml/split/splitter';

function inChunks(text: string, size: number, selection: Selection, options = {}) {
  const splitter = new XmlSplitter(selection, options);
  const records = [];
  for (let at = 0; at < text.length; at += size) records.push(...splitter.write(text.slice(at, at + size)));
  splitter.close();
  return records.map(({ text, surroundings }) => (surroundings?.before ?? '') + text + (surroundings?.after ?? ''));
}

function split(text: string, path: string, context: Selection['context'] = 'none') {
  const selection = { path: path[0] === '/' ? ElementPath.parse(path, { n: 'u' }) : ElementPath.named(path), context };
  const whole = inChunks(text, text.length, selection);
  for (const size of [1, 2, 5, 13]) expect(inChunks(text, size, selection)).toEqual(whole);
  return whole;
}

test('records are the text as written, and look-alikes do not count', () => {
  const records = [`<o a='>'>\r\n&amp;😀<![CDATA[</o>]]><o/></o >`, '<p:o/>'];
  expect(split(`<all>\r\n<!--<o/>--><other/>${records.join('\r\n')}</all>`, 'o')).toEqual(records);
});

test('a record gets the namespaces that it inherits and does not declare itself', () => {
  expect(
    split('<all xmlns="u" xmlns:p="v"><g xmlns:q="a&amp;"><o/></g><o xmlns:p="w">t</o></all>', 'o', 'namespaces'),
  ).toEqual(['<o xmlns="u" xmlns:p="v" xmlns:q="a&amp;"/>', '<o xmlns:p="w" xmlns="u">t</o>']);
});

test('entities and defaults are applied, so that a record stands alone', () => {
  const doctype = '<!DOCTYPE all [<!ENTITY f "R&amp;D"><!ENTITY two "<o>2</o>"><!ATTLIST o v CDATA "19">]>';
  expect(split(`${doctype}<all><o>&f;</o>&two;</all>`, 'o')).toEqual(['<o v="19">R&amp;D</o>', '<o v="19">2</o>']);
  expect(split(`${doctype}<all><h>&f;</h>&two;</all>`, 'o', 'ancestors')).toEqual([
    '<all><h>R&amp;D</h><o v="19">2</o></all>',
  ]);
});

test('a record can be wrapped in its ancestors, with their leading content', () => {
  expect(split('<?p?><all><h/><g n="1"><t/><o>1</o><o>2</o></g><g n="2"><o>3</o></g></all>', 'o', 'ancestors')).toEqual(
    [
      '<?p?><all><h/><g n="1"><t/><o>1</o></g></all>',
      '<?p?><all><h/><g n="1"><t/><o>2</o></g></all>',
      '<?p?><all><h/><g n="2"><o>3</o></g></all>',
    ],
  );
});

test.each([
  ['//o', '12'],
  ['/all/o', '1'],
  ['/all/*/o', '2'],
  ['//n:o', '3'],
  ['/all//*:o', '123'],
  ['//g?/*:o*', '234'],
  ['/o', ''],
])('the path %s', (path, expected) => {
  const records = split('<all><o>1</o><g1><o>2</o><o xmlns="u">3</o><oo>4</oo></g1></all>', path);
  expect(records.join('').replace(/\D/g, '')).toBe(expected);
});

test('paths with conditions or unknown prefixes are refused', () => {
  expect(() => ElementPath.parse('//o[1]', {})).toThrow('not a path of element names');
  expect(() => ElementPath.parse('//p:o', {})).toThrow('the prefix p is not declared');
});

test('records without a common root are split', () => {
  expect(split('<o>1</o>\n<o>2</o>', 'o')).toEqual(['<o>1</o>', '<o>2</o>']);
});

test('a cut-off document fails, with its line', () => {
  const selection = { path: ElementPath.named('o'), context: 'none' } as const;
  expect(() => inChunks('<all>\r\n<o/>\r\n<o>', 2, selection)).toThrow(
    'line 3, column 4: the document ends before </o>',
  );
});

test.each(['none', 'namespaces', 'ancestors'] as const)(
  'the size limit holds for a record, not the document (%s)',
  (context) => {
    const selection = { path: ElementPath.named('o'), context };
    const options = { limits: { maxSize: 100 } };
    expect(inChunks(`<all>${'<g><o>1</o></g><x/>'.repeat(500)}</all>`, 32, selection, options)).toHaveLength(500);
    expect(() => inChunks(`<all><o>${'<x/>'.repeat(50)}</o></all>`, 32, selection, options)).toThrow('raise maxSize');
  },
);
