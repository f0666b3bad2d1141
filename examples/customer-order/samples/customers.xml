<?xml version="1.0" encoding="UTF-8"?>
<customers>
  <customer companyName="Nordlicht GmbH">
    <city>Dresden</city>
    <postalCode>01067</postalCode>
    <order orderDate="2026-03-02" freight="12.50" shipCity="Dresden"/>
    <order orderDate="2026-03-09" freight="140.00" shipCity="Kiel"/>
  </customer>
  <customer companyName="Pennine Tools">
    <city>Leeds</city>
  </customer>
</customers>
