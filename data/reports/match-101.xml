<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE report SYSTEM "C:\Program Files\ClubOffice\match-report.dtd">
<report number="101" date="2026-09-05">
  <competition>&league;</competition>
  <venue>Harbour Park</venue>
  <home>Harbour Rovers</home>
  <away>Dune United</away>
  <goal for="home" minute="12" shirt="9"/>
  <goal for="away" minute="58" shirt="7" kind="penalty"/>
  <goal for="home" minute="89" shirt="4"/>
  <summary>A late header settled it &ndash; against the run of play.</summary>
</report>
