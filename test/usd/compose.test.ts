// What composes is compared with OpenUSD in test/conformance/test_usd_composition.py. This is what goes wrong.
import { posix } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Diagnostics } from '../../src/support/diagnostics.js';
import { openStage } from '../../src/usd/compose/open.js';
import { writeZip } from '../../src/usd/zip.js';
import { codes, errorsOf } from '../helpers.js';

const layer = (text) => Buffer.from(`#usda 1.0\n${text}\n`);

/** The first file is the root. */
async function compose(files, options) {
  const diagnostics = new Diagnostics();
  const fetched = [];
  const read = (name) => ({
    path: `/${name}`,
    bytes: typeof files[name] === 'string' ? layer(files[name]) : files[name],
  });
  const fetch = async (reference, at) => {
    fetched.push(posix.join(posix.dirname(at.file), reference).slice(1));
    return read(fetched.at(-1));
  };
  const stage = await openStage(read(Object.keys(files)[0]), { diagnostics, fetch }, options);
  return { stage, fetched, diagnostics: diagnostics.list };
}

const TOOLS = {
  'a.usda': `def "A" (variantSets = "tool"; variants = {string tool = "saw"}) {
    variantSet "tool" = {
      "saw" (references = @saw.usda@</T>) {}
      "drill" (references = @drill.usda@</T>) {}
    }
  }`,
  'saw.usda': 'def "T" { def "blade" {} }',
  'drill.usda': 'def "T" { def "bit" {} }',
};

describe('openStage', () => {
  it('takes a forced variant, and reads no layer of another', async () => {
    const { stage, fetched } = await compose(TOOLS, { variants: { tool: 'drill' } });
    expect([stage.primAt('/A').children.map(({ name }) => name), fetched]).toEqual([['bit'], ['drill.usda']]);
  });

  it.each([
    [{ tool: 'dril' }, /Did you mean "?drill/],
    [{ tol: 'saw' }, /Its sets are "tool"/],
  ])('refuses the variants %j', async (variants, hint) => {
    const { diagnostics } = await compose(TOOLS, { variants });
    expect(diagnostics).toContainEqual(
      expect.objectContaining({ severity: 'error', hint: expect.stringMatching(hint) }),
    );
  });

  it.each([
    ['sublayers', { 'a.usda': '(subLayers = [@b.usda@])', 'b.usda': '(subLayers = [@a.usda@])' }],
    [
      'references',
      { 'a.usda': 'def "A" (references = @b.usda@</B>) {}', 'b.usda': 'def "B" (payload = @a.usda@</A>) {}' },
    ],
    ['an arc to an ancestor', { 'a.usda': 'def "A" { def "b" (inherits = </A>) {} }' }],
  ])('reports a cycle of %s', async (_, files) => {
    expect(codes((await compose(files)).diagnostics)).toEqual(['include-cycle']);
  });

  it.each([
    ['def "A" (references = </Nothing>) {}', /no prim at/],
    ['def "A" (references = @b.usda@) {}', /no default prim/],
    ['def "A" (references = @b.usda@</B>) {}', /loses its target <\/Outside>/],
    ['def "A" (variantSets = "s") { variantSet "s" = { "x" {} } }', /has no selection/],
    ['(relocates = {</A/b>: </A/c>})', /relocation/],
  ])('warns of what %s leaves out', async (text, message) => {
    const { diagnostics } = await compose({ 'a.usda': text, 'b.usda': 'def "B" { rel r = </Outside>\n}' });
    expect(diagnostics).toMatchObject([{ severity: 'warning', message: expect.stringMatching(message) }]);
  });

  it('stops arcs that multiply one another', async () => {
    const level = (n) =>
      `def "A${n}" (references = [</A${n + 1}>, </B${n + 1}>]) {}\ndef "B${n}" (references = </A${n}>) {}`;
    const text = Array.from({ length: 30 }, (_, n) => level(n)).join('\n');
    expect(codes(await errorsOf(compose({ 'a.usda': text })))).toEqual(['limit-exceeded']);
  });

  it('finds layers and assets inside a package', async () => {
    const entries = [
      ['root.usda', layer('def "A" (references = @./parts/b.usda@</B>) {}')],
      ['parts/b.usda', layer('def "B" { asset file = @./wood.png@\n}')],
      ['parts/wood.png', Buffer.from('wood')],
    ];
    const { stage, fetched } = await compose({ 'a.usdz': writeZip(new Map(entries)) });
    const { value, source } = stage.primAt('/A').attributes.get('file');
    const { path, bytes } = await stage.readAsset(value, source);
    expect([path, Buffer.from(bytes).toString(), fetched]).toEqual(['/a.usdz[parts/wood.png]', 'wood', []]);
  });
});
