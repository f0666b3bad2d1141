import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const PROJECT = {
  'application.properties': 'guanaco.file.quietTime=0',
  'routes/main.xml': `<beans><bean id="dtd" class="DtdTransformer"/><camelContext><route>
    <from uri="file:in"/><bean ref="dtd"/><to uri="xslt:sheet.xsl"/><to uri="file:out"/>
  </route></camelContext></beans>`,
  'dtd/a.dtd': '<!ELEMENT a (b*)><!ENTITY e "x"><!ATTLIST b n CDATA "1">',
  'in/a.xml': '<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE a SYSTEM "a.dtd"><a><b>&e;</b></a>',
  'sheet.xsl': `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
    <xsl:output indent="yes"/><xsl:key name="k" match="b" use="@n"/><xsl:param name="p" select="1"/>
    <xsl:template match="/a"><c n="{count(key('k', $p))}">
      <xsl:apply-templates select="b[@n > 0]"><xsl:sort select="."/></xsl:apply-templates>
    </c></xsl:template>
    <xsl:template match="b"><xsl:variable name="v" select="normalize-space()"/>
      <xsl:if test="$v"><xsl:value-of select="format-number(@n * 2, '0.00')"/></xsl:if>
    </xsl:template>
  </xsl:stylesheet>`,
};

/** V8 compiles a function when it is first called, so the cache is taken after the command has run a small job. */
export function writeCodeCache(dist) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'guanaco-build-'));
  const command = `const loader = require(${JSON.stringify(path.join(dist, 'loader.js'))});
    process.on('exit', () => loader.saveCache());
    loader.entries.cli();`;
  for (const [name, content] of Object.entries({ ...PROJECT, 'command.cjs': command })) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
  const options = { cwd: folder, encoding: 'utf8', timeout: 60_000 };
  const { status, stderr } = spawnSync(process.execPath, ['command.cjs', 'run', '--once'], options);
  fs.rmSync(folder, { recursive: true, force: true });
  if (status !== 0)
    console.warn(`the job that warms the code cache failed, so the command may start slower:\n${stderr}`);
}
