import { readFileSync } from 'node:fs';
import { ESLint } from 'eslint';
import { expect, it } from 'vitest';

const eslint = new ESLint();

it.each([
  ['src/geometry/vector.ts', '../model/tree.js', 'import-x/no-restricted-paths'],
  ['src/geometry/vector.ts', '../usd/names.js', 'import-x/no-restricted-paths'],
  ['src/formats/urdf/values.ts', '../stl/read.js', 'import-x/no-restricted-paths'],
  ['src/geometry/vector.ts', './pose.js', 'import-x/no-cycle'],
])('forbids %s to import %s', { timeout: 120_000 }, async (filePath, target, rule) => {
  const text = `import * as other from '${target}';\nexport { other };\n${readFileSync(filePath, 'utf8')}`;
  const [{ messages }] = await eslint.lintText(text, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toContain(rule);
});
