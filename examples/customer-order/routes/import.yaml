# Customers with their orders, as XML or JSON. A customer that is known by name is updated, and its orders are replaced.
- route:
    id: import
    from:
      uri: file:inbox
      steps:
        - to: dao:Customer?operation=upsert&by=companyName
        - log: stored ${header.CamelDaoCount} customers from ${header.CamelFileName}
