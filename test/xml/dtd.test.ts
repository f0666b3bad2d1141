import fs from 'node:fs';
import path from 'node:path';
import { encodeText } from '../../src/base/charset';
import { parseXml, XmlCache } from '../../src/xml/parse';
import { scratch, writeFiles } from '../support/folders';
import { read } from './support';

const withSubset = (subset: string, root = '<a>&e;</a>') => `<!DOCTYPE a [${subset}]>${root}`;

function project(files: Record<string, string | Uint8Array>) {
  const folder = scratch(files);
  const options = { file: path.join(folder, 'inbox/a.xml'), dtdRoots: [path.join(folder, 'dtd')] };
  return { folder, options: { ...options, cache: new XmlCache() } };
}

describe('the internal subset', () => {
  test.each([
    ['<!ENTITY e "x &f; z"><!ENTITY f "y">', '<a>1&e;2</a>', 'a(1x y z2)'],
    ['<!ENTITY e "1<b c=\'&f;\'>&f;</b>2"><!ENTITY f "y">', '<a>0&e;3</a>', 'a(01b c=y(y)23)'],
    ['<!ENTITY e "<p:b/>">', '<a xmlns:p="u">&e;</a>', 'a({u}b())'],
    ['<!ENTITY e "first"><!ENTITY e "second">', '<a>&e;</a>', 'a(first)'],
    ['<!ENTITY e "&#38;#60; &amp; &#60;b/>">', '<a>&e;</a>', 'a(< & b())'],
    ['<!ENTITY e "a\tb&#38;#9;&quot;">', '<a x="&e;"/>', 'a x=a b\t"()'],
    ['<!ENTITY % p "<!ENTITY e \'in p\'>"> %p;', '<a>&e;</a>', 'a(in p)'],
    ['<!-- ]> --><?pi ]>?><!ENTITY e "]>">', '<a>&e;</a>', 'a(]>)'],
    ['<?pi what? > "?><!ENTITY e "x">', '<a>&e;</a>', 'a(x)'],
    ['<!ATTLIST a x CDATA "1" y (m|n) #FIXED " m " z CDATA #IMPLIED>', '<a x="2"/>', 'a x=2 y=m()'],
    ['<!ATTLIST a x CDATA #IMPLIED><!ATTLIST a x CDATA "late">', '<a/>', 'a()'],
    ['<!ATTLIST a x NMTOKENS #IMPLIED y CDATA #IMPLIED>', '<a x=" 1  2 " y=" 1  2 "/>', 'a x=1 2 y= 1  2 ()'],
    ['<!ENTITY e "u"><!ATTLIST a xmlns CDATA #FIXED "&e;">', '<a><b/></a>', '{u}a({u}b())'],
    ['<!ELEMENT a ((b|c)*,(d?,e+))><!ELEMENT b (#PCDATA|c)*><!NOTATION n PUBLIC "p">', '<a/>', 'a()'],
  ])('%s', (subset, root, expected) => {
    expect(read(withSubset(subset, root))).toBe(expected);
  });

  test('gives IDs and unparsed entities', () => {
    const subset = '<!ATTLIST b k ID #REQUIRED><!ENTITY logo SYSTEM "http://example.org/l.gif" NDATA gif>';
    const { tree } = parseXml(withSubset(subset, '<a><b k=" x ">found</b></a>'));
    expect(tree.ids?.get('x')?.text).toBe('found');
    expect(tree.unparsedEntities?.get('logo')).toBe('http://example.org/l.gif');
  });

  test.each([
    ['<!ENTITY e "&f;"><!ENTITY f "&e;">', 'the entity e refers to itself'],
    ['<!ENTITY e "<b>">', 'in the entity &e;: its text ends before </b>'],
    ['<!ENTITY e "</a><a>">', '</a> has no start tag'],
    ['<!ENTITY ee "x">', 'did you mean ee?'],
    ['\n<!ENTITY e "x">\n<!ELEMENT a (b,c|d)>', 'line 3, column 17: in the DTD, expected , but found "|d)>"'],
    ['<!ENTITY e x>', 'line 1, column 25: in the DTD, expected a quote, SYSTEM or PUBLIC'],
    ['<!ENTITY e "R & D">', 'write &amp;'],
    ['%p;', '%p; is not declared'],
    ['<!ENTITY % p "x"><!ENTITY e "%p;">', 'allowed only in a DTD file'],
    ['<!ENTITY f "<b/>"><!ENTITY e "<b c=\'&f;\'/>">', 'bare < into an attribute'],
  ])('%s is refused', (subset, message) => {
    expect(() => read(withSubset(subset))).toThrow(message);
  });
});

describe('expansion is limited', () => {
  const nested = (leaf: string) =>
    `<!ENTITY e0 "${leaf}">${Array.from({ length: 12 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`).join('')}`;
  const large = 'x'.repeat(50_000);

  test.each([
    ['nested entities', withSubset(nested('ha'), '<a>&e12;</a>')],
    ['nested empty entities', withSubset(nested(''), '<a>&e12;</a>')],
    ['nested entities in an attribute', withSubset(nested('ha'), '<a b="&e12;"/>')],
    ['one large entity used often', withSubset(`<!ENTITY e "${large}">`, `<a>${'&e;'.repeat(1000)}</a>`)],
    ['a large default', withSubset(`<!ATTLIST b c CDATA "${large}">`, `<a>${'<b/>'.repeat(1000)}</a>`)],
  ])('%s', (_, text) => {
    expect(() => read(text)).toThrow('raise maxEntityExpansion');
  });

  test('a long document may use its entities often', () => {
    const text = withSubset('<!ENTITY e "Nordlicht">', `<a>${'<b>&e;</b>'.repeat(5000)}</a>`);
    expect(parseXml(text, { limits: { maxEntityExpansion: 100 } }).text).toHaveLength(45_000);
  });
});

describe('DTD files', () => {
  test('parameter entities, modules and conditional sections', () => {
    const { options } = project({
      'dtd/main.dtd': `<?xml version="1.0" encoding="UTF-8"?>
        <!ENTITY % draft "IGNORE"> <!ENTITY % common 'lang CDATA "de"'> <!ENTITY % name "a">
        <![%draft;[ <!ENTITY e "draft"> <![IGNORE[ junk ]]> ]]>
        <![ INCLUDE [ <!ENTITY e "final %name;"> ]]>
        <!ATTLIST %name; %common;>
        <!ENTITY % module SYSTEM "modules/m.ent"> %module;`,
      'dtd/modules/m.ent': '<!ENTITY legal SYSTEM "legal.xml">',
      'dtd/modules/legal.xml': encodeText('<?xml encoding="ISO-8859-1"?><p>§ 1</p>', 'latin1'),
    });
    const document = (subset: string) => `<!DOCTYPE a SYSTEM "main.dtd" [${subset}]><a>&e;&legal;</a>`;
    expect(read(document(''), options)).toBe('a lang=de(final ap(§ 1))');
    expect(read(document('<!ENTITY % draft "INCLUDE">'), options)).toBe('a lang=de(draftp(§ 1))');
    expect(read(document('<!ENTITY e "own"><!ATTLIST a lang CDATA "fr">'), options)).toBe('a lang=fr(ownp(§ 1))');
    expect(read(document(''), options)).toBe('a lang=de(final ap(§ 1))');
  });

  test('a fault names the DTD file and line', () => {
    const { options } = project({ 'dtd/a.dtd': '<!ELEMENT a ANY>\r\n<!ATTLIST a b TEXT #IMPLIED>' });
    expect(() => read('<!DOCTYPE a SYSTEM "a.dtd"><a/>', options)).toThrow('a.dtd:2:15: in the DTD, expected an');
  });

  test('a DTD is read once, and again when it changes', () => {
    const { folder, options } = project({ 'dtd/a.dtd': '<!ENTITY e "old">' });
    const reads = jest.spyOn(fs, 'readFileSync');
    for (const doctype of ['"a.dtd"', '"a.dtd"', '"../x/a.dtd"', '"a.dtd" [<!ENTITY f "">]']) {
      expect(read(`<!DOCTYPE a SYSTEM ${doctype}><a>&e;</a>`, options)).toBe('a(old)');
    }
    expect(reads.mock.calls.filter(([file]) => String(file).endsWith('a.dtd'))).toHaveLength(1);
    reads.mockRestore();
    writeFiles(folder, { 'dtd/a.dtd': '<!ENTITY e "newer">' });
    expect(read('<!DOCTYPE a SYSTEM "a.dtd"><a>&e;</a>', options)).toBe('a(newer)');
  });

  test('the external DTD can be ignored', () => {
    const text = '<!DOCTYPE a PUBLIC "p" "http://example.org/a.dtd" [<!ENTITY e "x">]><a>&e;</a>';
    expect(read(text, { externalDtd: 'ignore' })).toBe('a(x)');
  });
});

describe('finding a DTD', () => {
  const named = (name: string) => `<!ENTITY e "${name}">`;
  const { folder, options } = project({
    'dtd/core.dtd': named('core'),
    'dtd/my order.dtd': named('spaced'),
    'dtd/v1/inv.dtd': named('v1'),
    'dtd/v2/inv.dtd': named('v2'),
    'dtd/catalog.xml': `<!DOCTYPE catalog PUBLIC "-//OASIS//DTD XML Catalogs V1.1//EN" "http://example.org/catalog.dtd">
      <catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
        <public publicId="-//Firm//Invoice  1//EN" uri="v1/inv.dtd"/>
        <group xml:base="v2/" prefer="system">
          <system systemId="urn:invoice" uri="inv.dtd"/>
          <public publicId="only without system id" uri="inv.dtd"/>
        </group>
        <rewriteSystem systemIdStartString="http://old.example/" rewritePrefix="v1/"/>
        <rewriteSystem systemIdStartString="http://old.example/next/" rewritePrefix="v2/"/>
        <systemSuffix systemIdSuffix="-latest.dtd" uri="v2/inv.dtd"/>
        <system systemId="outside" uri="../secret.dtd"/>
        <delegatePublic publicIdStartString="-//Partner//" catalog="more.xml"/>
        <nextCatalog catalog="more.xml"/>
      </catalog>`,
    'dtd/more.xml': `<catalog><public publicId="-//Partner//A" uri="v2/inv.dtd"/><uri name="next" uri="core.dtd"/>
      <nextCatalog catalog="catalog.xml"/></catalog>`,
    'secret.dtd': named('secret'),
    'inbox/beside.dtd': named('secret'),
    'dtd-other/near.dtd': named('secret'),
  });
  fs.symlinkSync(path.join(folder, 'secret.dtd'), path.join(folder, 'dtd/link.dtd'));
  fs.symlinkSync(folder, path.join(folder, 'dtd/up'));
  const find = (id: string) => read(`<!DOCTYPE a ${id}><a>&e;</a>`, options);

  test.each([
    ['SYSTEM "../dtd/core.dtd"', 'core'],
    ['SYSTEM "/opt/partner/core.dtd"', 'core'],
    ['SYSTEM "C:\\Export\\CORE.DTD"', 'core'],
    ['SYSTEM "\\\\server\\share\\core.dtd"', 'core'],
    ['SYSTEM "file:///C:/Export/my%20order.dtd"', 'spaced'],
    ['SYSTEM "https://example.org/dtd/core.dtd?v=1"', 'core'],
    ['SYSTEM "https://example.org/v2/inv.dtd"', 'v2'],
    ['PUBLIC "-//Firm//Invoice 1//EN" "core.dtd"', 'v1'],
    ['PUBLIC "only without system id" "core.dtd"', 'core'],
    ['SYSTEM "urn:invoice"', 'v2'],
    ['SYSTEM "http://old.example/inv.dtd"', 'v1'],
    ['SYSTEM "http://old.example/next/inv.dtd"', 'v2'],
    ['SYSTEM "invoice-latest.dtd"', 'v2'],
    ['PUBLIC "-//Partner//A" "x"', 'v2'],
    ['SYSTEM "next"', 'core'],
  ])('%s', (id, name) => expect(find(id)).toBe(`a(${name})`));

  test('says where to put a DTD that is missing, and does not guess between two', () => {
    expect(() => find('SYSTEM "http://example.org/cor.dtd"')).toThrow(`put a copy at ${folder}/dtd/cor.dtd`);
    expect(() => find('SYSTEM "inv.dtd"')).toThrow('choose one in a catalog.xml');
  });

  test.each([
    '../secret.dtd',
    'beside.dtd',
    '../dtd-other/near.dtd',
    `${folder}/secret.dtd`,
    `file://${folder}/dtd/%2e%2e/secret.dtd`,
    'link.dtd',
    'up/secret.dtd',
    'outside',
    'http://old.example/../../secret.dtd',
    'v1',
    'a%00b',
  ])('%s is out of reach', (id) => {
    const refusal = /is not (a file )?in the DTD folder/;
    expect(() => find(`SYSTEM "${id}"`)).toThrow(refusal);
    expect(() => find(`[<!ENTITY e SYSTEM "${id}">]`)).toThrow(refusal);
    expect(() => find(`[<!ENTITY % p SYSTEM "${id}"> %p;]`)).toThrow(refusal);
  });
});
