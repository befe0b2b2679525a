// The structs of isopeel.h, field by field after `struct_size`. A test holds this table against the header.

import {
  budget,
  character,
  choice,
  type Field,
  flag,
  i32,
  i64,
  measure,
  pointer,
  positive,
  text,
  u32,
  u64,
  vector,
} from "./fields.js";
import { METHODS, SIDES } from "./names.js";
import { type Address, type Argument, raw, type Scratch } from "./wasm.js";

export const STRUCTS = {
  options: {
    method: choice(METHODS),
    watertight: flag,
    reverseWinding: flag,
    keepPoints: flag,
    hasViewpoint: flag,
    viewpoint: vector,
    thin: measure,
    maxEdge: measure,
    maxHole: measure,
    minPart: i64,
    alpha: measure,
    theta: measure,
    rho: measure,
    trimAll: flag,
    bigBallNeighbor: i32,
    bigBallRatio: measure,
    deepAngle: measure,
    asPublished: flag,
    side: choice(SIDES),
    shrink: positive,
    maxMove: positive,
  },
  points: {
    positionType: u32,
    positions: pointer,
    count: u64,
    positionStride: u64,
    normals: pointer,
    normalStride: u64,
    normalType: u32,
    reserved: u32,
    sensors: pointer,
    sensorStride: u64,
    sensorType: u32,
    reserved2: u32,
    positionsY: pointer,
    positionsZ: pointer,
    normalsY: pointer,
    normalsZ: pointer,
    sensorsY: pointer,
    sensorsZ: pointer,
  },
  buffer: { numberType: u32, data: pointer, capacity: u64, stride: u64, origin: vector },
  report: {
    positionType: u32,
    pointsRead: u64,
    pointsSkipped: u64,
    pointsMerged: u64,
    pointsThinned: u64,
    outliers: u64,
    pointsMoved: u64,
    noise: measure,
    pointsUnused: u64,
    tetrahedra: i64,
    tetrahedraStuck: u64,
    facesDropped: u64,
    facesAdded: u64,
    vertices: u64,
    faces: u64,
    capFaces: u64,
    components: u64,
    boundaryLoops: u64,
    euler: i64,
    orientable: flag,
    watertight: flag,
    handles: u64,
    area: measure,
    volume: measure,
    deviation: measure,
    pointsFused: u64,
    largestMove: measure,
  },
  finish_options: { sharpen: flag, smoothCaps: flag, maxFaces: budget, tolerance: positive },
  curve_options: {
    asPublished: flag,
    thickness: positive,
    through: vector,
    normal: vector,
    thin: positive,
    maxEdge: positive,
    minPart: u64,
  },
  read_options: {
    decimalMark: character(".", ","),
    format: text,
    columns: text,
    skipLines: u64,
    skipColors: flag,
    skipNormals: flag,
    classes: text,
    skipSensors: flag,
    reserved: u32,
    name: text,
  },
  write_options: {
    withNormals: flag,
    format: text,
    colors: pointer,
    colorCount: u64,
    crs: text,
    positionType: u32,
    up: character("y", "z"),
  },
} satisfies Record<string, Record<string, Field>>;

/** One struct in a call's scratch memory, with the library's defaults. */
export class Struct {
  readonly address: Address;
  readonly #fields = new Map<string, [Field, number]>();
  readonly #scratch: Scratch;

  /** `given` are the further arguments of its initialiser. */
  constructor(scratch: Scratch, name: keyof typeof STRUCTS, ...given: Argument[]) {
    const aligned = (offset: number, bytes: number) => Math.ceil(offset / bytes) * bytes;
    let end = u32.bytes;
    for (const [key, field] of Object.entries<Field>(STRUCTS[name])) {
      const offset = aligned(end, field.bytes);
      this.#fields.set(key, [field, offset]);
      end = offset + field.bytes * (field.length ?? 1);
    }
    // Each struct has a number of eight bytes, and so is aligned as that is.
    const size = aligned(end, u64.bytes);
    this.#scratch = scratch;
    this.address = scratch.allocate(size);
    raw(`${name}_init`, this.address, size, ...given);
  }

  /** Sets the fields that have a value. A misspelt one is refused, so that it is not ignored in silence. */
  set(values: object): this {
    for (const [key, value] of Object.entries(values)) {
      const [field, offset = 0] = this.#fields.get(key) ?? [];
      if (!field) throw new TypeError(`${JSON.stringify(key)} is not an option of this call`);
      if (value !== undefined && value !== null) field.write(this.address + offset, value, key, this.#scratch);
    }
    return this;
  }

  get(): Record<string, unknown> {
    const entries = Array.from(this.#fields, ([key, [field, offset]]) => [key, field.read?.(this.address + offset)]);
    return Object.fromEntries(entries) as Record<string, unknown>;
  }
}
