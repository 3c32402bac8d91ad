import { pool, text } from './lists.js';
import { facesIn, PAINTS, paintsOf } from './paints.js';

export function obj(name, parts) {
  const pools = { v: pool(), vt: pool(), vn: pool() };
  const reference = ({ position, normal, uv = [0, 0] }) =>
    [pools.v.add(text(position)), pools.vt.add(text(uv, 4)), pools.vn.add(text(normal, 3))]
      .map((index) => index + 1)
      .join('/');
  const faces = paintsOf(parts).flatMap((paint) => [
    `usemtl ${paint}`,
    ...facesIn(parts, paint).map((face) => `f ${face.map(reference).join(' ')}`),
  ]);
  const values = Object.entries(pools).flatMap(([keyword, { entries }]) =>
    entries().map((entry) => `${keyword} ${entry}`),
  );
  return [`mtllib ${name}.mtl`, `o ${name}`, ...values, ...faces, ''].join('\n');
}

export function mtl(parts) {
  const entries = paintsOf(parts).map((paint) => {
    const { color, shininess, texture } = PAINTS[paint];
    return `newmtl ${paint}\nKd ${text(color)}\nNs ${shininess}\n${texture ? `map_Kd ${texture}\n` : ''}`;
  });
  return entries.join('\n');
}
