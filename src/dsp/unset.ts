/**
 * The first value of a field that holds fractions, and that is set before it is read. V8 picks a
 * field's storage by its first value, and a field that began as a whole number or as undefined may
 * then allocate for each fraction that is stored in it.
 */
export const UNSET: number = 0.5;
