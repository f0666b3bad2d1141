<order id="1">
  <customer>Red Team</customer>
  <line shirt="7" quantity="2"/>
  <line shirt="9" quantity="3"/>
</order>
