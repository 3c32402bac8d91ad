import { Document, NodeIO } from '@gltf-transform/core';
import { Color } from 'three';
import { pool, text } from './lists.js';
import { facesIn, PAINTS, paintsOf } from './paints.js';
import { fan } from './shapes.js';

export function glb(name, parts) {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const yUp = ({ x, y, z }) => text([x, z, -y], 6);
  const mesh = document.createMesh(name);
  for (const paint of paintsOf(parts)) {
    const vertices = pool();
    const corners = facesIn(parts, paint).flatMap(fan).flat();
    const indices = corners.map(({ position, normal }) => vertices.add(`${yUp(position)} ${yUp(normal)}`));
    const column = (from) =>
      Float32Array.from(vertices.entries().flatMap((entry) => entry.split(' ').slice(from, from + 3)));
    const { color, shininess } = PAINTS[paint];
    const material = document
      .createMaterial(paint)
      .setBaseColorFactor([...new Color(...color).convertSRGBToLinear(), 1].map((value) => Number(value.toFixed(5))))
      .setMetallicFactor(0)
      .setRoughnessFactor(Number(((2 / (shininess + 2)) ** 0.25).toFixed(3)));
    const primitive = document
      .createPrimitive()
      .setAttribute('POSITION', accessor('VEC3', column(0)))
      .setAttribute('NORMAL', accessor('VEC3', column(3)))
      .setIndices(accessor('SCALAR', Uint16Array.from(indices)));
    mesh.addPrimitive(primitive.setMaterial(material));
  }
  document.getRoot().setDefaultScene(document.createScene().addChild(document.createNode(name).setMesh(mesh)));
  return new NodeIO().writeBinary(document);
}
