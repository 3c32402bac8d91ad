import type { Texture } from '../../model/appearance.js';
import { textOf, type XmlElement } from '../../support/xml.js';
import type { ColladaDocument } from './document.js';

export interface Transparency {
  /** The `opaque` attribute: A_ONE, A_ZERO, RGB_ONE or RGB_ZERO. */
  mode: string;
  /** The colour of `<transparent>`, with alpha. */
  color?: number[];
  /** The value of `<transparency>`. */
  factor?: number;
}

/** SketchUp before 7.1 wrote 0 for solid and 1 for clear. */
function writesInvertedFactor(document: ColladaDocument): boolean {
  return document.all('authoring_tool').some((tool) => {
    const version = /Google SketchUp (\d+(\.\d+)?)/.exec(textOf(tool))?.[1];
    return Number(version) < 7.1;
  });
}

/** The channel of a `<transparent>` texture that is opacity. The other modes would need the image inverted. */
export function opacityChannel(mode: string): Texture['channel'] {
  if (mode.endsWith('_ZERO')) return undefined;
  return mode === 'RGB_ONE' ? 'r' : 'a';
}

/** Opacity by "Determining Transparency" in the COLLADA 1.5 specification. As in Assimp, a wild factor is ignored. */
export function specifiedOpacity(
  document: ColladaDocument,
  { mode, color, factor }: Transparency,
  at: XmlElement,
): number {
  if (factor !== undefined && (factor < 0 || factor > 1)) {
    document.repaired('a transparency outside 0 to 1 is read as solid', at, 'Give <transparency> from 0 to 1.');
    return 1;
  }
  const [red, green, blue, alpha = 1] = color ?? [1, 1, 1];
  const weight = mode.startsWith('RGB') ? 0.212671 * red + 0.71516 * green + 0.072169 * blue : alpha;
  const inverted = factor !== undefined && mode === 'A_ONE' && writesInvertedFactor(document);
  if (inverted) document.repaired('transparency is inverted, as this exporter means it', at, undefined, 'info');
  const amount = weight * (inverted ? 1 - factor : (factor ?? 1));
  return mode.endsWith('_ZERO') ? 1 - amount : amount;
}

/** Many exporters have the modes backwards, so that their solid materials come out wholly clear. */
export function visibleOpacity(document: ColladaDocument, opacity: number, at: XmlElement): number {
  if (opacity > 1e-4) return opacity > 1 - 1e-6 ? 1 : opacity;
  const message = 'a material that would be invisible is made solid, since exporters often invert transparency';
  document.repaired(message, at, 'Remove its <transparent> and <transparency>, or the faces if they should not show.');
  return 1;
}
