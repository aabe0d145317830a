import type { Measurement } from '../model/measurement.js';

export const POLARITIES = ['auto', 'anodic-positive', 'cathodic-positive'] as const;

export interface ReadOptions {
  /** What messages call the file. The format is found from the content alone. */
  name?: string;
  /** What each column of a table holds, by position: `['skip', 'potential/mV', 'current/uA']`. */
  columns?: readonly string[];
  /** Which current the file stores as positive; `auto` reads it from the curve. */
  polarity?: (typeof POLARITIES)[number];
  /** The technique, for a file that does not say. A `table` needs no current. */
  technique?: string;
}

/** A file's contents. The text is decoded when it is first asked for. */
export interface Source {
  bytes: Uint8Array;
  readonly text: string;
}

/** One file format. */
export interface Format {
  name: string;
  recognises(source: Source): boolean;
  /** Currents keep the sign that the file stores. */
  read(source: Source, options: ReadOptions): Omit<Measurement, 'format'>;
}
