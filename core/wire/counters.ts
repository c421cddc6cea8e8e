// Serials and change ids are 32 bits and wrap around.
export const addIds = (id: number, step: number): number => (id + step) >>> 0;
export const isNewer = (id: number, than: number): boolean => ((id - than) | 0) > 0;
export const isInRange = (id: number, from: number, to: number): boolean =>
  (id - from) >>> 0 < (to - from) >>> 0;
