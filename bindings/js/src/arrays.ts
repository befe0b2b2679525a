// The caller's numbers as typed arrays, and those as the ABI describes them.

import { checked } from "./fields.js";
import { Struct } from "./structs.js";
import type { Address, Scratch } from "./wasm.js";

/** Items of three numbers: flat, as rows, or as three columns. */
export type Triples =
  | ArrayLike<number>
  | readonly ArrayLike<number>[]
  | { x: ArrayLike<number>; y: ArrayLike<number>; z: ArrayLike<number> };
export type Vector = readonly [number, number, number];
/** Positions in the precision of the input: single for a Float32Array, and otherwise double. */
export type Reals = Float32Array<ArrayBuffer> | Float64Array<ArrayBuffer>;

/** What may be known of each point beside its position. */
export interface Channels {
  /** An outward normal for each point, to settle orientation and thin walls. */
  normals?: Triples;
  /** For each point, the place that it was measured from, or NaN. */
  sensors?: Triples;
}

export interface ArrayType<Items> {
  new (buffer: ArrayBuffer): Items;
  readonly BYTES_PER_ELEMENT: number;
}

/** The arrays of each isopeel_type, from 1 on. */
const TYPES: unknown[] = [Float32Array, Float64Array, Uint8Array, Uint32Array, BigUint64Array];

export function typeNumber(type: unknown): number {
  return TYPES.indexOf(type) + 1;
}

export function realType(number: unknown): ArrayType<Reals> {
  return number === typeNumber(Float32Array) ? Float32Array : Float64Array;
}

/** By its tag, since `instanceof` fails on an array from another frame. */
function isSingle(array: unknown): boolean {
  return Object.prototype.toString.call(array) === "[object Float32Array]";
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return typeof value === "object" && value !== null && "length" in value;
}

/** The numbers of `triples`, three after three. */
function flat(triples: unknown, name: string): ArrayLike<number> {
  if (isList(triples) && (triples.length === 0 || typeof triples[0] === "number")) {
    if (triples.length % 3) throw new RangeError(`${name} has ${triples.length} numbers, which make no triples`);
    return triples as ArrayLike<number>;
  }
  const { x, y, z } = (triples ?? {}) as Record<string, unknown>;
  const hasColumns = [x, y, z].every((column) => isList(column) && isList(x) && column.length === x.length);
  const hasRows = Array.isArray(triples) && triples.every((row) => isList(row) && row.length === 3);
  if (!hasColumns && !hasRows) {
    throw new TypeError(`${name} must be a flat array of numbers, rows of three, or columns x, y and z of one length`);
  }
  const lists = (hasRows ? triples : [x, y, z]) as ArrayLike<number>[];
  const numbers = new (lists.every(isSingle) ? Float32Array : Float64Array)(lists.length * (lists[0]?.length ?? 0));
  lists.forEach((list, index) => {
    if (hasRows) numbers.set(list, 3 * index);
    else for (let at = 0; at < list.length; at++) numbers[3 * at + index] = list[at] as number;
  });
  return numbers;
}

/** `numbers` if each is whole and from 0 to `most`. A typed array would wrap any other. */
export function wholes(numbers: ArrayLike<number>, name: string, most: number): ArrayLike<number> {
  const [each, wanted] = [`one of the ${name}`, `a whole number from 0 to ${most}`];
  const holds = (number: number) => Number.isInteger(number) && number >= 0 && number <= most;
  for (let at = 0; at < numbers.length; at++) checked(numbers[at], each, wanted, holds);
  return numbers;
}

export function colorBytes(colors: Triples): Uint8Array {
  return new Uint8Array(wholes(flat(colors, "colors"), "colors", 255));
}

export function faceIndices(faces: Triples): Uint32Array {
  return new Uint32Array(wholes(flat(faces, "faces"), "faces' indices", 2 ** 32 - 1));
}

/** Copies points into the module, and gives their isopeel_points and their number. */
export function describe(scratch: Scratch, points: Triples, channels: Channels = {}): [Address, number] {
  const copy = (triples: Triples, name: string) => {
    const numbers = flat(triples, name);
    const isReady = isSingle(numbers) || numbers instanceof Float64Array;
    const type = typeNumber(isSingle(numbers) ? Float32Array : Float64Array);
    return {
      type,
      count: numbers.length / 3,
      start: scratch.copy(isReady ? (numbers as Reals) : new Float64Array(numbers)),
    };
  };
  const { type, count, start } = copy(points, "points");
  const struct = new Struct(scratch, "points", type, start, BigInt(count));
  for (const [name, typeField] of [
    ["normals", "normalType"],
    ["sensors", "sensorType"],
  ] as const) {
    const channel = channels[name] && copy(channels[name], name);
    if (!channel) continue;
    if (channel.count !== count) throw new RangeError(`there are ${channel.count} ${name} for ${count} points`);
    struct.set({ [name]: channel.start, [typeField]: channel.type });
  }
  return [struct.address, count];
}
