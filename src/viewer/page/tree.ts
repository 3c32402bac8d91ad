import { walkTree, type TreeNode } from '../../model/tree.js';
import type { Part } from '../../support/diagnostics.js';
import { el, section } from './dom.js';
import type { Session } from './session.js';

const DEEPEST_INDENT = 12;

interface Row {
  part: Part;
  depth: number;
  note: string;
}

function rowsOf({ figure }: Session): Row[] {
  const depths = new Map<TreeNode | undefined, number>([[undefined, 0]]);
  const links = walkTree(figure).flatMap((node): Row[] => {
    const { body, joint, parent } = node;
    const depth = depths.get(parent) ?? 0;
    depths.set(node, depth + Number(!body.intermediate));
    const frames = figure.frames.filter((frame) => frame.body === body.name);
    const rows = frames.map(({ name }): Row => ({ part: { kind: 'link', name }, depth: depth + 1, note: 'frame' }));
    return body.intermediate
      ? []
      : [{ part: { kind: 'link', name: body.name }, depth, note: joint?.type ?? 'free' }, ...rows];
  });
  const others = (kind: Part['kind'], items: { name: string }[]): Row[] =>
    items.map(({ name }) => ({ part: { kind, name }, depth: 0, note: kind }));
  const still = figure.visuals.filter(({ link }) => link === null).map(({ name, mesh }) => ({ name: name || mesh }));
  return [
    ...links,
    ...others('soft body', figure.softBodies),
    ...others('particle set', figure.clouds),
    ...others('shape', still),
  ];
}

export function treePanel(session: Session): HTMLElement {
  const rows = rowsOf(session).map(({ part, depth, note }) => {
    const item = el('button', {
      role: 'treeitem',
      title: part.name,
      onclick: () => session.select([part]),
      ondblclick: () => session.focus(),
    });
    item.append(el('span', {}, part.name), el('small', { ariaHidden: 'true' }, note));
    item.style.paddingLeft = `${8 + 8 * Math.min(depth, DEEPEST_INDENT)}px`;
    return { part, item };
  });
  const search = el('input', { type: 'search', placeholder: 'Search', ariaLabel: 'Search' });
  search.oninput = () => {
    for (const { part, item } of rows) item.hidden = !part.name.toLowerCase().includes(search.value.toLowerCase());
  };
  session.on('selection', () => {
    const { selected } = session.choices;
    const moved = selected.map(({ kind, name }) =>
      kind === 'joint' ? session.figure.joints.find((joint) => joint.name === name)?.child : name,
    );
    for (const { part, item } of rows) {
      item.ariaSelected = String(moved.includes(part.name));
      if (part.name === moved[0]) item.scrollIntoView({ block: 'nearest' });
    }
  });
  return section('Links', search, el('div', { role: 'tree', className: 'list' }, ...rows.map(({ item }) => item)));
}
