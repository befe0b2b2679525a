// One call into the module: its progress, its warnings, its failure, and the arrays that it gives.

import { type ArrayType, typeNumber, type Vector } from "./arrays.js";
import { IsopeelError } from "./errors.js";
import { whole } from "./fields.js";
import { nameOf, type Stage, STAGES, STATUSES, type WarningKind, WARNINGS } from "./names.js";
import { Struct } from "./structs.js";
import { type Address, type Argument, memory, raw, Scratch, textAt, view } from "./wasm.js";

/** How far a call has come. */
export interface Progress {
  stage: Stage;
  /** An estimate from 0 to 1. */
  fraction: number;
}

/** A sign that a result is probably not what was meant, and what helps. */
export interface Warning {
  kind: WarningKind;
  message: string;
}

/** What every call takes beside its own options. */
export interface CallOptions {
  /** Runs up to a few hundred times during the call, and may not use isopeel. What it throws ends the call. */
  onProgress?: (progress: Progress) => void;
  /** Runs for each warning. The default writes it to the console. */
  onWarning?: (warning: Warning) => void;
  /** Cancels the call. That holds the thread, so once it has begun only `onProgress` can abort the signal. */
  signal?: AbortSignal;
  /** The most bytes in the large arrays of this call, and of the results that have not been freed. */
  memoryLimit?: number;
}

/** The one isopeel_context, followed by room for the stage and the fraction. */
let context: Address = 0;
let progress: Address = 0;
let running: Call | undefined;

/** What the module imports. */
export const IMPORTS = {
  isopeel: {
    progressed: (): void => running?.progressed(),
    panicked: (text: number, length: number): void => running?.panicked(textAt(text >>> 0, length)),
  },
};

export function newContext(): void {
  progress = raw("allocate", 8);
  raw("context_new", progress);
  context = view().getUint32(progress, true);
}

/** The module is in the middle of a call while it tells of its progress. */
export function refuseIfRunning(): void {
  if (running) throw new Error("isopeel cannot be used inside onProgress");
}

/** Runs `work` with scratch memory, and with those of the `options` that are not every call's. */
export function run<Options extends CallOptions, Result>(
  options: Options,
  work: (call: Call, own: Omit<Options, keyof CallOptions>) => Result,
): Result {
  refuseIfRunning();
  const { onProgress, onWarning, signal, memoryLimit, ...own } = options;
  const call = new Call({ onProgress, onWarning, signal, memoryLimit });
  try {
    const result = work(call, own);
    call.warnings.forEach((warning) => (onWarning ? onWarning(warning) : console.warn(`isopeel: ${warning.message}`)));
    if (call.thrown) throw call.thrown.error;
    return result;
  } finally {
    call.release();
  }
}

export class Call extends Scratch {
  readonly warnings: Warning[] = [];
  /** What `onProgress` threw. It must not unwind the module's frames, so it waits here. */
  thrown?: { error: unknown };
  readonly #options: CallOptions;
  #panic?: string;

  constructor(options: CallOptions) {
    super();
    this.#options = options;
  }

  /** Calls an export whose first argument is a context, and throws its failure. */
  invoke(name: string, ...given: Argument[]): void {
    const { memoryLimit } = this.#options;
    const limit = memoryLimit === undefined ? 0 : whole(memoryLimit, "memoryLimit", 1, 2 ** 53);
    raw("context_set_memory_limit", context, BigInt(limit));
    raw(this.#isStopped() ? "context_cancel" : "context_resume", context);
    const status = Call.#untrapped(this, name, given);
    const message = textAt(raw("context_message", context));
    if (status) {
      if (this.thrown) throw this.thrown.error;
      throw new IsopeelError(message || textAt(raw("status_name", status)), nameOf(STATUSES, status));
    }
    (message ? message.split("\n") : []).forEach((message, line) => {
      // Counting a file's bytes and copying them warn alike.
      if (this.warnings.some((earlier) => earlier.message === message)) return;
      this.warnings.push({ kind: nameOf(WARNINGS, raw("context_warning", context, line)), message });
    });
  }

  /** `invoke`, for an export whose last argument receives a handle, or another number of four bytes. */
  result(name: string, ...given: Argument[]): number {
    const place = this.allocate(8);
    this.invoke(name, ...given, place);
    return view().getUint32(place, true);
  }

  /** A copy of the array that an export gives, with `width` numbers in an item. */
  array<Items>(type: ArrayType<Items>, width: number, name: string, given: Argument[], origin?: Vector): Items {
    const count = this.result(name, ...given, 0);
    const bytes = count * width * type.BYTES_PER_ELEMENT;
    const start = this.allocate(bytes);
    const buffer = new Struct(this, "buffer", typeNumber(type), start, BigInt(count)).set({ origin });
    this.invoke(name, ...given, buffer.address, 0);
    return new type(memory().slice(start, start + bytes));
  }

  progressed(): void {
    const { onProgress } = this.#options;
    if (!onProgress || this.#isStopped()) return;
    raw("context_progress", context, progress, progress + 4);
    const [stage, fraction] = [view().getUint32(progress, true), view().getFloat32(progress + 4, true)];
    try {
      if (stage) onProgress({ stage: nameOf(STAGES, stage), fraction });
    } catch (error) {
      this.thrown = { error };
    }
    if (this.#isStopped()) raw("context_cancel", context);
  }

  panicked(message: string): void {
    this.#panic = message;
  }

  #isStopped(): boolean {
    return Boolean(this.thrown ?? this.#options.signal?.aborted);
  }

  /** WebAssembly traps where other platforms catch a panic, as a decoder's on a damaged file. */
  static #untrapped(call: Call, name: string, given: Argument[]): number {
    running = call;
    try {
      return raw(name, context, ...given);
    } catch (cause) {
      if (!(cause instanceof WebAssembly.RuntimeError)) throw cause;
      const fault = new IsopeelError(call.#panic ?? `a fault in isopeel: ${cause.message}`, "internal", { cause });
      throw name === "read_memory" ? new IsopeelError("the file is damaged", "format", { cause: fault }) : fault;
    } finally {
      running = undefined;
    }
  }
}
