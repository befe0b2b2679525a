// What a failed call throws.

import type { Status } from "./names.js";

/** A refusal, whose message names the cause. An argument of the wrong shape is a TypeError or a RangeError instead. */
export class IsopeelError extends Error {
  override readonly name = "IsopeelError";

  constructor(
    message: string,
    readonly status: Status,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
