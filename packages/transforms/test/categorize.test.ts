import { table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { CategoryHandler, categorize } from '../src/index.js';
import { valuesOf } from './tables.js';

const RULES = `<features>
  <!-- Tried in order. -->
  <feature name="job" default="OTHER">
    <levels>
      <level name="CAFÉ €"><match>caf[eé][\\s-_]*owner</match><match>^barista</match></level>
      <level name="007"><match>(?&lt;!non-)agent</match></level>
    </levels>
  </feature>
</features>
`;
const jobs = table({
  job: ['CAFÉ_Owner', 'Barista agent', 'head barista', 'Agent', 'non-agent', null],
});
const LEVELS = ['CAFÉ €', 'CAFÉ €', 'OTHER', '007', 'OTHER', 'OTHER'];

const run = (xml: string | Uint8Array, input = jobs) => valuesOf(categorize(input, { xml }), 'job');
const ruleFor = (pattern: string) =>
  `<feature name="job"><levels><level name="A"><match>${pattern}</match></level></levels></feature>`;
const windows1252 = (text: string) => Buffer.from(text.replace('€', '\x80'), 'latin1');

describe('categorize', () => {
  it('takes the first level that matches, ignoring case', () => {
    expect(run(RULES)).toEqual(LEVELS);
    expect(valuesOf(new CategoryHandler({ xml: RULES }).transform(jobs), 'job')).toEqual(LEVELS);
  });

  it('takes inline rules, on numbers too, with null as the default default', () => {
    const features = [{ name: 'zip', levels: [{ name: 'NYC', match: '^10' }] }];
    expect(valuesOf(categorize(table({ zip: [10001, 94103] }), { features }), 'zip')).toEqual([
      'NYC',
      null,
    ]);
  });

  it.each<[string, string | Uint8Array]>([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${RULES}`)],
    ['text with a mark', `\ufeff<?xml version="1.0"?>${RULES}`],
    ['UTF-16 LE', Buffer.from(`\ufeff${RULES}`, 'utf16le')],
    ['UTF-16 BE without a mark', Buffer.from(RULES, 'utf16le').swap16()],
    ['Windows-1252', windows1252(RULES)],
    [
      'a declared encoding',
      Buffer.from(
        `<?xml version="1.0" encoding="ISO-8859-15"?>${RULES.replace('€', '\xa4')}`,
        'latin1',
      ),
    ],
    ['a stale declaration', Buffer.from(`\n<?xml version="1.0" encoding="UTF-16"?>${RULES}`)],
    ['CRLF', RULES.replaceAll('\n', '\r\n')],
    ['CR', RULES.replaceAll('\n', '\r')],
    [
      'patterns on their own lines',
      RULES.replaceAll('<match>', '<match>\r\n\t').replaceAll('</match>', '\r\n </match>'),
    ],
    ['CDATA', RULES.replace('(?&lt;!non-)agent', '<![CDATA[(?<!non-)]]>&#97;gent')],
    ['no root', RULES.replace(/<\/?features>/g, '')],
    [
      'a namespace',
      RULES.replace(/<(\/?)(?=\w)/g, '<$1f:').replace('features', 'features xmlns:f="urn:f"'),
    ],
    [
      'entities',
      `<!DOCTYPE features [\n<!ENTITY gap "[\\s-_]*">\n<!ENTITY end '&gap;owner'>]>${RULES.replace('[\\s-_]*owner', '&end;')}`,
    ],
  ])('reads %s', (_form, xml) => {
    expect(run(xml)).toEqual(LEVELS);
  });

  it('keeps the spaces of a pattern', () => {
    expect(run(ruleFor(' it '), table({ job: ['an IT job', 'editor'] }))).toEqual(['A', null]);
  });

  it('answers a pattern that backtracks badly', () => {
    expect(run(ruleFor('^(\\w+\\s?)+$'), table({ job: [`${'a'.repeat(80)}!`, 'a b'] }))).toEqual([
      null,
      'A',
    ]);
  });

  it.each([
    [RULES.replace('</level>', '</levl>'), /malformed on line 5, .*levl.* in the rules for "job"/],
    [RULES.replace('&lt;', '<'), /line 6/],
    [RULES.replace('</features>', ''), /malformed/],
    [ruleFor('(a'), /"\(a" has a "\(" that is not closed in level "A" of the rules for "job"/],
    [ruleFor(''), /none of them empty/],
    [ruleFor('a') + ruleFor('b'), /second <feature> for "job"/],
    [ruleFor('a').replace('job', 'jobs'), /Did you mean "job"/],
    [ruleFor('&nbsp;'), /Unknown XML entity "&nbsp;"/],
    [RULES.replaceAll('match>', 'mtach>'), /Unknown element "mtach" in <level> on line 5/],
    [RULES.replace('default', 'defualt'), /Did you mean "default"/],
    [RULES.replace(/feature\b/g, 'featur'), /<levels> in <featur> on line 4/],
    ['<features/>', /no <feature>/],
    ['levels.xml', /not its path/],
  ])('refuses faulty rules %#', (xml, message) => {
    expect(() => run(xml)).toThrow(message);
  });

  it('limits entities, and reads no other file', () => {
    const levels = Array.from(
      { length: 9 },
      (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`,
    );
    const withEntities = (declarations: string) =>
      `<!DOCTYPE a [${declarations}]>${ruleFor('&e9;')}`;
    expect(() => run(withEntities(`<!ENTITY e0 "a">${levels.join('')}`))).toThrow(
      'limit of 10,000 uses',
    );
    expect(() => run(withEntities('<!ENTITY e9 "&e9;">'))).toThrow('limit of 20 levels');
    expect(() => run(withEntities('<!ENTITY e9 SYSTEM "other.txt">'))).toThrow(
      'Other files are not read',
    );
  });
});
