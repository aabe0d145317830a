import type { Method } from '../method.js';

/** The methods for porous electrodes. */
export const POROUS_METHODS: readonly Method[] = [];
