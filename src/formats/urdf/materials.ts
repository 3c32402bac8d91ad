import { srgbToLinear, type Material } from '../../model/appearance.js';
import { remember } from '../../support/collections.js';
import { fail } from '../../support/diagnostics.js';
import { didYouMean } from '../../support/suggest.js';
import { numbersAttribute } from '../../support/xml-values.js';
import { children, type XmlElement } from '../../support/xml.js';
import type { ReadContext } from '../format.js';
import { take, takeAll, type UrdfScope } from './values.js';

const nameOf = (element: XmlElement): string => element.attributes.get('name') ?? '';

/** Resolves `<material>` elements as urdfdom does: the first definition of a name holds for the whole file. */
export class UrdfMaterials {
  private readonly definitions = new Map<string, XmlElement>();
  private readonly materials = new Map<string, Material | undefined>();

  constructor(
    private readonly scope: UrdfScope,
    private readonly context: ReadContext,
    robot: XmlElement,
  ) {
    const inline = children(robot, 'link')
      .flatMap((link) => children(link, 'visual'))
      .flatMap((visual) => take(scope, visual, 'material') ?? []);
    for (const element of [...takeAll(scope, robot, 'material'), ...inline]) {
      const name = nameOf(element);
      if (this.look(element) === undefined || name === '') continue;
      const first = remember(this.definitions, name, () => element);
      if (this.look(first) === this.look(element)) continue;
      const message = `material "${name}" is defined again, differently; the definition on line ${first.line} holds`;
      scope.diagnostics.warn('duplicate-name', message, element, 'Give each colour a name of its own.');
    }
  }

  forVisual(visual: XmlElement): Material | undefined {
    const element = take(this.scope, visual, 'material');
    if (!element) return undefined;
    const name = nameOf(element);
    const definition = this.definitions.get(name) ?? element;
    const look = this.look(definition);
    if (look !== undefined) {
      return remember(this.materials, `${name}\0${look}`, () =>
        this.scope.diagnostics.attempt(() => this.build(definition)),
      );
    }
    if (name !== '') {
      const hint = `${didYouMean(name, this.definitions.keys())}Define it with a <color> or a <texture>.`;
      this.scope.diagnostics.warn('material-missing', `material "${name}" is not defined`, element, hint);
    }
    return undefined;
  }

  /** A key for what the element defines. Undefined if it only names a material. */
  private look(element: XmlElement): string | undefined {
    const rgba = take(this.scope, element, 'color')?.attributes.get('rgba');
    const file = take(this.scope, element, 'texture')?.attributes.get('filename');
    if (rgba === undefined && !file) return undefined;
    return `${rgba?.trim().split(/\s+/).map(Number).join() ?? ''}\0${file ?? ''}`;
  }

  private color(element: XmlElement): number[] {
    const color = take(this.scope, element, 'color');
    const rgba = color && numbersAttribute(color, 'rgba', { count: [3, 4] });
    if (!rgba) return [1, 1, 1, 1];
    if (rgba.some((value) => value < 0)) fail('invalid-value', 'rgba is negative', color, 'Use values from 0 to 1.');
    if (rgba.every((value) => value <= 1)) return rgba;
    const areBytes = rgba.every((value) => Number.isInteger(value) && value <= 255);
    const message = `rgba exceeds 1, and was ${areBytes ? 'read as 0 to 255' : 'clamped'}`;
    this.scope.diagnostics.warn('nonstandard', message, color, 'Use values from 0 to 1.');
    return rgba.map((value, channel) => (areBytes && (channel < 3 || value > 1) ? value / 255 : Math.min(value, 1)));
  }

  private build(element: XmlElement): Material {
    const rgba = this.color(element);
    const material: Material = { name: nameOf(element), color: srgbToLinear(rgba), opacity: rgba.at(3) ?? 1 };
    const texture = take(this.scope, element, 'texture');
    const file = texture?.attributes.get('filename');
    const image = texture && file ? this.context.loadImage(file, texture) : undefined;
    return image ? { ...material, textures: { color: { image } } } : material;
  }
}
