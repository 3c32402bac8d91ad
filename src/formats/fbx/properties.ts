import type { Vec3 } from '../../geometry/vector.js';
import { asText, child, DECIMAL_COMMA, type FbxRecord, type Value } from './record.js';

/** The product of two such numbers still fits single precision. */
const LARGEST = 1e18;
/** Other properties may have an alpha or a range after their value. */
const VECTORS = /^(Lcl |Geometric|Pre|Post)(Translation|Rotation|Scaling)$|(Pivot|Offset)$/;

/** The property table of an object, over that of its template. Names match in any case. */
export class Properties {
  private readonly own = new Map<string, FbxRecord>();

  constructor(
    owner: FbxRecord | undefined,
    private readonly refuse: (message: string, at: FbxRecord, hint?: string) => never,
    private readonly template?: Properties,
  ) {
    const table = child(owner, 'Properties70');
    for (const record of table?.children ?? []) this.own.set(asText(record.values[0]).toLowerCase(), record);
  }

  hasOwn(name: string): boolean {
    return this.own.has(name.toLowerCase());
  }

  text(name: string): string {
    return asText(this.valuesOf(this.find(name))[0]);
  }

  /** The mean, if the property is a colour. */
  number(name: string, fallback: number): number {
    const numbers = this.numbers(name);
    return numbers.length >= 3 ? (numbers[0] + numbers[1] + numbers[2]) / 3 : (numbers.at(0) ?? fallback);
  }

  flag(name: string, fallback: boolean): boolean {
    return this.number(name, Number(fallback)) !== 0;
  }

  /** `fallback` stands for each component that is absent. */
  vector(name: string, fallback: number): Vec3 {
    const [x = fallback, y = fallback, z = fallback] = this.numbers(name) as Partial<Vec3>;
    return [x, y, z];
  }

  private find(name: string): FbxRecord | undefined {
    return this.own.get(name.toLowerCase()) ?? this.template?.find(name);
  }

  /** They follow the name, the type, a label and the flags. */
  private valuesOf(record: FbxRecord | undefined): Value[] {
    return record?.values.slice(4) ?? [];
  }

  private numbers(name: string): number[] {
    const record = this.find(name);
    if (!record) return [];
    const values = this.valuesOf(record);
    if (values.length > 3 && VECTORS.test(asText(record.values[0]))) {
      this.refuse(`the property "${name}" has ${values.length} numbers, where 3 belong`, record, DECIMAL_COMMA);
    }
    return values
      .slice(0, 3)
      .map((value) =>
        typeof value === 'number' && Math.abs(value) <= LARGEST
          ? value
          : this.refuse(`the property "${name}" is not a finite number within ±1e18`, record),
      );
  }
}
