<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE report PUBLIC "-//Coastal League//DTD Match Report//EN" "http://league.example/dtd/match-report.dtd">
<report number="102" date="2026-09-05">
  <competition>&league;</competition>
  <venue>Mühlenwiese</venue>
  <home>Grün-Weiß Möwenort</home>
  <away>Lighthouse Athletic</away>
  <summary>Fog, wind and no goals.</summary>
</report>
