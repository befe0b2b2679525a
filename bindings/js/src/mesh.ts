// The result of a reconstruction.

import {
  type ArrayType,
  colorBytes,
  describe,
  faceIndices,
  type Reals,
  type Triples,
  typeNumber,
  type Vector,
} from "./arrays.js";
import { type CallOptions, run } from "./call.js";
import { whole } from "./fields.js";
import { Handle } from "./handle.js";
import { fetchReport, type Report } from "./report.js";
import { Struct } from "./structs.js";
import { type Address, memory } from "./wasm.js";

/** The steps of `Mesh.finish`, in the order in which they run. */
export interface FinishOptions {
  /** Rebuild the creases and corners that no point lies on. */
  sharpen?: boolean;
  /** Make the caps of a watertight mesh continue the surface around them. */
  smoothCaps?: boolean;
  /** Simplify until at most this many faces are left. */
  maxFaces?: number;
  /** Simplify, but leave no point of either mesh farther than this from the other. It wins over `maxFaces`. */
  tolerance?: number;
}

export type MeshFormat = "ply" | "obj" | "stl" | "off" | "glb";

export interface WriteOptions {
  /** Red, green and blue from 0 to 255, for each input point. */
  colors?: Triples;
  /** Write vertex normals, if the format has them. */
  withNormals?: boolean;
  /** The coordinate system to name in the file, as `Cloud.crs` gives it. */
  crs?: string;
  /** Of the coordinates in PLY, OBJ and OFF. The default is that of the points. */
  precision?: "single" | "double";
  /** The axis of the points that is up. GLB is turned to make it y. */
  up?: "y" | "z";
}

/** What a renderer takes: a mesh's vertices, split at creases and at the seams of its texture. */
export interface Wedges {
  /** The index of each wedge's vertex. */
  vertices: Uint32Array<ArrayBuffer>;
  /** Three indices of wedges for each face. */
  faces: Uint32Array<ArrayBuffer>;
  /** An outward unit normal for each wedge. */
  normals: Float32Array<ArrayBuffer>;
  /** Two numbers for each wedge, from 0 to 1, rightward and downward in the texture. Empty without one. */
  coordinates: Float32Array<ArrayBuffer>;
}

/** A valid triangle mesh. Arrays are flat, and each is a copy that belongs to the caller. */
export class Mesh extends Handle {
  readonly report: Report;
  readonly #real: ArrayType<Reals>;
  #vertices?: Reals;
  #faces?: Uint32Array<ArrayBuffer>;

  /** @internal */
  constructor(address: Address) {
    super("mesh", address);
    [this.report, this.#real] = fetchReport("mesh_report", address);
  }

  /** Takes the caller's own triangles. A defect is refused, and named. Vertices that no face uses are left out. */
  static from(vertices: Triples, faces: Triples, options: CallOptions = {}): Mesh {
    return run(options, (call) => {
      const [[points], corners] = [describe(call, vertices), faceIndices(faces)];
      return new Mesh(call.result("mesh_new", points, call.copy(corners), BigInt(corners.length / 3)));
    });
  }

  /** x, y and z of each vertex. They are copied once, on first use. */
  get vertices(): Reals {
    return (this.#vertices ??= this.array(this.#real, 3, "vertices"));
  }

  /** Three indices of vertices for each face, counter-clockwise seen from outside. They are copied once, on first use. */
  get faces(): Uint32Array<ArrayBuffer> {
    return (this.#faces ??= this.array(Uint32Array, 3, "faces"));
  }

  /** The vertices less `origin`, for a renderer. Floats keep a survey's detail only about a place near it. */
  verticesAbout(origin: Vector): Float32Array<ArrayBuffer> {
    return run({}, (call) => call.array(Float32Array, 3, "mesh_vertices", [this.address], origin));
  }

  /** The input index of each vertex. */
  sources(): Uint32Array<ArrayBuffer> {
    return this.array(Uint32Array, 1, "sources");
  }

  /** What became of each input point, as an index into `FATES`. */
  fates(): Uint8Array<ArrayBuffer> {
    return this.array(Uint8Array, 1, "fates");
  }

  /** Each rim or hole, as its vertices in order. */
  boundaryLoops(): Uint32Array<ArrayBuffer>[] {
    const vertices = this.array(Uint32Array, 1, "loop_vertices");
    let end = 0;
    return Array.from(this.array(Uint32Array, 1, "loop_sizes"), (size) => vertices.subarray(end, (end += size)));
  }

  /** The edges that sharpening has marked: two indices of vertices each. */
  creases(): Uint32Array<ArrayBuffer> {
    return this.array(Uint32Array, 2, "creases");
  }

  /** The square texture: red, green and blue, row by row from the top. Empty without one. */
  pixels(): Uint8Array<ArrayBuffer> {
    return this.array(Uint8Array, 3, "pixels");
  }

  /** An outward unit normal for each vertex. */
  vertexNormals(options?: CallOptions): Float32Array<ArrayBuffer> {
    return this.array(Float32Array, 3, "normals", options);
  }

  /** For each vertex, the mean of the `colors` of the input points that it stands for. */
  vertexColors(colors: Triples, options: CallOptions = {}): Uint8Array<ArrayBuffer> {
    return run(options, (call) => {
      const [given, count] = [colorBytes(colors), this.report.vertices];
      const means = call.allocate(3 * count);
      call.invoke("mesh_colors", this.address, 3, call.copy(given), BigInt(given.length / 3), means, BigInt(count));
      return new Uint8Array(memory(), means, 3 * count).slice();
    });
  }

  /** The connected part that each face is in, numbered by falling number of faces. */
  faceParts(options?: CallOptions): Uint32Array<ArrayBuffer> {
    return this.array(Uint32Array, 1, "face_parts", options);
  }

  wedges(options?: CallOptions): Wedges {
    return {
      vertices: this.array(Uint32Array, 1, "wedge_vertices", options),
      faces: this.array(Uint32Array, 3, "wedge_faces", options),
      normals: this.array(Float32Array, 3, "wedge_normals", options),
      coordinates: this.array(Float32Array, 2, "wedge_coordinates", options),
    };
  }

  /** Tests exactly that the mesh is valid. A defect is thrown as "invalid-mesh", and named. */
  check(options: CallOptions = {}): void {
    run(options, (call) => call.invoke("mesh_check", this.address));
  }

  /** A new mesh with creases rebuilt, caps smoothed, or fewer faces. See `report.deviation`. */
  finish(options: FinishOptions & CallOptions): Mesh {
    return run(options, (call, own) => {
      return new Mesh(call.result("mesh_finish", this.address, new Struct(call, "finish_options").set(own).address));
    });
  }

  /** What `finish` gives, and then a mesh for each of the falling `budgets` of faces. */
  levelsOfDetail(budgets: readonly number[], options: FinishOptions & CallOptions = {}): Mesh[] {
    return run(options, (call, own) => {
      const counts = Uint32Array.from(budgets, (budget) => whole(budget, "a budget", 1, 2 ** 32 - 1));
      const [steps, levels] = [new Struct(call, "finish_options").set(own), call.allocate(4 * (counts.length + 1))];
      call.invoke("mesh_levels", this.address, steps.address, call.copy(counts), counts.length, levels);
      return [...new Uint32Array(memory(), levels, counts.length + 1)].map((level) => new Mesh(level));
    });
  }

  /** A new mesh with a texture of `size` texels a side, which shows the `colors` of `points`, from 0 to 255. */
  textured(size: number, points: Triples, colors: Triples, options: CallOptions = {}): Mesh {
    return run(options, (call) => {
      const [[cloud, count], paint] = [describe(call, points), colorBytes(colors)];
      if (paint.length !== 3 * count) throw new RangeError(`there are ${paint.length / 3} colors for ${count} points`);
      const side = whole(size, "size", 1, 2 ** 32 - 1);
      return new Mesh(call.result("mesh_texture", this.address, side, cloud, call.copy(paint)));
    });
  }

  /** The mesh as a file. Only GLB holds a texture. */
  toBytes(format: MeshFormat, options: WriteOptions & CallOptions = {}): Uint8Array<ArrayBuffer> {
    return run(options, (call, { colors, precision, ...own }) => {
      const struct = new Struct(call, "write_options").set({ ...own, format });
      if (precision) {
        const positionType = typeNumber({ single: Float32Array, double: Float64Array }[precision]);
        if (!positionType) throw new RangeError('precision must be "single" or "double"');
        struct.set({ positionType });
      }
      const paint = colors && colorBytes(colors);
      if (paint) struct.set({ colors: call.copy(paint), colorCount: paint.length / 3 });
      return call.array(Uint8Array, 1, "write_memory", [this.address, struct.address]);
    });
  }
}
