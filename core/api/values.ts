// The few constants and checks that a client needs before it asks. None of them loads the controller.
export { LIST_EDITS } from "../services/control-panel/state.ts";
export { isObjectPath } from "../wire/names.ts";
