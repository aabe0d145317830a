/**
 * Just enough of a WebAssembly assembler to write numerical loops as expressions. Writing them at run time lets a
 * loop be unrolled for the size of its problem, and leaves no binary in the source.
 */

/** Instructions: bytes, nested as the expressions were. */
export type Code = number | readonly Code[];

export const TYPES = { integer: 0x7f, real: 0x7c, pair: 0x7b } as const;
type Type = keyof typeof TYPES;

function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

function signed(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
}

/** An operation on two or more operands, from left to right. */
function folding(...opcode: number[]): (first: Code, ...rest: Code[]) => Code {
  return (first, ...rest) => [first, rest.map((operand) => [operand, opcode])];
}

/** Addresses are in bytes, and `index` counts doubles from there. */
function accessing(
  load: number[],
  store: number[],
): { load(address: Code, index?: number): Code; store(address: Code, index: number, value: Code): Code } {
  return {
    load: (address, index = 0) => [address, load, 3, unsigned(8 * index)],
    store: (address, index, value) => [address, value, store, 3, unsigned(8 * index)],
  };
}

export const integer = {
  of: (value: number): Code => [0x41, signed(value)],
  add: folding(0x6a),
  minus: folding(0x6b),
  times: folding(0x6c),
  load: (address: Code, index = 0): Code => [address, 0x28, 2, unsigned(4 * index)],
  below: folding(0x48),
  equal: folding(0x46),
  and: folding(0x71),
  or: folding(0x72),
};

export const real = {
  of: (value: number): Code => [0x44, [...new Uint8Array(Float64Array.of(value).buffer)]],
  ...accessing([0x2b], [0x39]),
  add: folding(0xa0),
  minus: folding(0xa1),
  times: folding(0xa2),
  over: folding(0xa3),
  least: folding(0xa4),
  abs: (value: Code): Code => [value, 0x99],
  unequal: folding(0x62),
  above: folding(0x64),
  atMost: folding(0x65),
};

/** Two doubles at once. */
export const pair = {
  zero: [0xfd, 0x0c, new Array(16).fill(0)] as Code,
  of: (value: Code): Code => [value, 0xfd, 0x14],
  /** The double at an address, twice. */
  spread: (address: Code, index = 0): Code => [address, 0xfd, 0x0a, 3, unsigned(8 * index)],
  lane: (value: Code, lane: 0 | 1): Code => [value, 0xfd, 0x21, lane],
  ...accessing([0xfd, 0x00], [0xfd, 0x0b]),
  add: folding(0xfd, 0xf0, 1),
  minus: folding(0xfd, 0xf1, 1),
  times: folding(0xfd, 0xf2, 1),
  over: folding(0xfd, 0xf3, 1),
};

export function choose(condition: Code, ifTrue: Code, ifFalse: Code): Code {
  return [ifTrue, ifFalse, condition, 0x1b];
}

/** A function under construction. A variable is the code that reads it; new ones start at zero. */
export class Routine {
  readonly parameters: Code[];
  private readonly types: Type[];
  private readonly body: Code[] = [];
  private result: Type | undefined;

  constructor(private readonly signature: readonly Type[]) {
    this.types = [...signature];
    this.parameters = signature.map((_, index) => [0x20, unsigned(index)]);
  }

  variable(type: Type): Code {
    return [0x20, unsigned(this.types.push(type) - 1)];
  }

  /** A new variable that holds a value. */
  keep(value: Code, type: Type = 'real'): Code {
    const variable = this.variable(type);
    this.set(variable, value);
    return variable;
  }

  set(variable: Code, value: Code): void {
    this.run([value, 0x21, (variable as Code[])[1]]);
  }

  run(code: Code): void {
    this.body.push(code);
  }

  /** Repeats what `write` adds `count` times, at least once, moving each address on by its number of doubles. */
  repeat(count: Code, strides: readonly (readonly [address: Code, doubles: number])[], write: () => void): void {
    this.run([0x03, 0x40]);
    write();
    for (const [address, doubles] of strides) this.set(address, integer.add(address, integer.of(8 * doubles)));
    this.set(count, integer.add(count, integer.of(-1)));
    this.run([count, 0x0d, 0, 0x0b]);
  }

  /** Runs what `write` adds if the condition holds. */
  when(condition: Code, write: () => void): void {
    this.run([condition, 0x04, 0x40]);
    write();
    this.run(0x0b);
  }

  /** Repeats what `write` adds for as long as the condition holds. */
  during(condition: Code, write: () => void): void {
    this.when(condition, () => {
      this.run([0x03, 0x40]);
      write();
      this.run([condition, 0x0d, 0, 0x0b]);
    });
  }

  give(value: Code, type: Type): void {
    this.run(value);
    this.result = type;
  }

  get type(): Code {
    return [0x60, listed(this.signature.map((type) => TYPES[type])), listed(this.result ? [TYPES[this.result]] : [])];
  }

  get code(): Code {
    return sized([listed(this.types.slice(this.signature.length).map((type) => [1, TYPES[type]])), this.body, 0x0b]);
  }
}

function flatten(code: Code, into: number[] = []): number[] {
  if (typeof code === 'number') into.push(code);
  else for (const part of code) flatten(part, into);
  return into;
}

function listed(items: readonly Code[]): Code {
  return [unsigned(items.length), items];
}

function sized(code: Code): Code {
  const bytes = flatten(code);
  return [unsigned(bytes.length), bytes];
}

/** A module that exports the routines by name and imports its memory as `env.memory`. */
export function assemble(routines: Readonly<Record<string, Routine>>): Uint8Array<ArrayBuffer> {
  const all = Object.entries(routines);
  const name = (text: string): Code => sized([...text].map((letter) => letter.charCodeAt(0)));
  const section = (id: number, items: readonly Code[]): Code => [id, sized(listed(items))];
  return Uint8Array.from(
    flatten([
      [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(
        1,
        all.map(([, routine]) => routine.type),
      ),
      section(2, [[name('env'), name('memory'), 2, 0, 1]]),
      section(
        3,
        all.map((_, index) => index),
      ),
      section(
        7,
        all.map(([title], index) => [name(title), 0, index]),
      ),
      section(
        10,
        all.map(([, routine]) => routine.code),
      ),
    ]),
  );
}
