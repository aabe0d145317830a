import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { parseStudy } from '../../src/index.js';
import { array, RECESS, regenerated, UNIT } from '../papers/microelectrodes.js';
import { curveOf, deviation, F, reference } from '../support/index.js';
import { COUPLE, DISC, LIMIT, limit, relativeError, run, stepFor, withSteps } from './support.js';

const { PI, sqrt } = Math;

describe('the microband', () => {
  const band = { geometry: 'microband', width: '10 um', length: '10 cm' };

  it("adds FDc for each unit of its length to Cottrell's current at first", () => {
    const { time, current } = run(band, stepFor(2e-3, 4));
    const expected = time.map((t) => -F * 1e-9 * 0.1 * (1e-5 / sqrt(PI * 1e-9 * t) + 1));
    expect(deviation(current, expected)).toBeLessThan(3e-4);
  });

  it('does so at high accuracy when the layer is a thousandth of its width', () => {
    const { time, current } = run({ ...band, width: '1 mm' }, stepFor(1e-4, 4), COUPLE, { accuracy: 'high' });
    const expected = time.map((t) => -F * 1e-9 * 0.1 * (1e-3 / sqrt(PI * 1e-9 * t) + 1));
    expect(deviation(current, expected)).toBeLessThan(3e-5);
  });

  it('is a half cylinder of a quarter of its width in the end', () => {
    const half = run({ geometry: 'cylinder', radius: '2.5 um', length: '5 cm' }, stepFor(1000, 4));
    expect(deviation(run(band, stepFor(1000, 4)).current, half.current)).toBeLessThan(5e-4);
  });

  it('warns when its ends begin to count', () => {
    expect(run({ ...band, length: '0.1 mm' }, stepFor(1000, 4)).warnings.join()).toMatch(/ends are left out/);
  });
});

describe('the microring', () => {
  it.each([0.05, 0.99])("adds Oldham's term for both edges to Cottrell's current, with a hole of %f", (hole) => {
    const ring = { geometry: 'microring', innerRadius: `${hole} mm`, outerRadius: '1 mm' };
    const { time, current } = run(ring, stepFor(2e-3, 4));
    const [area, perimeter] = [PI * 1e-6 * (1 - hole ** 2), 2e-3 * PI * (1 + hole)];
    const expected = time.map((t) => -F * 1e-9 * (area / sqrt(PI * 1e-9 * t) + perimeter / 2));
    expect(deviation(current, expected)).toBeLessThan(3e-4);
  });
});

describe('recessed discs', () => {
  it("have Rayleigh's end correction of 0.8217 radii when deep, and the inlaid current when flush", () => {
    expect(relativeError(limit({ ...RECESS, depth: '50 um' }), (PI * UNIT) / 5.8217)).toBeLessThan(2e-4);
    expect(relativeError(limit({ ...RECESS, depth: 0, count: 3 }), 12 * UNIT)).toBeLessThan(3e-4);
  });

  it('empty a closed conical cell of just what it holds', () => {
    const cone = { ...RECESS, cellRadius: '20 um', cellAngle: '60 deg' };
    const { charge } = run(cone, { ...stepFor(30, 100), signal: 'charge' });
    expect(relativeError(-charge[99], F * PI * 1e-15 * (1 + (4 * 2 * sqrt(3)) / 3))).toBeLessThan(1e-3);
  });

  it.each(['cv-dimerisation', 'cv-langmuir-kinetic', 'cv-marcus', 'cv-ru-cdl', 'cv-ec-fast', 'swv-surface-bound'])(
    'that fill their cell give the planar curve %s',
    (name) => {
      const { text, current } = reference(name);
      const study = parse(text);
      const { area: _area, radius: _radius, diameter: _diameter, ...circuit } = study.electrode;
      const radius = `${sqrt(parseStudy(text).experiments[0].model([]).cell.area / PI)} m`;
      const electrode = { ...circuit, ...RECESS, radius, depth: 0, cellRadius: radius };
      expect(deviation(curveOf({ ...study, electrode }).current, current)).toBeLessThan(1e-3);
    },
  );
});

describe('the rectangular array of Lucas, Sipcic and Stone', () => {
  it('is solved by its integral equation, without a warning', () => {
    const { method, warnings } = run(array(1.05), LIMIT, regenerated(5));
    expect([method, warnings]).toEqual(['boundary-integral', []]);
  });

  it('has the resistance of the lattice sum when it is sparse', () => {
    // For point sources on a square lattice of side a, Σ′ 1/distance is −3.900265/a once the mean is taken out.
    const [alpha, side] = [1e-4, 60];
    const resistance = 1 / 4 + 1 / (alpha * side ** 2) - 3.900265 / (2 * PI * side);
    expect(relativeError(limit(array(side / 2), regenerated(alpha)) / UNIT, 1 / resistance)).toBeLessThan(1e-4);
  });

  it('does not care which pitch is which, and takes unequal diffusivities as the mesh does', () => {
    const chemistry = { ...regenerated(1), species: { ...COUPLE.species, R: { D: '3e-10 m2/s' } } };
    expect(relativeError(limit(array(1.1, 3), chemistry), limit(array(3, 1.1), chemistry))).toBeLessThan(1e-6);
    expect(relativeError(limit(array(20), chemistry), limit(DISC, chemistry))).toBeLessThan(2e-4);
  });

  it('says when it is solved as its equivalent cell, and when its own edge would count', () => {
    const { current, warnings } = run({ ...array(1.5, 2), count: 100 }, stepFor(1e5, 1));
    expect(relativeError(-current[0], 100 * F * 12e-10 * sqrt(1e-9 / (PI * 1e5)))).toBeLessThan(1e-3);
    expect(warnings).toEqual([expect.stringMatching(/endless/), expect.stringMatching(/equivalent cylindrical cell/)]);
  });
});

describe('bad input', () => {
  const array = { geometry: 'disc-array', radius: '10 um', pitch: '50 um' };
  const channel = { geometry: 'channel', height: '0.4 mm', width: '6 mm', electrodeLength: '4 mm', flowRate: '1 uL/s' };

  it.each([
    [{ ...array, pitch: ['19 um', '50 um'] }, /discs overlap/],
    [{ ...array, pitch: ['30 um', '30 um', '30 um'] }, /\[x, y\]/],
    [array, /an array has no steady state unless/],
    [{ ...RECESS, cellRadius: '30 um' }, /an array has no steady state unless/],
    [{ ...RECESS, wallAngle: '135 deg', cellRadius: '15 um' }, /recesses overlap/],
    [{ ...RECESS, wallAngle: '45 deg' }, /no mouth/],
    [{ ...RECESS, wallAngle: '179 deg' }, /from 15° to 165°/],
    [{ ...RECESS, cellAngle: '100 deg' }, /needs a cellRadius/],
    [{ ...RECESS, cellRadius: '30 um', cellAngle: '80 deg' }, /closes the cell/],
    [{ geometry: 'microring', innerRadius: '11 um', outerRadius: '10 um' }, /must be less than outerRadius/],
    [{ geometry: 'microband', width: '10 um', length: '1 mm' }, /a lone band has no steady state/],
    [{ geometry: 'microband', width: '1 mm', length: '10 um' }, /short side/],
    [{ ...channel, flowRate: '10 cm3/s' }, /too fast to be laminar: its Reynolds number is 3125/],
    [{ ...channel, electrodeWidth: '7 mm' }, /more than the channel's width/],
  ])('%j is refused', (electrode, message) => {
    expect(() => run(electrode, LIMIT)).toThrow(
      expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) }),
    );
  });

  it.each([
    ['kernel', DISC, LIMIT, withSteps([], { equation: '2 R -> O', kf: '1 1/(M s)' }), /not all of first order/],
    ['kernel', channel, stepFor(1), COUPLE, /only steady states/],
    ['boundary-integral', DISC, LIMIT, COUPLE, /only for geometry: disc-array/],
    ['boundary-integral', array, LIMIT, withSteps(['P'], { equation: 'R -> P', kf: '1 1/s' }), /regenerated/],
    ['grid', channel, LIMIT, withSteps(['P'], { equation: 'O -> P', kf: '1 1/s' }), /where it was mixed/],
  ])('the %s method names what it cannot do', (method, electrode, experiment, chemistry, message) => {
    expect(() => run(electrode, experiment, chemistry, { method })).toThrow(message);
  });
});
