<?xml version="1.0" encoding="UTF-8"?>
<!-- A result becomes one element named like the entity Match, with its properties as attributes. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:template match="/result">
    <match number="{@number}" played="{@played}" competition="{competition}"
           home="{home}" away="{away}" homeGoals="{home/@goals}" awayGoals="{away/@goals}"/>
  </xsl:template>
</xsl:stylesheet>
