/**
 * The discrete choices of one simulation (meshes, time steps), in the order they were made. Replaying them with
 * slightly different parameters gives a result that is smooth in those parameters, as a Jacobian needs.
 */
export class Tape {
  private at = 0;

  private constructor(
    private readonly values: number[] | undefined,
    readonly replaying: boolean,
  ) {}

  /** A tape that keeps nothing, so that a plain simulation's memory does not grow with its steps. */
  static none(): Tape {
    return new Tape(undefined, false);
  }

  static blank(): Tape {
    return new Tape([], false);
  }

  /** A player for what this tape has recorded. */
  replay(): Tape {
    return new Tape(this.values, true);
  }

  /** Records a choice and returns it; on replay, returns the one that was recorded instead. */
  hold(value: number): number {
    if (this.replaying) return (this.values as number[])[this.at++];
    this.values?.push(value);
    return value;
  }

  /** The next recorded choice. */
  next(): number {
    return this.hold(Number.NaN);
  }

  /** Returns a function that forgets everything recorded from now on, for attempts that may be thrown away. */
  mark(): () => void {
    const { values } = this;
    const length = values?.length ?? 0;
    return () => {
      if (values) values.length = length;
    };
  }
}
