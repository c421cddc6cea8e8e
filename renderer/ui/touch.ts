/** Whether a finger is the main pointer. The style sheets ask the same, for the size of their controls. */
export const IS_TOUCH = matchMedia("(pointer: coarse)").matches;
