import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseStudy, simulate } from '../../src/index.js';
import { F, folderWith, voltfit } from '../support/index.js';
import { close, limiting } from './support.js';

/** A unit square of four triangles round its centre, in format 2.2. */
const SQUARE = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
1 1 "gold film"
2 3 "solution"
$EndPhysicalNames
$Nodes
5
10 0 0 0
20 1 0 0
30 1 1 0
40 0 1 0
50 0.4 0.2 0
$EndNodes
$Elements
6
1 1 2 1 1 10 20
2 1 2 2 3 30 40
3 2 2 3 1 10 20 50
4 2 2 3 1 20 30 50
5 2 2 3 1 30 40 50
6 2 2 3 1 40 10 50
$EndElements
`;
const study = (more = {}) =>
  limiting({
    geometry: 'mesh',
    file: 'square.msh',
    unit: '1 mm',
    depth: '2 mm',
    boundaries: [
      { name: 'gold film', role: 'working' },
      { name: 2, role: 'bulk' },
    ],
    ...more,
  });
const run = (text, more) => simulate(parseStudy(study(more), { files: { 'square.msh': text } }));

describe('a Gmsh file', () => {
  it.each([
    ['as it is', SQUARE],
    ['from Windows', `\ufeff${SQUARE.replaceAll('\n', '\r\n')}`],
    ['clockwise', SQUARE.replace(/(\d0) (\d0) 50$/gm, '$2 $1 50')],
  ])('gives the exact current of a slab %s, and says that it is coarse', (_, text) => {
    const { experiments, warnings } = run(text);
    close(experiments[0].current[0], -F * 1e-9 * 2e-3, 1e-7);
    expect(warnings).toEqual([expect.stringMatching(/not estimated|too coarse/)]);
  });

  it('is said to be too coarse for a thin diffusion layer', () => {
    const brief = {
      ...study(),
      experiments: [{ technique: 'steps', steps: [{ potential: '-0.5 V', duration: '1 s' }] }],
    };
    expect(simulate(parseStudy(brief, { files: { 'square.msh': SQUARE } })).warnings[0]).toMatch(/too coarse/);
  });

  it.each([
    [SQUARE.replace('0.4 0.2', '0.4 -0.2'), /square.msh: element 3 is inverted/],
    [SQUARE.replace('0.4 0.2', '0.4 0'), /element 3 is inverted or flat/],
    [SQUARE.replace('0.4 0.2', '0.4 x'), /line 15: expected a number, but found "x"/],
    [SQUARE.replace('2.2 0 8', '4.1 1 8'), /binary format 4.1/],
    [SQUARE.replace('3 2 2 3', '3 9 2 3'), /type 9 cannot be read/],
    [SQUARE.replace('40 10 50', '40 10 60'), /node 60/],
    [SQUARE.replace('$Nodes\n5', '$Nodes\n5000000'), /the limit is 200000/],
    [SQUARE.replace('$Elements\n6', '$Elements\n7'), /ends too soon/],
    [SQUARE.replace('$Elements\n6', '$Elements\n2'), /give the solution one too/],
    [SQUARE.replace('0.4 0.2 0', '0.4 0.2 1'), /surfaces but no volume/],
    [SQUARE.slice(0, -30), /cut short/],
    [SQUARE.replace('gold film', 'gold'), /no boundary called "gold film"/],
    ['Point(1) = {0, 0, 0};', /not a Gmsh mesh/],
  ])('is refused where it is at fault: %#', (text, message) => {
    expect(() => run(text)).toThrow(message);
  });

  it('needs its unit', () => {
    expect(() => run(SQUARE, { unit: undefined })).toThrow(/has no units/);
  });

  it('is found beside the study by the command, which writes VTK', () => {
    const folder = folderWith({ 'square.msh': SQUARE, 'cell.json': JSON.stringify(study()) });
    expect(voltfit(['simulate', 'cell.json', '--profiles', '1', '--out', 'out'], folder).status).toBe(0);
    const text = readFileSync(join(folder, 'out/profile-experiment-1-1.vtk'), 'utf8');
    const numbers = (after, count) => text.split(after)[1].trim().split(/\s+/).slice(0, count).map(Number);
    const points = numbers('POINTS 5 double', 15);
    expect(text).toContain('CELLS 4 16\n');
    for (const [i, c] of numbers('SCALARS O double 1\nLOOKUP_TABLE default', 5).entries())
      expect(c).toBeCloseTo(1000 * points[3 * i + 1], 7);
  });
});
