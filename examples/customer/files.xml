<?xml version="1.0" encoding="UTF-8"?>
<config>
  <DaoFactory class="example.ExampleDaoFactory" name="default">
    <DaoMaster class="FileDaoMaster">
      <property name="dataDir">store</property>
      <property name="dataSuffix">.xml</property>
    </DaoMaster>
    <Dao class="example.CustomerDao"/>
  </DaoFactory>
</config>
