import { startEngine } from '../support/engine';

const sheet = (content: string) => ({
  'a.xsl': `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
    <xsl:output method="text"/><xsl:param name="amount"/><xsl:template match="/">${content}</xsl:template></xsl:stylesheet>`,
});

test.each([
  ['BigDecimal', '19.90', '19.90 true'],
  ['BigDecimal', '12345678901234567.89', '12345678901234567.89 true'],
  ['Double', '3', '3 false'],
])('a %s header %s reaches a stylesheet with its digits', async (type, amount, expected) => {
  const { engine } = await startEngine(
    `<route><from uri="direct:in"/><convertHeaderTo name="amount" type="${type}"/><to uri="xslt:a.xsl"/></route>`,
    { files: sheet(`<xsl:value-of select="concat($amount, ' ', $amount > 10)"/>`) },
  );
  expect(await engine.request('direct:in', '<a/>', { amount })).toBe(expected);
});

test("a result given as bytes is not read in the source's charset", async () => {
  const { engine, bodies } = await startEngine(
    `<route><from uri="file:in?charset=ISO-8859-1&amp;quietTime=0"/><to uri="xslt:a.xsl?output=bytes"/><to uri="bean:seen"/></route>`,
    { files: { ...sheet('<xsl:value-of select="."/>'), 'in/a.xml': Buffer.from('<a>Größe</a>', 'latin1') } },
  );
  await engine.idle();
  expect(bodies).toEqual(['Größe']);
});
