<?xml version="1.0" encoding="UTF-8"?>
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output indent="yes"/>

  <xsl:template match="/order">
    <invoice number="{@number}">
      <customer><xsl:value-of select="customer"/></customer>
      <total><xsl:value-of select="format-number(sum(line/@price), '0.00')"/></total>
      <currency><xsl:value-of select="@currency"/></currency>
    </invoice>
  </xsl:template>
</xsl:stylesheet>
