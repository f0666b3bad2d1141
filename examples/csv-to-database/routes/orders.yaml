# Orders as CSV or Excel, of any size. Each file is one transaction. Bad rows are listed, and the others are kept.
- route:
    id: import
    from:
      uri: file:inbox
      steps:
        - choice:
            when:
              - simple: ${file:ext} =~ 'xlsx'
                steps:
                  - unmarshal:
                      excel: { useMaps: true, lazyLoad: true, rejects: 'direct:reject' }
            otherwise:
              steps:
                - unmarshal:
                    csv: { useMaps: true, lazyLoad: true, rejects: 'direct:reject' }
        - to: dao:Order?rejects=direct:reject
        - log: stored ${header.CamelDaoCount} orders from ${header.CamelFileName}
        - to: dao:Order?operation=iterateAll&sort=orderNo
        - marshal:
            excel:
              sheet: Orders
              header: orderNo, customer, postcode, amount, ordered
              numberColumns: amount
              dateColumns: ordered
        - to: file:outbox?fileName=orders.xlsx

- route:
    id: reject
    from:
      uri: direct:reject
      steps:
        - setBody:
            simple: ${exception.message}\n
        - to: file:outbox?fileName=rejected.txt&fileExist=Append
