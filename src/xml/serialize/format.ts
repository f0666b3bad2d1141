/** How a result is written: the attributes of `xsl:output`. */
export interface OutputFormat {
  /** By default `html` if the first element is `<html>`, else `xml`. */
  readonly method?: 'xml' | 'html' | 'text';
  readonly version?: string;
  /** By default UTF-8. */
  readonly encoding?: string;
  readonly omitDeclaration?: boolean;
  readonly standalone?: 'yes' | 'no';
  readonly doctypePublic?: string;
  readonly doctypeSystem?: string;
  /** The expanded names of elements whose text is written as CDATA sections. */
  readonly cdataElements?: ReadonlySet<string>;
  /** By default only HTML is indented. */
  readonly indent?: boolean;
  /** Spaces for each level, by default 4. */
  readonly indentAmount?: number;
  readonly mediaType?: string;
}
