<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE report SYSTEM "../../templates/match-report.dtd">
<!-- Cut short on purpose, to show what happens to a bad file. -->
<report number="104" date="2026-09-06">
  <competition>&league;</competition>
  <venue>Pier Road</venue>
  <home>Pier Road Wand