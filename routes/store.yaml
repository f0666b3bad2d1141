# Stores each result as a row of the entity Match, which dao-config.yaml defines.
- route:
    id: store
    from:
      uri: direct:store
      steps:
        - to: xslt:xslt/match-row.xsl
        - to: dao:Match?operation=create
