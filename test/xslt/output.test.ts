import { parseXml } from '../../src/xml/parse';
import { serializeXml } from '../../src/xml/serialize';
import { load, root, run, value } from './support';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';
const copying = (output: string) => load(`<xsl:output ${output}/>${root('<xsl:copy-of select="."/>')}`);
const written = (output: string, xml: string) => copying(output).toText(xml).content;

describe('XML', () => {
  test.each([
    [
      '',
      '<a b="&lt;&quot;&#9;&#10;&#13;">&lt;&amp;&gt;"&#13;&#133;é</a>',
      `${DECLARATION}<a b="&lt;&quot;&#9;&#10;&#13;">&lt;&amp;&gt;"&#13;&#133;é</a>`,
    ],
    [
      'standalone="yes" doctype-system="a.dtd"',
      '<a/>',
      '<?xml version="1.0" encoding="UTF-8" standalone="yes"?><!DOCTYPE a SYSTEM "a.dtd">\n<a/>',
    ],
    [
      'method="xml" doctype-public="-//W3C//DTD XHTML 1.0" doctype-system="x"',
      '<br/>',
      `${DECLARATION}<!DOCTYPE br PUBLIC "-//W3C//DTD XHTML 1.0" "x">\n<br />`,
    ],
    [
      'omit-xml-declaration="yes" cdata-section-elements="a"',
      '<a>]]&gt;<b>&lt;</b>&#13;</a>',
      '<a><![CDATA[]]]]><![CDATA[>]]><b>&lt;</b>&#13;</a>',
    ],
    [
      'indent="yes"',
      '<a><b>t</b><c><d/></c><!--e--></a>',
      `${DECLARATION}<a>\n    <b>t</b>\n    <c>\n        <d/>\n    </c>\n    <!--e-->\n</a>\n`,
    ],
    [
      'indent="yes" x:indent-amount="1" xmlns:x="http://xml.apache.org/xalan"',
      '<a><b/></a>',
      `${DECLARATION}<a>\n <b/>\n</a>\n`,
    ],
    ['indent="yes"', '<a>mixed <b><c/></b> text</a>', `${DECLARATION}<a>mixed <b><c/></b> text</a>\n`],
    ['indent="yes"', '<a xml:space="preserve"><b/></a>', `${DECLARATION}<a xml:space="preserve"><b/></a>\n`],
  ])('%s writes %s', (output, xml, expected) => {
    expect(written(output, xml)).toBe(expected);
  });

  test('a ]]> that comes in two pieces does not end a section', () => {
    expect(run(`<xsl:output cdata-section-elements="a"/>${root(`<a>]${value("']>'")}</a>`)}`)).toBe(
      '<a><![CDATA[]]]]><![CDATA[>]]></a>',
    );
  });

  test.each([
    ['\u0000', 'U+0000, which XML does not allow'],
    ['\uffff', 'U+FFFF, which XML does not allow'],
    ['\ud800', 'half of a surrogate pair'],
  ])('a parameter cannot make the result ill-formed with %j', (text, message) => {
    expect(() => run(`<xsl:param name="p"/>${root('<a b="{$p}"/>')}`, '<r/>', { parameter: () => text })).toThrow(
      message,
    );
  });

  test('a result outlives the next one, whatever its size', () => {
    const stylesheet = copying('omit-xml-declaration="yes"');
    const inputs = [10, 20_000, 600_000, 10, 600_000].map((size, i) => `<a>${`é${i}&amp;`.repeat(size / 2)}</a>`);
    const results = inputs.map((input) => stylesheet.toBytes(input).content);
    expect(results.map((bytes, i) => bytes.toString() === inputs[i])).toEqual([true, true, true, true, true]);
  });

  test('a node alone carries the namespaces that it needs', () => {
    const inner = parseXml('<a xmlns="urn:d" xmlns:p="urn:p"><b p:c="é"/></a>').descendants('b')[0];
    expect(serializeXml(inner)).toBe('<b xmlns="urn:d" xmlns:p="urn:p" p:c="é"/>');
  });
});

describe('HTML', () => {
  test.each([
    ['<p><br/><b/>é&#160;&lt;Ж</p>', '<p><br><b></b>&eacute;&nbsp;&lt;Ж</p>'],
    ['<SCRIPT>a &lt; b &amp;&amp; c</SCRIPT>', '<SCRIPT>a < b && c</SCRIPT>'],
    ['<input checked="checked" value="&lt;&quot;&amp;&amp;{x}"/>', '<input checked value="<&quot;&amp;&{x}">'],
    ['<a href="é?a=&quot;&amp;b"/>', '<a href="%C3%A9?a=%22&amp;b"></a>'],
    ['<head><?p d?></head>', '<head><META http-equiv="Content-Type" content="text/html; charset=UTF-8"><?p d></head>'],
    [
      '<br xmlns="http://www.w3.org/1999/xhtml" checked="checked"/>',
      '<br xmlns="http://www.w3.org/1999/xhtml" checked="checked">',
    ],
    ['<br xmlns="urn:x"/>', '<br xmlns="urn:x"/>'],
    ['<s:br xmlns:s="urn:s"/>', '<s:br xmlns:s="urn:s"/>'],
  ])('writes %s', (xml, expected) => {
    expect(written('method="html" indent="no"', xml)).toBe(expected);
  });

  test('is chosen by the first element, and indented only where that does not show', () => {
    const result = copying('doctype-system="about:legacy-compat"').toText(
      '<!--c--><HTML><body><p><img/><b>x</b></p><pre><div/></pre></body></HTML>',
    );
    expect(result.method).toBe('html');
    expect(result.content).toBe(
      '<!--c--><!DOCTYPE html SYSTEM "about:legacy-compat">\n<HTML>\n    <body>\n        <p><img><b>x</b></p>\n        <pre><div></div></pre>\n    </body>\n</HTML>\n',
    );
    expect(copying('').toText('<html xmlns="http://www.w3.org/1999/xhtml"/>').method).toBe('xml');
  });
});

describe('encodings', () => {
  test.each(['UTF-8', 'UTF-16', 'ISO-8859-1', 'US-ASCII', 'windows-1252', 'Shift_JIS', 'KOI8-R'])(
    '%s reads back the same',
    (encoding) => {
      const xml = '<a b="é€Ж日😀">é€Ж日😀<c>é€]]&gt;😀</c></a>';
      const { content } = copying(`encoding="${encoding}" cdata-section-elements="c"`).toBytes(xml);
      expect(serializeXml(parseXml(content))).toBe(serializeXml(parseXml(xml)));
    },
  );

  test('bytes match the declaration', () => {
    const { content } = copying('encoding="ISO-8859-1"').toBytes('<a>é€</a>');
    expect(content.toString('latin1')).toBe('<?xml version="1.0" encoding="ISO-8859-1"?><a>é&#8364;</a>');
  });

  test.each([
    ['', '<Ж/>', 'a name'],
    ['', '<a><!--Ж--></a>', 'a comment'],
    ['method="html"', '<script>Ж</script>', 'a script'],
    ['method="text"', '<a>Ж</a>', 'use a charset'],
  ])('%s cannot write %s in Latin-1', (method, xml, place) => {
    expect(() => copying(`${method} encoding="ISO-8859-1"`).toBytes(xml)).toThrow(new RegExp(`U\\+0416.*${place}`));
  });

  test('the text method writes only text', () => {
    expect(written('method="text"', '<a b="1">&lt;<!--c--><d>é</d></a>')).toBe('<é');
  });
});
