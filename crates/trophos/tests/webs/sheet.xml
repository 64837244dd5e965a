<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>
<row r="1"><c r="A1" t="inlineStr"><is><t>prey</t></is></c><c r="B1" t="inlineStr"><is><t>consumer</t></is></c><c r="C1" t="inlineStr"><is><t>weight</t></is></c></row>
<row r="2"><c r="A2" t="inlineStr"><is><t>algae</t></is></c><c r="B2" t="inlineStr"><is><t>snail</t></is></c><c r="C2"><v>0.5</v></c></row>
<row r="3"><c r="A3" t="inlineStr"><is><t>snail</t></is></c><c r="B3" t="inlineStr"><is><t>perch</t></is></c><c r="C3"><v>1</v></c></row>
</sheetData></worksheet>
