import type { Setup } from "./files.ts";

type Records = Setup["trust.json"];

/**
 * A restore never takes a proof away, or a device could then be accepted without one. Where both have a proof the
 * present one holds, so that a certificate that the person has replaced is not trusted again.
 */
export function joinProofs(present: Records, restored: Records): Records {
  if (!present || !restored) return present ?? restored;
  const provenHere = new Set(present.provenDevices);
  const provenThere = new Set(restored.provenDevices);
  const isRestored = (id: string): boolean => provenThere.has(id) && !provenHere.has(id);
  const keys = { ...present.keys };
  for (const [id, slots] of Object.entries(restored.keys)) {
    keys[id] = [...new Set([...slots, ...(keys[id] ?? [])])];
  }
  return {
    version: 1,
    provenDevices: [...new Set([...provenHere, ...provenThere])],
    factoryPasscodes: [
      ...present.factoryPasscodes.filter((id) => !isRestored(id)),
      ...restored.factoryPasscodes.filter(isRestored),
    ],
    keys,
    proofs: Object.fromEntries([
      ...Object.entries(present.proofs).filter(([id]) => !isRestored(id)),
      ...Object.entries(restored.proofs).filter(([id]) => isRestored(id)),
    ]),
  };
}
