// A quick look into a file, to tell an asset from a part of one without converting it.
import { extensionOf, MESH_READERS, TERRAIN_READERS } from '../../formats/registry.js';
import { Diagnostics } from '../../support/diagnostics.js';
import { readWithStat } from '../../support/files.js';
import { decodeText, narrowText } from '../../support/text.js';

export interface Mentions {
  /** `always` is an asset even if another includes it, and `never` is none even if nothing does. */
  standsAlone: 'always' | 'unless mentioned' | 'never';
  /** The paths that it names, as typed. */
  paths: string[];
  /** Whether it may name files by expressions. */
  computesPaths?: boolean;
}

const XML_PATH = /\s(?:filename|file)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const USD_PATH = /@([^@\n]+\.usd[acz]?)@/gi;
const USD_NAME = /\.usd[acz]?$/i;
const DOLLAR = 0x24;

const LONE: Mentions = { standsAlone: 'unless mentioned', paths: [] };

function xmlMentions(bytes: Uint8Array, extension: string): Mentions {
  const text = decodeText(bytes).text.replace(/<!--.*?(-->|$)/gs, '');
  const root = /<([^\s?!>/]+)/.exec(text)?.[1];
  const paths = [...text.matchAll(XML_PATH)].map((match) => match.at(1) ?? match[2]);
  if (root === 'mujoco') return { standsAlone: /<worldbody\b/.test(text) ? 'always' : 'unless mentioned', paths };
  if (root !== 'robot') {
    // A broken description is an asset, so that it fails the build. An .xml file may be anything.
    const isOther = extension === '.xml' || (root !== undefined && extension !== '.urdf');
    return { standsAlone: isOther ? 'never' : 'unless mentioned', paths };
  }
  if (!text.includes('<xacro:')) {
    if (/<link\b/.test(text)) return { standsAlone: extension === '.urdf' ? 'always' : 'unless mentioned', paths };
    return { standsAlone: extension === '.urdf' ? 'unless mentioned' : 'never', paths };
  }
  const outsideMacros = text.replace(/<xacro:macro\b.*?(<\/xacro:macro\s*>|$)/gs, '');
  const makesLinks = /<link\b|<xacro:(?!(macro|property|arg|if|unless)\b)/.test(outsideMacros);
  const isNamed = /<robot\b[^<>]*\sname\s*=/.test(text);
  const onlyIncludes = !/<link\b|<xacro:(?!(macro|property|arg|if|unless|include)\b)/.test(outsideMacros);
  const isLibrary = !makesLinks || !isNamed || (onlyIncludes && outsideMacros !== text);
  return { standsAlone: isLibrary ? 'never' : 'unless mentioned', paths, computesPaths: true };
}

async function usdMentions(path: string, bytes: Buffer): Promise<Mentions> {
  if (bytes.toString('latin1', 0, 8) !== 'PXR-USDC') {
    return { ...LONE, paths: [...decodeText(bytes).text.matchAll(USD_PATH)].map((match) => match[1]) };
  }
  const { readTables } = await import('../../usd/crate/read-tables.js');
  const tokens = new Diagnostics().attempt(() => readTables({ path, bytes }).tokens) ?? [];
  return { ...LONE, paths: tokens.filter((token) => USD_NAME.test(token)) };
}

export async function mentionsOf(path: string): Promise<Mentions> {
  const extension = extensionOf(path);
  if (MESH_READERS.has(extension) || extension === '.kiln' || extension === '.usdz') return LONE;
  if (extension === '.vtk') return LONE;
  if (TERRAIN_READERS.has(extension)) return LONE;
  try {
    const { bytes } = readWithStat(path);
    // MuJoCo's meshes have this extension too, and are never assets.
    if (extension === '.msh') return narrowText(bytes)[0] === DOLLAR ? LONE : { ...LONE, standsAlone: 'never' };
    return USD_NAME.test(path) ? await usdMentions(path, bytes) : xmlMentions(bytes, extension);
  } catch {
    // Its conversion will say why.
    return LONE;
  }
}
