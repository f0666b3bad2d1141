# Runs anywhere, as often as is wanted. A small prefetch keeps one worker from hoarding what another could do.
- route:
    id: transform
    from:
      uri: jms:{{queue.orders}}?prefetchCount=4
      steps:
        - to: xslt:xslt/invoice.xsl
        - to: jms:{{queue.invoices}}
