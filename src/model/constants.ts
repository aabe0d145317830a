/** C/mol */
export const FARADAY = 96485.33212;
/** J/(mol K) */
const GAS_CONSTANT = 8.314462618;
/** K */
export const ROOM_TEMPERATURE = 298.15;

/** RT/F in volts. */
export function thermalVoltage(temperature: number = ROOM_TEMPERATURE): number {
  return (GAS_CONSTANT * temperature) / FARADAY;
}
