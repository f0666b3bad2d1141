<?xml version="1.0" encoding="UTF-8"?><invoice number="1">
    <customer>Quay Tools</customer>
    <total>11.75</total>
    <currency>EUR</currency>
</invoice>
