import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readImage } from '../../src/cells/porous/image.js';
import { PACKINGS, packingDiffusivity, packingStructure } from '../../src/cells/porous/packing.js';
import { imageStructure } from '../../src/cells/porous/voxels.js';
import { simulate } from '../../src/index.js';
import { loadStudy } from '../../src/node/index.js';
import { withPores } from '../papers/planes.js';
import { curveOf, folderWith } from '../support/index.js';

/** A cubic image, from whether the point at the centre of each voxel of the unit cube is in a pore. */
function imageOf(n, isOpen) {
  const centre = (index) => ((Math.floor(index) % n) + 0.5) / n;
  const open = new Uint8Array(n ** 3).map((_, v) => Number(isOpen(centre(v / n / n), centre(v / n), centre(v))));
  return { shape: [n, n, n], open };
}

function numpy(header, data) {
  const text = `${header}\n`;
  return Buffer.concat([
    Buffer.from('\x93NUMPY\x01\x00', 'latin1'),
    Buffer.of(text.length, 0),
    Buffer.from(text),
    Buffer.from(data.buffer),
  ]);
}

describe('packings', () => {
  it('take a window as a length or as a ratio', () => {
    const { electrode } = curveOf(withPores('{ packing: fcc, diameter: 1.2 um, window: 0.18 um }'));
    expect(curveOf(withPores('{ packing: fcc, diameter: 1.2 um, window: 0.15 }')).electrode).toEqual(electrode);
  });

  it.each([
    ['sc', 1],
    ['bcc', Math.sqrt(3)],
    ['fcc', 2 * Math.SQRT2],
  ])('%s with small windows is a network of orifices, each conducting D times its diameter', (name, factor) => {
    const { porosity, effectiveDiffusivity } = packingStructure(PACKINGS[name], 2e-3);
    expect(Math.abs((porosity * effectiveDiffusivity) / (factor * 2e-3) - 1)).toBeLessThan(0.01);
  });

  it('converge from above, at nearly second order', () => {
    const [coarse, middle, fine] = [2, 4, 8].map((resolution) => packingDiffusivity(PACKINGS.fcc, 0.15, resolution));
    expect(middle).toBeGreaterThan(fine);
    expect((coarse - middle) / (middle - fine)).toBeGreaterThan(3);
  });

  it('agree with an image of the same pores', () => {
    const packed = packingStructure(PACKINGS.sc, 0.5);
    const imaged = imageStructure(
      imageOf(32, (...point) => Math.hypot(...point.map((x) => x - 0.5)) < 0.5 / Math.sqrt(0.75)),
    );
    expect(imaged.porosity / packed.porosity).toBeCloseTo(1, 1);
    expect(Math.abs(imaged.effectiveDiffusivity / packed.effectiveDiffusivity - 1)).toBeLessThan(0.025);
  });
});

describe('images', () => {
  it('of slits along the depth hinder nothing, and slits at 45° halve the diffusivity', () => {
    expect(imageStructure(imageOf(8, (_, y) => y < 0.5))).toEqual({
      porosity: 0.5,
      specificArea: 2 / 8,
      effectiveDiffusivity: 1,
    });
    const [coarse, fine] = [16, 32].map((n) => imageStructure(imageOf(n, (x, y) => (x + y + 1e-9) % 1 < 0.5)));
    expect(2 * fine.effectiveDiffusivity - coarse.effectiveDiffusivity).toBeCloseTo(0.5, 2);
    expect(32 * fine.specificArea).toBeCloseTo(2 * Math.SQRT2, 6);
  });

  it("of solid spheres converge on Rayleigh's result, and have the spheres' area", () => {
    const radius = 0.35;
    const solid = (4 / 3) * Math.PI * radius ** 3;
    const exact = (1 - (3 * solid) / (2 + solid - 0.3914 * solid ** (10 / 3))) / (1 - solid);
    const [coarse, fine] = [20, 40].map((n) =>
      imageStructure(imageOf(n, (...point) => Math.hypot(...point.map((x) => x - 0.5)) > radius)),
    );
    expect(Math.abs(fine.effectiveDiffusivity - exact)).toBeLessThan(
      0.7 * Math.abs(coarse.effectiveDiffusivity - exact),
    );
    // A staircase wall leaves an error of first order in the voxel.
    expect(Math.abs((2 * fine.effectiveDiffusivity - coarse.effectiveDiffusivity) / exact - 1)).toBeLessThan(0.01);
    expect(Math.abs((40 * fine.specificArea) / (4 * Math.PI * radius ** 2) - 1)).toBeLessThan(0.03);
  });

  it('leave out closed pores, and are refused if all are closed', () => {
    const bubble = (x, y, z) => Math.hypot(x - 0.5, y - 0.7, z - 0.5) < 0.15;
    expect(imageStructure(imageOf(12, (x, y, z) => y < 0.25 || bubble(x, y, z))).porosity).toBe(0.25);
    expect(() => imageStructure(imageOf(12, bubble))).toThrow(/pores do not connect/);
    expect(() => imageStructure(imageOf(8, (x) => x < 0.5))).toThrow(/pores do not connect/);
  });

  it('are read alike from text and from NumPy files in either order', () => {
    const text = readImage(Buffer.from('# two slices\r\n1 0 0\r\n1 1 0\r\n\r\n0,0,0\r\n1,0,1\r\n'));
    expect(text).toEqual({ shape: [2, 2, 3], open: Uint8Array.of(1, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 1) });
    expect(
      readImage(
        numpy(
          "{'descr': '|u1', 'fortran_order': False, 'shape': (2, 2, 3), }",
          text.open.map((v) => 255 * v),
        ),
      ),
    ).toEqual(text);
    expect(
      readImage(
        numpy(
          "{'descr': '<f8', 'fortran_order': True, 'shape': (2, 2, 3), }",
          Float64Array.of(1, 0, 1, 1, 0, 0, 1, 0, 0, 0, 0, 1),
        ),
      ),
    ).toEqual(text);
  });

  it.each([
    [Buffer.from('10\n1\n\n10\n10'), /line 2 has 1 voxels/],
    [Buffer.from('10\n10\n\n10'), /slice 2 has 1 rows/],
    [Buffer.from('10\n12'), /line 2 is not a row/],
    [Buffer.from(''), /empty/],
    [numpy("{'descr': '|u1', 'shape': (1, 1, 3), }", Uint8Array.of(0, 1, 2)), /more than two values/],
    [numpy("{'descr': '|u1', 'shape': (2, 2, 2), }", Uint8Array.of(0, 1)), /ends before/],
    [numpy("{'descr': '|u1', 'shape': (2, 1), }", Uint8Array.of(0, 1)), /three-dimensional/],
  ])('that are faulty are refused (%#)', (bytes, message) => {
    expect(() => readImage(bytes)).toThrow(message);
  });

  it('are loaded from beside the study', async () => {
    const folder = folderWith({
      'study.yaml': withPores('{ image: slit.txt, voxel: 100 nm }'),
      'slit.txt': '111000\n\n111000\n',
    });
    const { electrode } = simulate(await loadStudy(join(folder, 'study.yaml'))).experiments[0];
    expect(electrode.porosity).toBe(0.5);
    expect(electrode.specificArea).toBeCloseTo(2 / 6e-7, 0);
  });
});
