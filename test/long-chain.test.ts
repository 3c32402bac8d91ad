import { expect, it } from 'vitest';
import { chainUrdf } from '../bench/chain.js';
import { errorsUnderMemoryCap } from './capped.js';
import { folder } from './helpers.js';

it('converts, lints and verifies a chain of 2,000 links under a memory cap', () => {
  const path = folder({ 'chain.urdf': chainUrdf(2000) });
  const jointDrive = { gains: { naturalFrequency: 10 } };
  const reports = errorsUnderMemoryCap(
    [path('chain.urdf'), path('out/a.usdc'), { hierarchy: 'nested', mergeFixedJoints: true, jointDrive, lint: true }],
    [path('chain.urdf'), path('out/a.urdf'), { verify: true }],
  );
  expect(reports).toEqual([[], []]);
}, 60_000);
