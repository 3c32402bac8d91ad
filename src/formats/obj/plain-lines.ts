import type { Growable } from '../../geometry/growable.js';
import type { PlainScanner } from '../../support/kernels.js';
import type { Pool } from './pool.js';

/** Nearly every line of an OBJ file is a few plain numbers. This reads runs of such lines, with kernels/obj.ts. */
export class PlainLines {
  private readonly outputs: Growable<Float32Array | Uint32Array>[];

  constructor(
    private readonly scanner: PlainScanner,
    private readonly pools: [positions: Pool, uvs: Pool, normals: Pool],
    faceSizes: Growable<Uint32Array>,
  ) {
    this.outputs = [...pools.map(({ values }) => values), ...pools.map(({ corners }) => corners), faceSizes];
  }

  /** Returns the offset of the first line that it leaves to the full parser. */
  read(at: number): number {
    const { scanner, pools, outputs } = this;
    const end = scanner.scan('scanObjLines', at, pools[0].count, pools[1].count, pools[2].count);
    if (end === at) return end;
    outputs.forEach((list, output) => {
      list.length = scanner.copy(output, list.reserve(scanner.count(output)), list.length);
    });
    for (const pool of pools) pool.count = pool.values.length / pool.width - 1;
    return end;
  }
}
