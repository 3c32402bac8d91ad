// Two conventions put five bits per channel in a triangle's spare 16 bits. Other exporters leave junk there.
import { srgbToLinear, type Color } from '../../model/appearance.js';
import { asBuffer } from '../../support/source-file.js';

const FLAG = 0x8000;
const MATERIALISE_MARK = 'COLOR=';

type Convention = (attribute: number) => Color;

function lowBitsFirst(attribute: number): Color {
  return srgbToLinear([0, 5, 10].map((shift) => ((attribute >> shift) & 31) / 31));
}

/** The header holds the object's colour. A face with the flag clear has its own, red lowest. */
function materialise(header: Uint8Array): Convention | undefined {
  const mark = asBuffer(header).indexOf(MATERIALISE_MARK);
  const channels = header.subarray(mark + MATERIALISE_MARK.length).subarray(0, 3);
  if (mark < 0 || channels.length < 3) return undefined;
  const objectColor = srgbToLinear(Array.from(channels, (channel) => channel / 255));
  return (attribute) => (attribute & FLAG ? objectColor : lowBitsFirst(attribute));
}

/** A face with the flag set has a colour, blue lowest. Bits without the flag give junk away. */
function visCam(distinct: number[]): Convention | undefined {
  const used = distinct.filter((attribute) => attribute !== 0);
  if (used.length < 2 || used.some((attribute) => attribute < FLAG)) return undefined;
  return (attribute) => {
    const [blue, green, red] = attribute ? lowBitsFirst(attribute) : [1, 1, 1];
    return [red, green, blue];
  };
}

function isConstant(attributes: Uint16Array): boolean {
  for (let face = 1; face < attributes.length; face++) if (attributes[face] !== attributes[0]) return false;
  return true;
}

/** Linear r, g, b per triangle, if the file clearly has colours and they differ between faces. */
export function decodeFaceColors(header: Uint8Array, attributes: Uint16Array): Float32Array | undefined {
  if (isConstant(attributes)) return undefined;
  const distinct = [...new Set(attributes)];
  const convention = materialise(header) ?? visCam(distinct);
  if (!convention) return undefined;
  const palette = new Map(distinct.map((attribute) => [attribute, convention(attribute)]));
  if (new Set([...palette.values()].map(String)).size < 2) return undefined;
  const colors = new Float32Array(attributes.length * 3);
  attributes.forEach((attribute, face) => colors.set(palette.get(attribute) ?? [], face * 3));
  return colors;
}
