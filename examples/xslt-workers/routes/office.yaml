# Runs where the folders are. It hands out the orders, and files the invoices that come back.
- route:
    id: hand-out
    from:
      uri: file:inbox
      steps:
        - transacted: {}
        - to: jms:{{queue.orders}}

- route:
    id: collect
    from:
      uri: jms:{{queue.invoices}}
      steps:
        - transacted: {}
        - to: file:outbox
