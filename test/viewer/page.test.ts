// The page, in Chromium. Each test fails on any error in its console.
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { decode } from 'fast-png';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { folder, run } from '../helpers.js';
import { mjcf, planted, SERVO_ARM } from '../sim/helpers.js';
import { PATIENT, view } from './helpers.js';

const executablePath = String(spawnSync('which', ['chromium']).stdout).trim();

describe.skipIf(!executablePath && !process.env.CI)('the page', { timeout: 180_000 }, () => {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: ['--enable-unsafe-swiftshader'] });
  }, 60_000);
  afterAll(() => browser.close(), 60_000);

  async function open(address) {
    const page = await browser.newPage({ viewport: { width: 1000, height: 520 } });
    const [errors, requests] = [[], []];
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('request', (request) => requests.push(request.url()));
    page.on('console', (message) => {
      // The software renderer remarks on its own speed.
      if (['error', 'warning'].includes(message.type()) && !message.text().includes('GPU stall'))
        errors.push(message.text());
    });
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    await page.goto(address);
    await page.getByRole('treeitem').first().waitFor();
    const box = await page.locator('main').boundingBox();
    const labelled = (label) => page.getByLabel(label, { exact: true });
    /** Of the view, without the bars over it. */
    const pixels = async () => {
      await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
      return decode(await page.screenshot({ clip: { ...box, y: 110, height: box.height - 200 } }));
    };
    const where = async (isWanted) => {
      const { width, data, channels } = await pixels();
      const found = [...new Array(data.length / channels).keys()].filter((at) =>
        isWanted(...data.subarray(channels * at, channels * at + 3)),
      );
      const mean = (part) => found.reduce((sum, at) => sum + part(at), 0) / found.length;
      return {
        count: found.length,
        x: box.x + mean((at) => at % width),
        y: 110 + mean((at) => Math.floor(at / width)),
      };
    };
    return {
      page,
      requests,
      labelled,
      where,
      picture: async () => Buffer.from((await pixels()).data).toString('base64'),
      press: (name) => page.getByRole('button', { name, exact: true }).click(),
      toggle: (name) => page.getByRole('checkbox', { name, exact: true }).click(),
      fact: (label) => page.locator(`dd[aria-label="${label}"]`).textContent(),
      until: (read, wanted) => vi.waitFor(async () => expect(await read()).toEqual(wanted), PATIENT),
    };
  }

  const isRed = (red, green, blue) => red > 110 && green < red / 2 && blue < red / 2;
  const isBlue = (red, green, blue) => blue > 150 && red < 0.75 * blue && green < 0.9 * blue;
  const isOrange = (red, green, blue) => red > 130 && red > 1.1 * green && green > 1.15 * blue;
  const redHand = (...changes) => planted(SERVO_ARM, ['name="palm"', 'name="palm" rgba="1 0 0 1"'], ...changes);

  it('selects, searches, moves a joint, toggles, walks and saves a screenshot', async () => {
    const address = await view(redHand());
    const { page, labelled, where, picture, press, toggle, fact, until, requests } = await open(address);
    const hand = await where(isRed);
    expect(hand.count).toBeGreaterThan(100);
    await page.mouse.click(hand.x, hand.y);
    expect(await Promise.all(['Link', 'Mass', 'Inertia', 'Limits', 'Position'].map(fact))).toEqual([
      ...['hand', '0.3 kg', '0.0004, 0.0004, 0.0004 kg·m²', '-1 to 1 rad', '0.600, 0.100, 1.000 m'],
    ]);
    expect(await page.getByRole('treeitem', { selected: true }).getAttribute('title')).toBe('hand');
    expect([(await where(isRed)).count, (await where(isBlue)).count > 100]).toEqual([0, true]);

    await labelled('elbow').fill('-0.5');
    await page.getByRole('treeitem', { name: 'hand' }).click();
    expect(await fact('Position')).toBe('0.563, 0.100, 1.144 m');
    await page.keyboard.press('Escape');
    expect((await where(isRed)).y).toBeLessThan(hand.y - 30);
    await labelled('Keyframe').selectOption('raised');
    expect(await labelled('elbow in rad').inputValue()).toBe('1.000');

    await labelled('Search').fill('ER');
    expect(await page.getByRole('treeitem').allTextContents()).toEqual(['upperrevolute', 'lowerrevolute']);

    const pictures = [await picture()];
    for (const layer of ['Colliders', 'Frames', 'Joint axes', 'Centres of mass', 'Inertia', 'Wireframe', 'Visuals']) {
      await toggle(layer);
      pictures.push(await picture());
      await toggle(layer);
    }
    expect(await picture()).toBe(pictures[0]);
    expect(new Set(pictures).size).toBe(pictures.length);

    const before = await where(isRed);
    await page.keyboard.down('d');
    await until(async () => !((await where(isRed)).x > before.x - 5), true);
    await page.keyboard.up('d');
    await page.keyboard.press('f');

    const [download] = await Promise.all([page.waitForEvent('download'), press('Screenshot')]);
    const saved = decode(readFileSync(await download.path()));
    expect([download.suggestedFilename(), saved.width, new Set(saved.data).size > 100]).toEqual(['arm.png', 420, true]);
    expect(requests.filter((url) => !url.startsWith(address) && !url.startsWith('data:'))).toEqual([]);
  });

  it('steps, plays, plots, shows contacts, drags a body and resets', async () => {
    const ball = '<body name="ball" pos="0 0 .3"><freejoint/><geom size=".1" rgba="1 0 0 1" friction="0"/></body>';
    const lever =
      '<body name="lever" pos="-.5 0 .5"><joint name="hinge" axis="0 1 0" damping=".1"/><geom size=".03" pos=".1 0 0"/></body>';
    const address = await view(mjcf(ball + lever), '--ground-height=0.1');
    const { page, labelled, where, press, toggle, fact, until } = await open(address);
    const time = () => labelled('Time').textContent();
    await press('Step');
    await until(time, '0.002 s');
    await press('Step');
    await until(time, '0.004 s');

    await page.getByRole('treeitem', { name: 'lever' }).click();
    await toggle('Contacts');
    await press('Play');
    await labelled('Plot of hinge').waitFor();
    await until(time, expect.stringMatching(/, 1 contact$/));
    await until(async () => Number(await labelled('hinge in rad').inputValue()) > 0.5, true);
    await until(() => labelled('Frame rate').textContent(), expect.stringMatching(/^\d+ fps$/));

    await toggle('Contacts');
    const { x, y } = await where(isRed);
    await page.getByRole('treeitem', { name: 'ball' }).click();
    const height = async () => parseFloat((await fact('Position')).split(', ')[2]);
    await until(height, expect.closeTo(0.2, 2));
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x, y - 200, { steps: 2 });
    await until(async () => (await height()) > 0.3, true);
    await page.mouse.up();

    await press('Pause');
    const paused = await time();
    await where(isRed);
    expect(await time()).toBe(paused);
    await press('Reset');
    expect([await time(), await fact('Position')]).toEqual(['0.000 s', '0.000, 0.000, 0.300 m']);
  });

  it('follows edits of a mesh and of the description, keeps its camera, and shows errors and findings as text', async () => {
    const path = folder();
    cpSync('fixtures/arm', path('arm'), { recursive: true });
    const [urdf, text] = [path('arm/urdf/arm.urdf'), readFileSync('fixtures/arm/urdf/arm.urdf', 'utf8')];
    const { page, labelled, where, picture, fact, until } = await open(await view(urdf));
    await labelled('left_finger in m').fill('0.02');
    expect(await labelled('right_finger in m').inputValue()).toMatch(/^-?0\.020$/);
    await page.mouse.move(400, 150);
    await page.mouse.down();
    await page.mouse.move(440, 160);
    await page.mouse.up();
    await page.getByRole('treeitem', { name: 'base_link' }).click();
    await page.keyboard.press('Escape');
    const turned = await picture();

    writeFileSync(urdf, text.replace('</robot>', '<link></robot>'));
    await until(() => page.getByRole('alert').textContent(), expect.stringMatching(/malformed-xml.*arm\.urdf:\d+/));
    const hostile = '&lt;img src=x onerror=alert(1)&gt;';
    writeFileSync(
      urdf,
      text.replaceAll('"forearm_link"', `"${hostile}"`).replace('<mass value="2.4"', '<mass value="2400"'),
    );
    await page.getByRole('alert').waitFor({ state: 'hidden' });
    expect(await picture()).toBe(turned);
    expect((await where(isBlue)).count).toBe(0);
    await page.locator('.remark', { hasText: 'implausible-inertia' }).click();
    expect([await fact('Link'), await page.locator('img').count()]).toEqual(['<img src=x onerror=alert(1)>', 0]);
    expect((await where(isBlue)).count).toBeGreaterThan(100);

    await page.keyboard.press('Escape');
    const triangles = await fact('Visuals');
    const [, stl] = /<visual>(?:(?!<\/visual>).)*filename="[^"]*?(meshes\/[^"]+\.stl)"/s.exec(text);
    writeFileSync(
      path(`arm/${stl}`),
      'solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex .1 0 0\nvertex 0 .1 0\nendloop\nendfacet\nendsolid',
    );
    await until(async () => (await fact('Visuals')) !== triangles, true);
  });

  it('lays a second asset over the first, and lists how they differ', async () => {
    const { page, where, toggle, fact } = await open(
      await view(SERVO_ARM, planted(SERVO_ARM, ['mass=".3"', 'mass=".4"'])),
    );
    expect((await where(isOrange)).count).toBeGreaterThan(100);
    await toggle('planted.xml');
    expect((await where(isOrange)).count).toBe(0);
    await page.getByRole('region', { name: 'Differences' }).getByRole('button').first().click();
    expect(await fact('Link')).toBe('hand');
  });

  it('opens as an exported file with no server, and simulates a soft body there', async () => {
    const path = folder();
    expect(
      run([
        'view',
        'fixtures/meshes/mug.obj',
        '--deformable=volume',
        '--ground-height=-1',
        '--export',
        path('mug.html'),
      ]).status,
    ).toBe(0);
    const address = pathToFileURL(path('mug.html')).href;
    const { labelled, picture, press, toggle, until, requests } = await open(address);
    const pictures = [await picture()];
    await toggle('Tetrahedra');
    pictures.push(await picture());
    await press('Play');
    await until(async () => parseFloat(await labelled('Time').textContent()) > 0.03, true);
    await press('Pause');
    expect(new Set([...pictures, await picture()]).size).toBe(3);
    expect(requests).toEqual([address]);
  });

  it('shows particles', async () => {
    const { where, toggle } = await open(
      await view('fixtures/meshes/mug.obj', '--particles=sand', '--particle-spacing=0.006'),
    );
    const isSand = (red, green, blue) => red > 90 && red > 1.2 * blue;
    expect((await where(isSand)).count).toBeGreaterThan(1000);
    await toggle('Particles');
    expect((await where(isSand)).count).toBe(0);
  });
});
