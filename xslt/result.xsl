<?xml version="1.0" encoding="UTF-8"?>
<!-- A match report becomes a result: the score, and the goals in order. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="xml" encoding="UTF-8" indent="yes"/>

  <xsl:template match="/report">
    <result number="{@number}" played="{@date}">
      <competition><xsl:value-of select="competition"/></competition>
      <home goals="{count(goal[@for = 'home'])}"><xsl:value-of select="home"/></home>
      <away goals="{count(goal[@for = 'away'])}"><xsl:value-of select="away"/></away>
      <xsl:for-each select="goal">
        <xsl:sort select="@minute" data-type="number"/>
        <goal minute="{@minute}" team="{../*[name() = current()/@for]}" shirt="{@shirt}" kind="{@kind}"/>
      </xsl:for-each>
    </result>
  </xsl:template>
</xsl:stylesheet>
