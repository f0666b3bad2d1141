// Stylesheets over one kind of document, a season of matches, for the XSLT benchmarks.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const value = (select) => `<xsl:value-of select="${select}"/>`;
const root = (body) => `<xsl:template match="/season"><out>${body}</out></xsl:template>`;
const eachMatch = (body, sorts = '') => root(`<xsl:for-each select="match">${sorts}<m>${body}</m></xsl:for-each>`);
const backwards = '<xsl:sort select="@number" data-type="number" order="descending"/>';

/** Typical work. */
export const everyday = {
  identity:
    '<xsl:template match="@*|node()"><xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy></xsl:template>',
  reshape: eachMatch(`<teams home="{home}" away="{away}"/>${value("format-number(crowd * 12.5, '#,##0.00')")}`),
  html: `<xsl:output method="html" indent="no"/>
    <xsl:template match="season"><html><body><table><xsl:apply-templates select="match"/></table></body></html></xsl:template>
    <xsl:template match="match"><tr><xsl:apply-templates select="*"/></tr></xsl:template>
    <xsl:template match="crowd[. > 5000]"><td class="full">${value('.')}</td></xsl:template>
    <xsl:template match="match/*" priority="0"><td>${value('.')}</td></xsl:template>`,
  strings: `${eachMatch('<xsl:call-template name="words"><xsl:with-param name="text" select="normalize-space(report)"/></xsl:call-template>')}
    <xsl:template name="words"><xsl:param name="text"/><xsl:if test="$text">
      <w>${value("translate(substring-before(concat($text, ' '), ' '), 'aeiou', 'AEIOU')")}</w>
      <xsl:call-template name="words"><xsl:with-param name="text" select="substring-after($text, ' ')"/></xsl:call-template>
    </xsl:if></xsl:template>`,
  grouping: `<xsl:key name="home" match="match" use="home"/>
    ${root(`<xsl:for-each select="match[generate-id() = generate-id(key('home', home)[1])]"><team crowd="{sum(key('home', home)/crowd)}"/></xsl:for-each>`)}`,
  sorting: eachMatch(value('@number'), '<xsl:sort select="home"/><xsl:sort select="crowd" data-type="number"/>'),
};

/** Work that a plain implementation does in quadratic time. */
export const traps = {
  'large key groups': `<xsl:key name="round" match="match" use="@number mod 2"/>
    ${eachMatch(value("concat(count(. | key('round', 0)), key('round', 1)[last()]/@number)"))}`,
  'key in a pattern': `<xsl:key name="round" match="match" use="@number mod 2"/><xsl:template match="key('round', '1')"/>`,
  'nearest siblings': eachMatch(
    value('preceding-sibling::match[1]/crowd + sum(following-sibling::match[position() &lt; 4]/crowd)'),
  ),
  'any sibling': eachMatch(value('following-sibling::match and preceding::home')),
  'counting siblings': eachMatch(value('count(preceding-sibling::match) + count(following-sibling::*[crowd > 10])')),
  'siblings of many': root(value('count(match/following-sibling::match) + count(//home/preceding::away)')),
  'sibling recursion': `${root('<xsl:apply-templates select="match[1]"/>')}
    <xsl:template match="match"><m/><xsl:apply-templates select="following-sibling::match[1]"/></xsl:template>`,
  'positional patterns': '<xsl:template match="match[position() mod 2 = 0]"/><xsl:template match="match[last()]"/>',
  'xsl:number': eachMatch(
    '<xsl:number/><xsl:number level="multiple" count="*"/><xsl:number level="any" count="home"/>',
    backwards,
  ),
  'searching the document': eachMatch(value('count(//crowd)')),
  'shares of a total': eachMatch(
    value('crowd div sum(/season/match/crowd) + count(../match) + ../match[last()]/crowd'),
  ),
  'comparing two sets': root(value('match/home = match/crowd')),
};

export function season(matches) {
  const team = (seed) => `Club ${((seed * 7919) % Math.ceil(matches / 10)).toString(36)} United`;
  const match = (_, i) => `
  <match number="${i + 1}">
    <home>${team(i)}</home>
    <away>${team(i + 3)}</away>
    <crowd>${(i * 611) % 9000}</crowd>
    <report>Shirt ${(i % 11) + 1} scored early  and the rain did the rest</report>
  </match>`;
  return Buffer.from(
    `<?xml version="1.0" encoding="UTF-8"?>\n<season>${Array.from({ length: matches }, match).join('')}\n</season>\n`,
  );
}

export const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'guanaco-bench-'));
process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));

export function writeSheet(name, declarations) {
  const file = path.join(folder, `${name.replace(/\W/g, '-')}.xsl`);
  fs.writeFileSync(
    file,
    `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">${declarations}</xsl:stylesheet>`,
  );
  return file;
}
