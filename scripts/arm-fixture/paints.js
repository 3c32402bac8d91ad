/** Colours are sRGB. */
export const PAINTS = {
  porcelain: { color: [0.93, 0.92, 0.9], shininess: 80 },
  ember: { color: [0.93, 0.36, 0.11], shininess: 60 },
  graphite: { color: [0.17, 0.18, 0.2], shininess: 20 },
  aluminium: { color: [0.68, 0.7, 0.73], shininess: 120 },
  rubber: { color: [0.08, 0.08, 0.09], shininess: 2 },
  label: { color: [1, 1, 1], shininess: 80, texture: 'label.png' },
};

export const paintsOf = (parts) => [...new Set(parts.map(({ paint }) => paint))];
export const facesIn = (parts, paint) => parts.filter((part) => part.paint === paint).flatMap(({ faces }) => faces);
