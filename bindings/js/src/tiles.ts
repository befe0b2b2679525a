// The default method a box at a time. Layouts, jobs, summaries and saved tiles are bytes, so workers can share a cloud.

import { type ArrayType, type Channels, describe, type Triples, wholes } from "./arrays.js";
import { type Call, type CallOptions, run } from "./call.js";
import { whole } from "./fields.js";
import { Handle } from "./handle.js";
import { nameOf, type Step, STEPS } from "./names.js";
import { type Options, pack } from "./options.js";
import { fetchReport, type Report } from "./report.js";
import { type Argument, raw } from "./wasm.js";

function span(call: Call, bytes: Uint8Array): Argument[] {
  return [call.copy(bytes), BigInt(bytes.byteLength)];
}

function index(value: number, name: string): number {
  return whole(value, name, 0, 2 ** 32 - 1);
}

/** The coordinator of a run in tiles. It sees no points but a sample. */
export class Join extends Handle {
  /**
   * `sample` has a few hundred of the cloud's points for each of the `tiles`, drawn at random, in the cloud's precision.
   * `watertight`, `thin` and the other methods cannot be tiled.
   */
  static plan(sample: Triples, tiles: number, options: Options & CallOptions = {}): Join {
    return run(options, (call, own) => {
      const [points] = describe(call, sample);
      return new Join("join", call.result("join_new", points, index(tiles, "tiles"), pack(call, own)));
    });
  }

  /** How space is cut into tiles, for `locate`. */
  layout(): Uint8Array<ArrayBuffer> {
    return this.array(Uint8Array, 1, "layout");
  }

  /** The tiles that have a job to do in this round. In the last, every step is "finish", which needs no answer. */
  pending(): Map<number, Step> {
    const [pairs, steps] = [this.array(Uint32Array, 2, "pending"), new Map<number, Step>()];
    for (let at = 0; at < pairs.length; at += 2) steps.set(pairs[at] as number, nameOf(STEPS, pairs[at + 1] as number));
    return steps;
  }

  /** The job of a pending tile. */
  job(tile: number): Uint8Array<ArrayBuffer> {
    return run({}, (call) => call.array(Uint8Array, 1, "join_job", [this.address, index(tile, "tile")]));
  }

  /** The other tiles whose points may be in the halo of `tile`. */
  neighbors(tile: number): Uint32Array<ArrayBuffer> {
    return run({}, (call) => call.array(Uint32Array, 1, "join_neighbors", [this.address, index(tile, "tile")]));
  }

  /** Takes the summary of a pending tile. The last one of a round starts the next. */
  accept(summary: Uint8Array, options: CallOptions = {}): void {
    run(options, (call) => call.invoke("join_accept", this.address, ...span(call, summary)));
  }

  /** What became of the points, and the mesh's topology, once the last round has begun. */
  get report(): Report {
    return fetchReport("join_report", this.address)[0];
  }
}

/**
 * The faces that one tile owns, and the vertices that it owns or that they use. The whole mesh has each piece's
 * `owned` first vertices in the order of the tiles, and faces with their corners replaced by `numbers`.
 */
export interface Piece {
  vertices: Float64Array<ArrayBuffer>;
  owned: number;
  faces: Uint32Array<ArrayBuffer>;
  /** An outward unit normal for each vertex, from its faces in all pieces. */
  normals: Float32Array<ArrayBuffer>;
  /** The id of the point that each vertex came from. */
  ids: Float64Array<ArrayBuffer>;
  /** Each vertex's index in the whole mesh. */
  numbers: Float64Array<ArrayBuffer>;
  /** For each fused point, the id of the one that stands for it, and its own. */
  fused: Float64Array<ArrayBuffer>;
}

/** The result of a tile's latest job. It never changes, so a job that was lost can be run again. */
export class Tile extends Handle {
  /** Carries out a job of "mesh", on at least the points that it `wants`. Their `ids` name them alike in all tiles. */
  static mesh(job: Uint8Array, points: Triples, ids: ArrayLike<number>, options: Channels & CallOptions = {}): Tile {
    return run(options, (call, channels) => {
      const [cloud, count] = describe(call, points, channels);
      if (ids.length !== count) throw new RangeError(`there are ${ids.length} ids for ${count} points`);
      const names = BigUint64Array.from(wholes(ids, "ids", Number.MAX_SAFE_INTEGER), BigInt);
      return new Tile("tile", call.result("tile_mesh", ...span(call, job), cloud, call.copy(names)));
    });
  }

  /** Undoes `toBytes`. */
  static fromBytes(saved: Uint8Array, options: CallOptions = {}): Tile {
    return run(options, (call) => new Tile("tile", call.result("tile_load", ...span(call, saved))));
  }

  /** The tile, to store between rounds or to send to another worker. */
  toBytes(options?: CallOptions): Uint8Array<ArrayBuffer> {
    return this.array(Uint8Array, 1, "save", options);
  }

  /** What `Join.accept` needs to know. */
  summary(): Uint8Array<ArrayBuffer> {
    return this.array(Uint8Array, 1, "summary");
  }

  /** Carries out a job of "revise", and gives the tile's next state. */
  revise(job: Uint8Array, options: CallOptions = {}): Tile {
    return run(options, (call) => new Tile("tile", call.result("tile_revise", this.address, ...span(call, job))));
  }

  /** Carries out a job of "finish". */
  finish(job: Uint8Array, options: CallOptions = {}): Piece {
    return run(options, (call) => {
      const piece = call.result("tile_finish", this.address, ...span(call, job));
      const array = <Items>(type: ArrayType<Items>, width: number, name: string) =>
        call.array(type, width, `piece_${name}`, [piece]);
      const numbers = (width: number, name: string) => Float64Array.from(array(BigUint64Array, width, name), Number);
      try {
        return {
          vertices: array(Float64Array, 3, "vertices"),
          owned: call.result("piece_owned_vertices", piece),
          faces: array(Uint32Array, 3, "faces"),
          normals: array(Float32Array, 3, "normals"),
          ids: numbers(1, "ids"),
          numbers: numbers(1, "numbers"),
          fused: numbers(2, "fused"),
        };
      } finally {
        raw("piece_free", piece);
      }
    });
  }
}

/** The tile that owns each point, by a `Join.layout`. Points that are not finite go to tile 0. */
export function locate(layout: Uint8Array, points: Triples, options: CallOptions = {}): Uint32Array<ArrayBuffer> {
  return run(options, (call) =>
    call.array(Uint32Array, 1, "layout_locate", [...span(call, layout), describe(call, points)[0]]),
  );
}

/** 1 for each point that is the tile's own or in the job's halo, and 0 for the others. */
export function wants(job: Uint8Array, points: Triples, options: CallOptions = {}): Uint8Array<ArrayBuffer> {
  return run(options, (call) =>
    call.array(Uint8Array, 1, "job_wants", [...span(call, job), describe(call, points)[0]]),
  );
}
