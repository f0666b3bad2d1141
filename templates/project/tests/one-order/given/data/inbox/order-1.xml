<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE order SYSTEM "C:\export\order.dtd">
<order number="1">
  <customer>Quay Tools</customer>
  <line price="4.50">Hinge</line>
  <line price="7.25">Cable, 3 m</line>
</order>
