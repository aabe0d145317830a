export interface Random {
  /** Uniform between 0 and 1, both excluded. */
  uniform(): number;
  /** Standard normal. */
  normal(): number;
}

/**
 * A seeded generator (Doty-Humphrey's small fast counter, 32 bits). Give each replicate or chain its own `stream`,
 * so that results do not depend on which thread runs it.
 */
export function createRandom(seed: number, stream = 0): Random {
  let a = stream | 0;
  let b = seed | 0;
  let c = Math.floor(seed / 2 ** 32) | 0;
  let counter = 1;
  function uniform(): number {
    const out = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + out) | 0;
    return ((out >>> 0) + 0.5) / 2 ** 32;
  }
  for (let i = 0; i < 20; i++) uniform();
  return { uniform, normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()) };
}
