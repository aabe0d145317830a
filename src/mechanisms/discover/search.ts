// Grows mechanisms a step at a time, from those that lead so far.
import type { FitOptions } from '../../fit/fit.js';
import { planFit } from '../../fit/fit.js';
import { FIT } from '../../fit/inference.js';
import type { FitResult } from '../../fit/result.js';
import { isExpected } from '../../model/errors.js';
import { residueOf } from '../../objective/noise-level.js';
import type { Pool } from '../../parallel/pool.js';
import type { Report } from '../../parallel/progress.js';
import { DECISIVE } from '../compare.js';
import { score } from '../criterion.js';
import { type Candidate, candidateOf, type Setting } from './candidate.js';
import { BOUND, catalogue, DISSOLVED, type Mechanism } from './catalogue.js';
import { afreshFrom, cutFrom, grownFrom, type Start, valuesOf } from './starts.js';
import { SOUND, TRIAL, type Tried } from './trial.js';

/** A candidate that has been fitted. */
export interface Entrant extends Candidate {
  tried: Tried;
  /** The whole fit, with its profiles and findings, of one that leads. */
  whole?: FitResult;
  /** How many steps it has beyond one electron transfer. */
  depth: number;
  /** The criterion and −2 ln L, each less the best candidate's. */
  delta: number;
  loss: number;
  /** The smooth part of its residual, as an rms and a share of the peak. */
  misfit: number;
}

/** The misfit that the corrections leave on good data. */
export const EXPLAINED = 0.0015;
/** How many candidates are grown further in each round, and how many get a whole fit. */
const BEAM = 3;
const MOST_LEADING = 4;
/** How many first steps get a second look while a misfit is left. */
const COMMONEST = 3;
/** A further step that comes this close to paying for itself leaves the choice open. */
const HINTED = 1;
/** A step is believed only if it cuts the misfit to this share, counting a floor that no step can remove. */
const TELLING = 0.7;
const LEAST_MISFIT = 4e-4;
/** One that leaves over this share is not even a rival. */
const IDLE = 0.92;
/** A second fit has found another minimum if it cuts the misfit to this share. */
const BETTER = 0.8;

function misfitOf({ curves, experiments }: Tried): number {
  const squares = curves.map(
    ({ fitted, measured }, k) =>
      residueOf(fitted.map((value, i) => value - measured[i])).smooth / experiments[k].peak ** 2,
  );
  return Math.sqrt(squares.reduce((sum, square) => sum + square) / squares.length);
}

/**
 * What a candidate is charged for, in parameters. A constant that the data do not feel costs nothing, or a transfer far
 * from its formal potential would pay for three. But every step costs something, and half more for having been picked from many.
 */
function sizeOf({ further, tried, depth }: Entrant): number {
  const felt = further.reduce((sum, name) => sum + (tried.felt[name] ?? 0), 0);
  // An isotherm's two constants make up for each other, so neither seems felt though together they are.
  const least = further.includes('sites') ? 2 : 0.25 + 0.75 * depth;
  return depth === 0 ? 0 : 0.5 + Math.max(felt, least);
}

export class Search {
  /** Best first. */
  entrants: Entrant[] = [];
  /** By name, why a candidate could not be fitted. */
  readonly failed = new Map<string, string>();
  /** Those that were due when the time ran out. */
  readonly late = new Set<string>();
  readonly mechanisms: Mechanism[];

  constructor(
    private readonly setting: Setting,
    private readonly options: FitOptions,
    private readonly pool: Pool,
    private readonly report: Report,
    private readonly deadline: number,
  ) {
    this.mechanisms = catalogue(setting);
  }

  named(name: string): Entrant | undefined {
    return this.entrants.find(({ mechanism }) => mechanism.name === name);
  }

  /** Whether one mechanism becomes another when some of its steps are too slow, or too far off, to be seen. */
  contains({ parents }: Mechanism, name: string): boolean {
    const parent = this.mechanisms.find((one) => one.name === parents[0]);
    return parent !== undefined && (parent.name === name || this.contains(parent, name));
  }

  /**
   * Those that the data cannot tell from the best. One that merely adds a step is no rival unless the data hint at it,
   * and nor is one that fits no better than a simpler candidate within it.
   */
  get rivals(): Entrant[] {
    const [best, ...rest] = this.entrants;
    return rest.filter((other) => {
      if (other.delta >= DECISIVE && other.loss >= DECISIVE / 2) return false;
      const within = this.entrants.filter(({ mechanism }) => this.contains(other.mechanism, mechanism.name));
      return within.every((simpler) => other.delta < simpler.delta + (simpler === best ? HINTED : 0));
    });
  }

  private rank(): void {
    const { entrants } = this;
    if (entrants.length === 0) return;
    const { misfits, criteria } = score(
      entrants.map((one) => ({ fit: one.tried, places: [...one.tried.curves.keys()], size: sizeOf(one) })),
    );
    for (const one of entrants) one.misfit = misfitOf(one.tried);
    // Real cells leave misfits that any further step can nibble at. A step that does no more stays just behind.
    const left = ({ misfit }: Entrant): number => Math.hypot(misfit, LEAST_MISFIT);
    const simplestFirst = [...entrants.entries()].sort(([, a], [, b]) => a.depth - b.depth);
    for (const [k, one] of this.setting.study.corrections.length > 0 ? simplestFirst : [])
      for (const [j, simpler] of simplestFirst)
        if (this.contains(one.mechanism, simpler.mechanism.name) && left(one) > TELLING * left(simpler))
          criteria[k] = Math.max(criteria[k], criteria[j] + (left(one) > IDLE * left(simpler) ? 2 : 0.9) * HINTED);
    const best = criteria.indexOf(Math.min(...criteria));
    for (const [k, one] of entrants.entries()) {
      one.delta = criteria[k] - criteria[best];
      one.loss = misfits[k] - misfits[best];
    }
    entrants.sort((a, b) => a.delta - b.delta);
  }

  private readonly fromParent = (mechanism: Mechanism): Start => {
    const parent = this.entrants.find((one) => mechanism.parents.includes(one.mechanism.name));
    return parent ? grownFrom(parent, mechanism, this.setting) : { starts: [] };
  };

  /** Of one that has been fitted before, a clearly better fit takes the place of the first. */
  private async tryAll(
    mechanisms: readonly Mechanism[],
    stage: string,
    startOf = this.fromParent,
    deadline = this.deadline,
  ): Promise<void> {
    const jobs = mechanisms.flatMap((mechanism) => {
      try {
        const candidate = candidateOf(mechanism, this.setting);
        const { solver, settings } = planFit(candidate.study, this.options);
        const input = { ...startOf(mechanism), solver, settings, deadline };
        return [{ study: candidate.study, input, candidate }];
      } catch (error) {
        if (!isExpected(error)) throw error;
        this.failed.set(mechanism.name, error.message);
        return [];
      }
    });
    const outcomes = await this.pool.map(TRIAL, jobs, (done) => this.report({ stage, done, total: jobs.length }));
    for (const [k, tried] of outcomes.entries()) {
      const { candidate } = jobs[k];
      const { mechanism } = candidate;
      const known = this.named(mechanism.name);
      if ('late' in tried) this.late.add(mechanism.name);
      else if (known) {
        if (!('error' in tried) && misfitOf(tried) < BETTER * known.misfit) known.tried = tried;
      } else if ('error' in tried) this.failed.set(mechanism.name, tried.error);
      else {
        const depth = this.mechanisms.filter(({ name }) => this.contains(mechanism, name)).length;
        this.entrants.push({ ...candidate, tried, depth, delta: 0, loss: 0, misfit: 0 });
      }
    }
    this.rank();
  }

  /** The mechanisms that have not come up yet. */
  get remaining(): Mechanism[] {
    return this.mechanisms.filter(({ name }) => !(this.named(name) || this.failed.has(name) || this.late.has(name)));
  }

  private childrenOf(parents: readonly Entrant[]): Mechanism[] {
    return this.remaining.filter((one) => parents.some(({ mechanism }) => one.parents.includes(mechanism.name)));
  }

  /** @param diffusive whether the curves' shape already rules a bound couple out */
  async grow(diffusive: boolean): Promise<void> {
    const roots = this.mechanisms.filter(({ name }) => name === DISSOLVED || name === BOUND);
    // However short the time, there must be a best so far.
    await this.tryAll(roots, 'telling dissolved from bound', this.fromParent, Infinity);
    const simplest = [...this.entrants];
    const likeliest = (diffusive && this.named(DISSOLVED)) || simplest[0];
    if (!likeliest) return;
    const spare = diffusive ? [] : simplest;
    await this.addSteps(this.childrenOf([likeliest]), spare);
    if (await this.reconsider(likeliest)) await this.addSteps(this.due(spare), spare);
  }

  /** @param spare parents to turn to if nothing fits */
  private due(spare: readonly Entrant[]): Mechanism[] {
    const [{ misfit }] = this.entrants;
    if (misfit > SOUND) {
      // While nothing fits, the ranking is a poor guide. So nothing is pruned, and the commonest are tried first.
      const next = this.childrenOf(this.entrants.filter((one) => one.depth > 0)).slice(0, 2);
      return next.length > 0 ? next : this.childrenOf(spare);
    }
    const promising = this.entrants.filter(
      (one) =>
        one.delta < (misfit < EXPLAINED ? 2 : 4) * DECISIVE &&
        this.entrants.every(
          (other) => !this.contains(one.mechanism, other.mechanism.name) || one.delta < other.delta + 2,
        ),
    );
    return this.childrenOf(promising.slice(0, BEAM));
  }

  private async addSteps(first: Mechanism[], spare: readonly Entrant[]): Promise<void> {
    for (let due = first; due.length > 0; due = this.due(spare)) await this.tryAll(due, 'adding steps');
  }

  /**
   * A trial can fall back into its parent's minimum, and so be ruled out though it is right. This fits again those
   * that may have. Returns whether another candidate then leads.
   */
  private async reconsider(root: Entrant): Promise<boolean> {
    const stage = 'taking a second look';
    const [before] = this.entrants;
    const stuck = this.mechanisms.filter(
      ({ name, parents }) =>
        parents[0] === root.mechanism.name && (this.named(name)?.misfit ?? 0) > TELLING * root.misfit,
    );
    if (before.misfit > EXPLAINED / 2)
      await this.tryAll(stuck.slice(0, COMMONEST), stage, (one) => afreshFrom(root, one, this.setting));
    const [leader] = this.entrants;
    // Its second parent is the one that it can pass for, as ECE does for DISP1.
    const parents = leader.depth > 1 ? leader.mechanism.parents.slice(0, 2) : [];
    const shorter = this.mechanisms.filter(({ name }) => parents.includes(name));
    await this.tryAll(shorter, stage, () => cutFrom(leader));
    const [best] = this.entrants;
    const chemical = stuck.filter(({ faint }) => faint?.kf !== undefined);
    const freed = this.entrants.find((one) => chemical.includes(one.mechanism) && one.misfit < TELLING * root.misfit);
    // Other chemical steps may have stuck for the same reason.
    if (freed && (freed === best || best.misfit > EXPLAINED)) {
      const siblings = chemical.filter((one) => one !== freed.mechanism);
      await this.tryAll(siblings, stage, (one) => afreshFrom(freed, one, this.setting));
    }
    return this.entrants[0] !== before;
  }

  get leading(): Entrant[] {
    return [this.entrants[0], ...this.rivals].slice(0, MOST_LEADING);
  }

  /** Gives the leading candidates a whole fit, which may change which they are. */
  async finish(): Promise<void> {
    const seen = new Set<Entrant>();
    for (;;) {
      const hurried = Date.now() > this.deadline;
      const due = this.leading.slice(0, hurried ? 1 : undefined).filter((one) => !seen.has(one));
      if (due.length === 0) return;
      const jobs = due.map((one) => {
        const { study, tried, misfit } = one;
        const options = { ...this.options, parameters: valuesOf(tried), starts: this.options.starts ?? 1 };
        // Profiles are slow, and are not worth it for a rival or for a curve that misses the data.
        return {
          study,
          input: { ...planFit(study, options), rough: hurried || one !== this.entrants[0] || misfit > 1.5 * SOUND },
        };
      });
      const stage = 'checking the leading candidates';
      const fits = await this.pool.map(FIT, jobs, (done) => this.report({ stage, done, total: jobs.length }));
      for (const [k, fit] of fits.entries()) {
        seen.add(due[k]);
        if ('error' in fit) continue;
        due[k].whole = fit;
        // The ranking stays on fits that were all made alike, unless this one found a better minimum.
        const found = { ...due[k].tried, ...fit };
        if (misfitOf(found) < BETTER * due[k].misfit) due[k].tried = found;
      }
      this.rank();
    }
  }
}
