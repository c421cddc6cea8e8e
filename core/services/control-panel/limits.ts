/** Of one panel in one language, with its root. */
export const MAX_WIDGETS = 1024;
/** The root is the first level. */
export const MAX_DEPTH = 16;
