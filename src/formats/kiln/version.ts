/** Raised only for a change that an older reader would misread. New tensors and fields need none. */
export const FORMAT_VERSION = 1;
