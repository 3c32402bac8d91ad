import { spanOf } from '../../model/heightfield.js';
import type { Diagnostics, SourceLocation } from '../../support/diagnostics.js';
import { rounded, type GridFile } from './grid.js';

// WGS 84.
const EQUATOR_RADIUS = 6_378_137;
const ECCENTRICITY_SQUARED = 0.00669437999014;
const DEGREE = Math.PI / 180;
/** No ground is this many times as high as it is wide. */
const MOST_STEEPNESS = 10;

/** A grid does not say what its coordinates are. One that could only be longitudes and latitudes gets metres. */
export function inMetres(grid: GridFile, values: Float64Array, at: SourceLocation, diagnostics: Diagnostics): GridFile {
  const { spacing, centre, rows, columns } = grid;
  if (!spacing || !centre) return grid;
  const [width, depth] = [spacing[0] * (columns - 1), spacing[1] * (rows - 1)];
  const fitsGlobe = Math.abs(centre[0]) + width / 2 <= 360 && Math.abs(centre[1]) + depth / 2 <= 90;
  const [low, high] = spanOf(values);
  if (!fitsGlobe || Math.max(...spacing) > 0.01 || !(high - low > MOST_STEEPNESS * Math.max(width, depth))) return grid;

  const latitude = centre[1] * DEGREE;
  const bulge = 1 - ECCENTRICITY_SQUARED * Math.sin(latitude) ** 2;
  const radius = EQUATOR_RADIUS / Math.sqrt(bulge);
  const east = spacing[0] * DEGREE * radius * Math.cos(latitude);
  const north = (spacing[1] * DEGREE * radius * (1 - ECCENTRICITY_SQUARED)) / bulge;
  const message = `the coordinates look like degrees, so cells are ${rounded(east)} × ${rounded(north)} m, as at latitude ${rounded(centre[1])}`;
  diagnostics.warn('convention-assumed', message, at, 'Confirm or correct that with --terrain-spacing.');
  return { ...grid, spacing: [east, north], centre: undefined, isSpacingInMetres: true };
}
