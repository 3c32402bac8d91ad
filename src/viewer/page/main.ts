import { createDiagnostic } from '../../support/diagnostics.js';
import type { Exhibit } from '../exhibit.js';
import { layerBar, playBar } from './bars.js';
import { button, el, isTyping } from './dom.js';
import { remarkItem, remarksPanel } from './findings.js';
import { inspectorPanel } from './inspector.js';
import { plotPanel } from './plot.js';
import { handlePointer } from './pointer.js';
import { Puppet } from './puppet.js';
import { Session, type Choices } from './session.js';
import { slidersPanel } from './sliders.js';
import { follow } from './source.js';
import { treePanel } from './tree.js';
import { Viewport } from './viewport.js';

const HELP =
  'Drag to orbit, right-drag to pan, scroll to zoom. WASD, Q and E walk, F fits. While it plays, drag a link.';
/** In seconds: a longer frame, as in a hidden tab, counts as this. */
const LONGEST_FRAME = 0.1;

const banner = el('div', { role: 'alert', hidden: true });

function announce(...content: (HTMLElement | string)[]): void {
  banner.replaceChildren(
    button('×', 'Dismiss', () => announce()),
    ...content,
  );
  banner.hidden = content.length === 0;
}

const onError = (error: unknown): void => announce(error instanceof Error ? error.message : String(error));

class Page {
  private readonly viewport = new Viewport();
  private readonly left = el('aside');
  private readonly right = el('aside');
  private readonly bars = el('div');
  private readonly rate = el('output', { ariaLabel: 'Frame rate' });
  private readonly choices: Choices = {
    layers: new Set(['Visuals', 'Particles']),
    targets: new Map(),
    selected: [],
    showsContacts: false,
    isPowered: true,
    showsOther: true,
  };
  private session?: Session;

  constructor() {
    this.viewport.element.append(this.bars, banner);
    document.body.append(this.left, this.viewport.element, this.right);
    handlePointer(this.viewport, () => this.session);
    addEventListener('keydown', (event) => this.onKey(event));
    this.animate();
  }

  private onKey(event: KeyboardEvent): void {
    const { session } = this;
    const isPress = event.key === ' ' && event.target !== document.body;
    if (!session || isTyping(event) || isPress || event.ctrlKey || event.metaKey) return;
    if (event.key === ' ') session.toggle();
    if (event.key === '.') session.step();
    if (event.key === 'r') session.reset();
    if (event.key === 'f') session.focus();
    if (event.key === 'Escape') session.select([]);
  }

  private animate(): void {
    let [last, counted, frames] = [0, 0, 0];
    const frame = (now: number): void => {
      const seconds = Math.min((now - last) / 1000, LONGEST_FRAME);
      last = now;
      if (this.session?.state === 'playing') this.session.advance(seconds);
      frames += Number(this.viewport.draw(seconds));
      if (now - counted > 500) {
        this.rate.textContent = frames > 0 ? `${Math.ceil((1000 * frames) / (now - counted))} fps` : 'idle';
        [counted, frames] = [now, 0];
      }
      requestAnimationFrame(frame);
    };
    requestAnimationFrame(frame);
  }

  /** An asset that cannot be read leaves the last one on show, under its errors. */
  async show(exhibit: Exhibit): Promise<void> {
    const { figures, findings, differences } = exhibit;
    if (figures.length === 0) {
      announce(...findings.filter(({ severity }) => severity === 'error').map((each) => remarkItem(each)));
      return;
    }
    const puppets = figures.map((figure, index) => new Puppet(figure, index > 0));
    for (const name of (await Promise.all(puppets.map((puppet) => puppet.build()))).flat())
      findings.unshift(createDiagnostic('warning', 'texture-invalid', `this browser cannot show texture "${name}"`));
    const isFirst = this.session === undefined;
    this.session?.dispose();
    const session = (this.session = new Session(exhibit, puppets, this.viewport, this.choices, onError));
    document.title = `${figures.map(({ file }) => file).join(' and ')} · simkiln`;
    this.left.replaceChildren(
      el('header', {}, el('h1', {}, figures[0].name), el('small', {}, figures[0].file)),
      treePanel(session),
      ...(figures.length > 1 ? [remarksPanel('Differences', differences, 'The two are the same.', session)] : []),
      remarksPanel('Findings', findings, 'Nothing is wrong.', session),
    );
    // The sliders come first, so that none moves under the pointer as the selection changes.
    this.right.replaceChildren(
      slidersPanel(session),
      plotPanel(session),
      inspectorPanel(session),
      el('footer', {}, HELP),
    );
    this.bars.replaceChildren(layerBar(session), playBar(session, this.rate));
    announce();
    if (isFirst) this.viewport.frame(session.box);
  }
}

try {
  const page = new Page();
  follow((exhibit) => page.show(exhibit), onError);
} catch (error) {
  document.body.replaceChildren(banner);
  announce(`This page needs WebGL 2. ${String(error)}`);
}
