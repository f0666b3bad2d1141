<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE report SYSTEM "../../templates/match-report.dtd">
<report number="103" date="2026-09-06">
  <competition>&league; Cup</competition>
  <venue>The Saltings</venue>
  <home>Marsh &amp; Ferry</home>
  <away>Breakwater Town</away>
  <goal for="away" minute="3" shirt="11"/>
  <goal for="away" minute="41" shirt="5" kind="own-goal"/>
  <goal for="home" minute="66" shirt="10"/>
  <goal for="away" minute="74" shirt="11"/>
</report>
