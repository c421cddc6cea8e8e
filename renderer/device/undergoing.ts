/** A device's status while it goes through a procedure. */
export const UNDERGOING = { restart: "Restarting…", "factory-reset": "Resetting…" };
