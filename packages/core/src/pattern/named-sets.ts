import { setMatching, setOfRanges, type CharacterSet } from './character-set.js';

export const LINE_BREAKS = '\n\n\r\r\x85\x85\u2028\u2029';

/** Java's classes as ranges, and as Unicode properties for the flag `U`. */
const CLASSES: Readonly<Record<string, readonly [ascii: string, unicode?: string]>> = {
  d: ['09', '\\p{Nd}'],
  s: ['\t\r  ', '\\p{White_Space}'],
  w: ['azAZ09__', '[\\p{Alpha}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}]'],
  h: ['\t\t  \xa0\xa0\u1680\u1680\u180e\u180e\u2000\u200a\u202f\u202f\u205f\u205f\u3000\u3000'],
  v: ['\n\r\x85\x85\u2028\u2029'],
  Lower: ['az', '\\p{Lowercase}'],
  Upper: ['AZ', '\\p{Uppercase}'],
  ASCII: ['\0\x7f'],
  Alpha: ['azAZ', '\\p{Alpha}'],
  Digit: ['09', '\\p{Nd}'],
  Alnum: ['azAZ09', '[\\p{Alpha}\\p{Nd}]'],
  Punct: ['!/:@[`{~', '\\p{P}'],
  Graph: ['!~', '[^\\p{White_Space}\\p{Cc}\\p{Cs}\\p{Cn}]'],
  Print: [' ~', '[^\\p{Zl}\\p{Zp}\\p{Cc}\\p{Cs}\\p{Cn}]'],
  Blank: ['\t\t  ', '[\\t\\p{Zs}]'],
  Cntrl: ['\0\x1f\x7f\x7f', '\\p{Cc}'],
  XDigit: ['09afAF', '[\\p{Nd}\\p{Hex_Digit}]'],
  Space: ['\t\r  ', '\\p{White_Space}'],
  InBasicLatin: ['\0\x7f'],
  InCombiningDiacriticalMarks: ['\u0300\u036f'],
  InGreek: ['\u0370\u03ff'],
  InCyrillic: ['\u0400\u04ff'],
  InHebrew: ['\u0590\u05ff'],
  InArabic: ['\u0600\u06ff'],
  InHiragana: ['\u3040\u309f'],
  InKatakana: ['\u30a0\u30ff'],
  InCJKUnifiedIdeographs: ['\u4e00\u9fff'],
};

/** Java's names for properties that JavaScript spells otherwise. */
const PROPERTIES: Readonly<Record<string, string>> = {
  javaLowerCase: '\\p{Lowercase}',
  javaUpperCase: '\\p{Uppercase}',
  javaLetter: '\\p{L}',
  javaDigit: '\\p{Nd}',
  javaLetterOrDigit: '[\\p{L}\\p{Nd}]',
  javaAlphabetic: '\\p{Alpha}',
  javaSpaceChar: '\\p{Z}',
  javaWhitespace: '(?![\\xa0\\u2007\\u202f])[\\t-\\r\\x1c-\\x1f\\p{Z}]',
  IsDigit: '\\p{Nd}',
  IsWhiteSpace: '\\p{White_Space}',
};

const scanned = new Map<string, CharacterSet>();

/** The set of `\d`, `\s` and the like, or of the name in `\p{…}`. Undefined if there is none. */
export function namedSet(name: string, isUnicode: boolean): CharacterSet | undefined {
  if (Object.hasOwn(CLASSES, name)) {
    const [ascii, unicode] = CLASSES[name];
    return isUnicode && unicode ? scan(unicode) : setOfRanges(ascii);
  }
  if (Object.hasOwn(PROPERTIES, name)) return scan(PROPERTIES[name]);
  const bare = name.replace(/^Is/, '').replace(/^script=/, 'sc=');
  if (!/^[\w=]+$/.test(bare)) return undefined;
  return scan(`\\p{${bare}}`) ?? scan(`\\p{sc=${bare}}`);
}

function scan(source: string): CharacterSet | undefined {
  try {
    if (!scanned.has(source)) scanned.set(source, setMatching(new RegExp(source, 'u')));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  return scanned.get(source);
}
