// The kinds of field in the ABI's structs: how each lies in memory, and which of the caller's values it takes.

import { type Address, type Scratch, view } from "./wasm.js";

export interface Field {
  /** As isopeel.h spells it. */
  type: string;
  /** The bytes of one number, which are also its alignment. */
  bytes: number;
  length?: number;
  write(at: Address, value: unknown, name: string, scratch: Scratch): void;
  read?(at: Address): unknown;
}

function shown(value: unknown): string {
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

/** `value`, if it is a number that `holds`. */
export function checked(value: unknown, name: string, wanted: string, holds: (value: number) => boolean): number {
  if (typeof value === "number" && holds(value)) return value;
  throw new (typeof value === "number" ? RangeError : TypeError)(`${name} is ${shown(value)}, and must be ${wanted}`);
}

/** A whole number from `least` on. One above `most` is as good as `most`, and does not wrap. */
export function whole(value: unknown, name: string, least: number, most: number): number {
  const holds = (value: number) => Number.isInteger(value) && value >= least;
  return Math.min(checked(value, name, `a whole number of at least ${least}`, holds), most);
}

function word(type: string, toNumber: (value: unknown, name: string, scratch: Scratch) => number): Field {
  return {
    type,
    bytes: 4,
    write(at, ...given) {
      // This may grow the memory, so it comes before the view.
      const number = toNumber(...given);
      view().setUint32(at, number, true);
    },
    read: (at) => view().getUint32(at, true),
  };
}

function long(type: string): Field {
  return {
    type,
    bytes: 8,
    write: (at, value, name) => view().setBigInt64(at, BigInt(whole(value, name, 0, 2 ** 53)), true),
    read: (at) => Number(view().getBigInt64(at, true)),
  };
}

function real(wanted: string, holds: (value: number) => boolean): Field {
  return {
    type: "double",
    bytes: 8,
    write: (at, value, name) => view().setFloat64(at, checked(value, name, wanted, holds), true),
    read: (at) => view().getFloat64(at, true),
  };
}

export const u32 = word("uint32_t", (value, name) => whole(value, name, 0, 2 ** 32 - 1));
export const i32 = word("int32_t", (value, name) => whole(value, name, 0, 2 ** 31 - 1));
export const u64 = long("uint64_t");
export const i64 = long("int64_t");
export const pointer: Field = { ...u32, type: "*" };

// To the library -1 would mean "not set", and in some fields so would 0.
export const measure = real("a number that is not negative", (value) => value >= 0);
export const positive = real("a positive number", (value) => value > 0);
export const budget = word("uint32_t", (value, name) => whole(value, name, 1, 2 ** 32 - 1));

export const flag: Field = {
  ...word("uint32_t", (value, name) => {
    if (typeof value !== "boolean") throw new TypeError(`${name} is ${shown(value)}, and must be true or false`);
    return Number(value);
  }),
  read: (at) => view().getUint32(at, true) !== 0,
};

export const text = word("*", (value, name, scratch) => {
  if (typeof value !== "string") throw new TypeError(`${name} is ${shown(value)}, and must be a string`);
  return scratch.text(value);
});

const coordinate = real("a finite number", Number.isFinite);
export const vector: Field = {
  type: "double",
  bytes: 8,
  length: 3,
  write(at, value, name, scratch) {
    const numbers = Array.from(value as ArrayLike<unknown>);
    if (numbers.length !== 3) throw new TypeError(`${name} must be an array of three numbers`);
    numbers.forEach((number, axis) => coordinate.write(at + 8 * axis, number, `${name}[${axis}]`, scratch));
  },
};

/** One of `names`, stored as its place in that list unless `code` says otherwise. */
export function choice(names: readonly string[], code = (name: string) => names.indexOf(name)): Field {
  return word("uint32_t", (value, name) => {
    if (names.includes(value as string)) return code(value as string);
    throw new RangeError(`${name} is ${shown(value)}, and must be one of ${names.map(shown).join(", ")}`);
  });
}

/** One of the `characters`, stored as its code. */
export function character(...characters: string[]): Field {
  return choice(characters, (name) => name.charCodeAt(0));
}
