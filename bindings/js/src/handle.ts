// Objects that live in the module's memory.

/// <reference lib="esnext.disposable" preserve="true" />

import type { ArrayType } from "./arrays.js";
import { type CallOptions, refuseIfRunning, run } from "./call.js";
import { type Address, raw } from "./wasm.js";

const forgotten = new FinalizationRegistry<[string, Address]>(([kind, address]) => raw(`${kind}_free`, address));

/** Holds memory of the module's. The collector gets to it late, if at all, so call `free`, or declare it with `using`. */
export abstract class Handle {
  readonly #kind: string;
  #address: Address;

  /** @internal */
  constructor(kind: string, address: Address) {
    this.#kind = kind;
    this.#address = address;
    forgotten.register(this, [kind, address], this);
  }

  /** Gives the memory back. Arrays that were taken from this stay usable. */
  free(): void {
    refuseIfRunning();
    forgotten.unregister(this);
    raw(`${this.#kind}_free`, this.#address);
    this.#address = 0;
  }

  [Symbol.dispose](): void {
    this.free();
  }

  /** @internal */
  get address(): Address {
    if (!this.#address) throw new Error(`this ${this.#kind} has been freed`);
    return this.#address;
  }

  /** @internal The array that `isopeel_KIND_NAME` gives. */
  array<Items>(type: ArrayType<Items>, width: number, name: string, options: CallOptions = {}): Items {
    return run(options, (call) => call.array(type, width, `${this.#kind}_${name}`, [this.address]));
  }
}
