// The four stages, and the call that runs them all.

import { type Channels, describe, type Triples } from "./arrays.js";
import { type CallOptions, run } from "./call.js";
import { Handle } from "./handle.js";
import { Mesh } from "./mesh.js";
import { type Method, METHODS, nameOf } from "./names.js";
import { type BuildOptions, type ExtractOptions, type FilterOptions, type Options, pack } from "./options.js";
import { fetchReport, type Report } from "./report.js";
import { type Address, raw, type Scratch } from "./wasm.js";

/** Meshes points: build, filter, peel and extract in one call. */
export function reconstruct(points: Triples, options: Options & Channels & CallOptions = {}): Mesh {
  return run(options, (call, own) => new Mesh(call.result("reconstruct", ...input(call, points, own))));
}

/** Stage 1: skips the points that are not finite, merges those that repeat, and sorts the rest. */
export function build(points: Triples, options: BuildOptions & Channels & CallOptions = {}): Geometry {
  return run(options, (call, own) => new Geometry("geometry", call.result("build", ...input(call, points, own))));
}

function input(scratch: Scratch, points: Triples, { normals, sensors, ...options }: Options & Channels): Address[] {
  return [describe(scratch, points, { normals, sensors })[0], pack(scratch, options)];
}

/** What the Voronoi diagram tells of each input point. One that was skipped, merged or thinned has NaN. */
export interface Analysis {
  /** Unit normals, outward where the surface has an inside. */
  normals: Float64Array<ArrayBuffer>;
  /** The farthest vertex of each Voronoi cell, or NaN where the cell is unbounded. */
  positivePoles: Float64Array<ArrayBuffer>;
  /** The farthest vertex on the other side, or NaN where there is none. */
  negativePoles: Float64Array<ArrayBuffer>;
  /** The distance to the nearest pole. */
  featureSizes: Float64Array<ArrayBuffer>;
  /** 1 on a rim or in an undersampled spot: the places to scan again. */
  boundary: Uint8Array<ArrayBuffer>;
  /** The balls of the inner poles: x, y, z and radius. */
  medialAxis: Float64Array<ArrayBuffer>;
}

/** Cleaned and sorted points. One geometry serves any number of filters. */
export class Geometry extends Handle {
  /** What became of the points, and the number of tetrahedra if they have been built. */
  get report(): Report {
    return fetchReport("geometry_report", this.address)[0];
  }

  /** Stage 2: chooses the candidate triangles and tetrahedra of a method. */
  filter(options: FilterOptions & CallOptions = {}): Complex {
    return run(options, (call, own) => new Complex("complex", call.result("filter", this.address, pack(call, own))));
  }

  /** Builds the Delaunay triangulation now. A filter that needs it builds it by itself. */
  triangulate(options: CallOptions = {}): void {
    run(options, (call) => call.invoke("geometry_triangulate", this.address));
  }

  /** Estimates normals, poles, feature sizes and boundaries. This builds the Delaunay triangulation. */
  analyze(options: Pick<FilterOptions, "theta" | "rho"> & CallOptions = {}): Analysis {
    return run(options, (call, own) => {
      const analysis = call.result("analyze", this.address, pack(call, own));
      const reals = (width: number, name: string) => call.array(Float64Array, width, `analysis_${name}`, [analysis]);
      try {
        return {
          normals: reals(3, "normals"),
          positivePoles: reals(3, "positive_poles"),
          negativePoles: reals(3, "negative_poles"),
          featureSizes: reals(1, "feature_sizes"),
          boundary: call.array(Uint8Array, 1, "analysis_boundary", [analysis]),
          medialAxis: reals(4, "medial_axis"),
        };
      } finally {
        raw("analysis_free", analysis);
      }
    });
  }
}

/** The candidate triangles and tetrahedra of one method, by the indices of the input's points. */
export class Complex extends Handle {
  /** The method that made this complex. */
  get method(): Method {
    return run({}, (call) => nameOf(METHODS, call.result("complex_method", this.address)));
  }

  /** Stage 3: removes slivers and flaps in place. */
  peel(options: CallOptions = {}): this {
    run(options, (call) => call.invoke("peel", this.address));
    return this;
  }

  /** Stage 4: makes a valid, oriented mesh, whether or not the complex was peeled. */
  extract(options: ExtractOptions & CallOptions = {}): Mesh {
    return run(options, (call, own) => new Mesh(call.result("extract", this.address, pack(call, own))));
  }

  /** The triangles as they stand: three indices each, in no particular winding. */
  triangles(options?: CallOptions): Uint32Array<ArrayBuffer> {
    return this.array(Uint32Array, 3, "triangles", options);
  }

  /** The tetrahedra as they stand: four indices each. */
  tetrahedra(options?: CallOptions): Uint32Array<ArrayBuffer> {
    return this.array(Uint32Array, 4, "tetrahedra", options);
  }

  /** The big balls inside the solid: x, y, z and radius. Only the methods with big balls have any. */
  innerBalls(): Float64Array<ArrayBuffer> {
    return this.array(Float64Array, 4, "inner_balls");
  }

  /** The finite big balls outside the solid, in the same form. */
  outerBalls(): Float64Array<ArrayBuffer> {
    return this.array(Float64Array, 4, "outer_balls");
  }
}
