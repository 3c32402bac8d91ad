import { expect, it } from 'vitest';
import { folder, inertial, joint, link, mesh, robot, run, visual } from '../helpers.js';

const NAME = 'a"\n::error::\x1b[2J\x9b\u202e<@__proto__';
const inXml = NAME.replace(/[^\w:@[]/g, (character) => `&#${character.codePointAt(0)};`);

const files = {
  'in/bot.urdf': robot(
    link(inXml, inertial(1, '', [1, 1, 3]) + visual(mesh(inXml))),
    link('b'),
    joint(inXml, 'revolute', inXml, 'b'),
  ),
  'in/other.urdf': robot(link('b')),
  [`in/${NAME}.urdf`]: '<',
};

it.each([
  ['inspect', 'in/bot.urdf'],
  ['convert', 'in/bot.urdf'],
  ['diff', 'in/bot.urdf', 'in/other.urdf'],
  ['check', 'in/bot.urdf', '--format', 'github'],
  ['check', `in/${NAME}.urdf`],
  ['build', 'in', '--explain', '--verbose', '--format', 'github'],
  ['convert', 'in/bot.urdf', '--json'],
  ['check', 'in/bot.urdf', '--format', 'sarif'],
])('a hostile name stays text in simkiln %s %j %s %s', (...args) => {
  const { stdout, stderr } = run([...args, '--allow-missing'], folder(files)());
  expect(stdout + stderr).toContain('__proto__');
  expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]|\u202e|^\s*::error::/mu);
  if (stdout.startsWith('{')) expect(JSON.stringify(JSON.parse(stdout))).toContain('\u202e<@__proto__');
});
