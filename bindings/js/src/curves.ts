// The outlines of a plane section.

import { describe, type Triples, type Vector } from "./arrays.js";
import { type CallOptions, run } from "./call.js";
import { Handle } from "./handle.js";
import { Struct } from "./structs.js";

/** Lengths are in the unit of the points. */
export interface CurveOptions {
  /** The thickness of a slice to cut from the cloud. With none, all points must lie near some plane. */
  thickness?: number;
  /** Any point of the plane in the middle of that slice. The default is the origin. */
  through?: Vector;
  /** That plane's normal. The default is [0, 0, 1]. */
  normal?: Vector;
  /** Fuse the points that are closer than this, in place of those that noise has scattered. */
  thin?: number;
  /** The longest edge that a line may have. Shorter gaps are closed. */
  maxEdge?: number;
  /** Drop the lines that have fewer edges than this. */
  minPart?: number;
  /** Give the paper's crust, with nothing fused or mended. */
  asPublished?: boolean;
}

export interface Line {
  /** x, y and z of each vertex, in order. */
  vertices: Float64Array<ArrayBuffer>;
  /** For each, the input point that it came from, or for a fused one the nearest. */
  sources: Uint32Array<ArrayBuffer>;
  /** Whether an edge leads from the last vertex back to the first. The line then runs counter-clockwise. */
  closed: boolean;
}

/** Open and closed lines in one plane. No two edges cross. */
export class Curves extends Handle {
  lines(): Line[] {
    const [vertices, sources] = [this.array(Float64Array, 3, "vertices"), this.array(Uint32Array, 1, "sources")];
    const [pairs, lines] = [this.array(Uint32Array, 2, "lines"), [] as Line[]];
    for (let at = 0, start = 0; at < pairs.length; at += 2) {
      const end = start + (pairs[at] as number);
      const closed = Boolean(pairs[at + 1]);
      lines.push({ vertices: vertices.subarray(3 * start, 3 * end), sources: sources.subarray(start, end), closed });
      start = end;
    }
    return lines;
  }

  /** Three unit vectors: the drawing's right and up, and the plane's normal. */
  axes(): Float64Array<ArrayBuffer> {
    return this.array(Float64Array, 3, "axes");
  }

  /** The lines as a file. */
  toBytes(format: "obj" | "svg" | "dxf", options: CallOptions = {}): Uint8Array<ArrayBuffer> {
    return run(options, (call) => call.array(Uint8Array, 1, "curves_write_memory", [this.address, call.text(format)]));
  }
}

/** Traces the outlines of points in a plane, or of a slice through a cloud. */
export function traceCurves(points: Triples, options: CurveOptions & CallOptions = {}): Curves {
  return run(options, (call, own) => {
    if ((own.through ?? own.normal) && !own.thickness) throw new TypeError("through and normal need a thickness");
    const struct = new Struct(call, "curve_options").set(own);
    return new Curves("curves", call.result("trace_curves", describe(call, points)[0], struct.address));
  });
}
