// The one instance of the module: its exports, and its memory.

import { IsopeelError } from "./errors.js";

/** A place in the module's memory. Views of that memory go stale whenever it grows, and addresses do not. */
export type Address = number;
export type Argument = number | bigint;

let exports: WebAssembly.Exports | undefined;
let heap: WebAssembly.Memory;
let stackPointer: WebAssembly.Global;

export function adopt(instance: WebAssembly.Instance): void {
  exports = instance.exports;
  heap = exports.memory as WebAssembly.Memory;
  stackPointer = exports.__stack_pointer as WebAssembly.Global;
}

/** Calls `isopeel_NAME`. Its result is unsigned, since addresses reach four gigabytes. */
export function raw(name: string, ...given: Argument[]): number {
  if (!exports) throw new Error("isopeel is not loaded: await load() first");
  const stack = stackPointer.value as number;
  try {
    return (exports[`isopeel_${name}`] as (...given: Argument[]) => number)(...given) >>> 0;
  } finally {
    // A trap leaves its frames on the module's stack.
    stackPointer.value = stack;
  }
}

export function memory(): ArrayBuffer {
  return heap.buffer;
}

export function view(): DataView {
  return new DataView(heap.buffer);
}

/** The text at `start`, which without a `length` ends with a zero byte. */
export function textAt(start: Address, length?: number): string {
  const bytes = new Uint8Array(heap.buffer, start);
  return new TextDecoder().decode(bytes.subarray(0, length ?? bytes.indexOf(0)));
}

/** Room in the module's memory for one call's arguments and results. */
export class Scratch {
  #blocks: [Address, number][] = [];

  allocate(bytes: number): Address {
    const start = bytes < 2 ** 32 ? raw("allocate", bytes) : 0;
    if (!start) throw new IsopeelError(`WebAssembly's memory has no room for ${bytes} more bytes`, "out-of-memory");
    this.#blocks.push([start, bytes]);
    return start;
  }

  copy(array: ArrayBufferView): Address {
    const start = this.allocate(array.byteLength);
    new Uint8Array(heap.buffer).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), start);
    return start;
  }

  text(text: string): Address {
    if (text.includes("\0")) throw new RangeError(`${JSON.stringify(text)} has a zero character`);
    return this.copy(new TextEncoder().encode(`${text}\0`));
  }

  release(): void {
    for (const [start, bytes] of this.#blocks.splice(0)) raw("release", start, bytes);
  }
}
