<?xml version="1.0"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Worksheet ss:Name="Matrix"><Table>
<Row ss:Index="2"><Cell ss:Index="2"><Data>affected/source</Data></Cell><Cell><Data>grass</Data></Cell><Cell><Data>snow hare</Data></Cell><Cell><Data>vole</Data></Cell></Row>
<Row><Cell ss:Index="2"><Data>grass</Data></Cell><Cell><Data>-1</Data></Cell><Cell ss:MergeAcross="1"><Data>-1</Data></Cell></Row>
<Row><Cell/><Cell><Data>snow hare</Data></Cell><Cell><Data>0.25</Data></Cell></Row>
<Row><Cell/><Cell><Data>vole</Data></Cell><Cell><Data>1</Data></Cell></Row>
</Table></Worksheet></Workbook>
