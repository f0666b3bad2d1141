import { loadStylesheet, type RunOptions, type StylesheetOptions } from '../../src/xslt/stylesheet';

export const XSL = 'xmlns:xsl="http://www.w3.org/1999/XSL/Transform"';

export const LEAGUE =
  '<league><team name="Rovers" town="Hull"><player shirt="9">3</player><player shirt="10">12</player></team>' +
  '<team name="albion" town="Leeds"><player shirt="9">1</player></team><team name="City" town="Hull"/></league>';

/** A whole stylesheet. Its declarations start on line 2. */
export function sheet(declarations: string, attributes = 'version="1.0"') {
  return `<xsl:stylesheet ${attributes} ${XSL}>\n${declarations}</xsl:stylesheet>`;
}

export const root = (body: string) => `<xsl:template match="/">${body}</xsl:template>`;
export const value = (select: string) => `<xsl:value-of select="${select}"/>`;

export function load(declarations: string, options: StylesheetOptions & { attributes?: string } = {}) {
  return loadStylesheet({ file: 'test.xsl', text: sheet(declarations, options.attributes) }, options);
}

/** The result as text, without the XML declaration. */
export function run(declarations: string, input = LEAGUE, options: Parameters<typeof load>[1] & RunOptions = {}) {
  return load(declarations, options)
    .toText(input, options)
    .content.replace(/^<\?xml .*?\?>/, '');
}
