<?xml version="1.0" encoding="UTF-8"?>
<!-- Each match report becomes a result in the outbox and a row in the database: both, or neither. -->
<beans xmlns="http://www.springframework.org/schema/beans">
  <bean id="dtdTransformer" class="DtdTransformer"/>

  <camelContext xmlns="http://camel.apache.org/schema/spring">
    <route id="publish">
      <from uri="file:data/inbox"/>
      <bean ref="dtdTransformer"/>
      <to uri="xslt:xslt/result.xsl"/>
      <to uri="file:data/outbox"/>
      <to uri="direct:store"/>
    </route>
  </camelContext>
</beans>
