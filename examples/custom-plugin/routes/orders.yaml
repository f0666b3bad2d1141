- from:
    uri: file:data/inbox
    steps:
      - checksum: { header: digest }
      - setHeader: { name: order, regex: 'A-\d+' }
      - unmarshal: { pairs: {} }
      - setBody: { simple: '${header.order}: ${body[item]} (${header.digest.substring(0, 8)})' }
      - to: banner:Received
