import { LEAGUE, root, run, value } from './support';

describe('xsl:number', () => {
  test.each([
    ['value="2.5"', '3'],
    ['value="7" format="(001)"', '(007)'],
    ['value="28" format="A"', 'AB'],
    ['value="1999" format="i."', 'mcmxcix.'],
    ['value="5000" format="I"', '5000'],
    ['value="2" format="i" letter-value="alphabetic"', 'j'],
    ['value="123" format="α" letter-value="traditional"', 'ρκγ'],
    ['value="12" format="٠٠١"', '٠١٢'],
    ['value="3" format="ア"', 'ウ'],
    ['value="3" format="x"', '3'],
    ['value="1234567" grouping-separator="." grouping-size="3"', '1.234.567'],
    ['value="1234" grouping-size="3"', '1234'],
    ['value="0" format="(a)"', '0'],
    [`value="'x'"`, 'NaN'],
  ])('%s gives %s', (attributes, expected) => {
    expect(run(root(`<xsl:number ${attributes}/>`))).toBe(expected);
  });

  test.each([
    ['', '1 2 1'],
    ['count="team"', '1 1 2'],
    ['count="nothing" format="(1)"', ''],
    ['level="any"', '1 2 3'],
    ['level="any" from="team"', '1 2 1'],
    ['level="any" count="player[@shirt = $shirt]"', '1 1 2'],
    ['level="multiple" count="*" format="[I-a]"', '[I-a-a] [I-a-b] [I-b-a]'],
    ['level="multiple" count="*" from="league"', '1.1 1.2 2.1'],
    ['format="{$shirt - 9}1"', '01 2 01'],
  ])('%s counts %s', (attributes, expected) => {
    const body = `<xsl:for-each select="//player"><xsl:variable name="shirt" select="string(@shirt)"/><xsl:number ${attributes}/><xsl:text> </xsl:text></xsl:for-each>`;
    expect(run(root(body)).trim()).toBe(expected);
  });
});

describe('format-number', () => {
  test.each([
    ['1234567.891', '#,##0.00', '1,234,567.89'],
    ['0.125', '0.00', '0.12'],
    ['0.375', '0.00', '0.38'],
    ['2.675', '0.00', '2.67'],
    ['2.5', '0', '2'],
    ['9.999', '0.00', '10.00'],
    ['0.5', '#.00', '.50'],
    ['0.5', '#.##', '0.5'],
    ['0', '#', '0'],
    ['5', '000.#', '005'],
    ['5', '#.', '5.'],
    ['0.256', '0.0%', '25.6%'],
    ['0.256', '0‰', '256‰'],
    ['-5', 'EUR 0', '-EUR 5'],
    ['-5', '0.0;(0)', '(5.0)'],
    ['5', "'#'0 o''clock", "#5 o'clock"],
    ['12345', '0.0E0', '1.2E4'],
    ['0.00012345', '##0.##E00', '123.45E-06'],
    ['0.0000001', '0.########', '0.0000001'],
    ['1000000000000000000000', '#', '1000000000000000000000'],
    ['-1 div 0', '0 m', '-Infinity m'],
    ['0 div 0', '0 m', 'NaN'],
  ])('%s as %s is %s', (number, picture, expected) => {
    expect(run(root(value(`format-number(${number}, &quot;${picture}&quot;)`)))).toBe(expected);
  });

  test('decimal formats change the symbols', () => {
    const formats =
      '<xsl:decimal-format decimal-separator="," grouping-separator="."/><xsl:decimal-format name="f" NaN="?" minus-sign="~" zero-digit="٠"/>';
    const calls = [
      "format-number(1234.5, '#.##0,00')",
      "format-number('x', '٠', 'f')",
      "format-number(-12, '٠٠٠', 'f')",
    ];
    expect(run(formats + root(calls.map(value).join('|')))).toBe('1.234,50|?|~٠١٢');
  });

  test('a picture that changes from call to call is read again', () => {
    expect(
      run(
        `<xsl:template match="player">${value("format-number(., substring('000', 1, @shirt - 7))")},</xsl:template>`,
        LEAGUE,
      ),
    ).toBe('03,012,01,');
  });
});

test('xsl:number counts an element and an attribute of one name apart', () => {
  const numbers = root('<xsl:for-each select="//@id | //id"><xsl:number level="any"/></xsl:for-each>');
  expect(run(numbers, '<a id="x"><id/><id/><id/></a>')).toBe('1123');
});
