/** The role of a token, as far as spelling and spacing care. */
export const Token = {
  Keyword: 0,
  /** The second word of a keyword that may be written as one, as in END DO. */
  KeywordTail: 1,
  Name: 2,
  Number: 3,
  /** A string or Hollerith constant. */
  Text: 4,
  /** A macro, or other text that must be printed as it was written. */
  Opaque: 5,
  /** Stands between blanks: `=`, `::`, `=>`, a relation, a logical operator. */
  Spaced: 6,
  /** A binary `+`, `-` or `//`. */
  Additive: 7,
  /** A binary `*`, `/` or `**`. */
  Multiplicative: 8,
  /** Stands without blanks: `%`, `:`, the `=` of a keyword argument, the star of `real*8`. */
  Tight: 9,
  /** A sign, or the star of an alternate return. */
  Prefix: 10,
  Comma: 11,
  /** A comma between subscripts or function arguments. */
  InnerComma: 12,
  /** A bracket that clings to what stands before it. */
  Open: 13,
  /** A bracket or slash with a blank before it. */
  SpacedOpen: 14,
  Close: 15,
  /** A colon with a blank after it, as in `only:`. */
  Colon: 16,
  /** A `*` or `..` that stands for a value. */
  Placeholder: 17,
  /** A piece of a FORMAT, other than a string, a comma or a bracket. */
  Descriptor: 18,
} as const;

export type TokenKind = (typeof Token)[keyof typeof Token];

/** Start, end and kind of each token in turn. Flat, because a large project has tens of millions. */
export type Tokens = number[];
