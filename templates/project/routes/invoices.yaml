# yaml-language-server: $schema=../routes.schema.json
# Each order becomes a row and an invoice: both, once, or neither.
- route:
    id: invoices
    from:
      uri: file:data/inbox
      steps:
        - transacted: {}
        - bean: dtdTransformer
        - to: xslt:xslt/invoice.xsl
        - to: dao:Invoice?operation=create
        - to: file:data/outbox
        - log: Invoiced ${file:name}
