import { describe, expect, it } from 'vitest';
import { Diagnostics } from '../../src/support/diagnostics.js';
import { parseNumbers } from '../../src/support/xml-values.js';
import { children, parseXml, parseXmlText, textOf } from '../../src/support/xml.js';
import { errorsOf } from '../helpers.js';

const fromBytes = (bytes) => parseXml({ path: 'a.xml', bytes }, new Diagnostics());

describe('XML', () => {
  it.each(['\n', '\r\n', '\r'])('counts lines that end in %j', (end) => {
    const root = parseXmlText(
      ['', '<!-- a -->', '<?xml version="1.0"?>', '<a>', '<b/>', '', '<c/></a>'].join(end),
      'f',
    );
    expect([root, ...children(root)].map(({ line }) => line)).toEqual([4, 5, 7]);
  });

  it('decodes entities once, and leaves CDATA alone', () => {
    const root = parseXmlText(
      '<!DOCTYPE a [<!ENTITY n "7">]><a v="&#65;&#x42;&amp;lt;&n;">&gt;<![CDATA[&gt;]]></a>',
      'f',
    );
    expect([root.attributes.get('v'), textOf(root)]).toEqual(['AB&lt;7', '>&gt;']);
  });

  it('takes what urdfdom and MuJoCo take beyond the standard', () => {
    const root = parseXmlText('<a b="1<2"c="R&D &nbsp;">R&D<!-- -- -->!</a>', 'f');
    expect([...root.attributes.values(), textOf(root)]).toEqual(['1<2', 'R&D &nbsp;', 'R&D!']);
  });

  it('keeps names that JavaScript objects reserve', () => {
    const root = parseXmlText('<a __proto__="1" constructor="2"/>', 'f');
    expect([...root.attributes.keys()]).toEqual(['__proto__', 'constructor']);
  });

  it.each([
    ['UTF-8 with a mark', Buffer.from('\ufeff<a n="é€"/>'), 'é€'],
    ['UTF-16', Buffer.from('\ufeff<a n="é€"/>', 'utf16le'), 'é€'],
    ['big-endian UTF-16 without a mark', Buffer.from('<a n="é€"/>', 'utf16le').swap16(), 'é€'],
    ['undeclared Windows-1252', Buffer.from('<a n="\xe9t\xe9\x80"/>', 'latin1'), 'été€'],
    ['undeclared Shift-JIS', Buffer.from('<a n="\x8a\xd6\x90\xdf"/>', 'latin1'), '関節'],
    ['declared Shift-JIS', Buffer.from('<?xml version="1.0" encoding="Shift_JIS"?><a n="\x98r"/>', 'latin1'), '腕'],
  ])('reads %s', (_, bytes, name) => expect(fromBytes(bytes).attributes.get('n')).toBe(name));

  it.each([
    ['<a>\n<b>\n</a>', 3],
    ['<a>\n<b x=1/></a>', 2],
    ['<a>\n<b>\n<c/>\n', 3],
    ['<a/>\n<b/>', 2],
    ['<a>\n<b x="1/>\n<c y="2"/></a>', 2],
    ['<a>\n<b x="1" x="2"/></a>', 2],
    ['<a/>\n\ntext', 3],
    ['', 1],
  ])('refuses %j at line %i', async (text, line) => {
    expect(await errorsOf(() => parseXmlText(text, 'f'))).toMatchObject([{ code: 'malformed-xml', file: 'f', line }]);
  });
});

describe('numbers', () => {
  const at = { file: 'f', line: 1 };

  it('reads every usual spelling', () => {
    expect(parseNumbers(' +1.\t.5\n1E-3 -2 ', 'x', at)).toEqual([1, 0.5, 0.001, -2]);
  });

  it.each([
    ['0,5', /decimal mark/],
    ['nan', /finite/],
    ['1e999', /plain decimal/],
    ['0x10', /plain decimal/],
    ['${a}', /xacro/],
  ])('refuses %s, with the cause', async (text, hint) => {
    expect((await errorsOf(() => parseNumbers(text, 'x', at)))[0].hint).toMatch(hint);
  });
});
