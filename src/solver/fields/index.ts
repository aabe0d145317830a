import type { Method } from '../method.js';

/** The methods for two- and three-dimensional cells. */
export const FIELD_METHODS: readonly Method[] = [];
