// The options of each stage. Lengths are in the unit of the points, and angles in radians. None is needed.

import type { Vector } from "./arrays.js";
import type { Method, Side } from "./names.js";
import { Struct } from "./structs.js";
import type { Address, Scratch } from "./wasm.js";

export interface BuildOptions {
  /** Drop points until no two are closer than this. */
  thin?: number;
  /** Where the scanner stood: the sensor of every point that has none of its own. */
  viewpoint?: Vector;
}

export interface FilterOptions {
  /** The default is "auto". */
  method?: Method;
  /** auto: never move a point, even where the cloud is noisy. */
  keepPoints?: boolean;
  /** auto: the farthest that a point may move. */
  maxMove?: number;
  /** peel: the radius of the balls. */
  alpha?: number;
  /** Methods with cocones, and crust: the angle of the cocone or of the normal filter. */
  theta?: number;
  /** Methods with cocones: how many times as high as wide an interior cell is. 0 detects no boundary. */
  rho?: number;
  /** crust: trim at every sharp edge, as published. */
  trimAll?: boolean;
  /** Methods with big balls: a big ball's least radius, in neighbor distances. */
  bigBallRatio?: number;
  /** Methods with big balls: the neighbor whose distance that is. */
  bigBallNeighbor?: number;
  /** Methods with big balls: two balls intersect deeply when they meet at less than this angle. */
  deepAngle?: number;
  /** Take the paper's steps and parameters, and mend nothing. Extraction may then fail with "not-manifold". */
  asPublished?: boolean;
  /** restricted-delaunay and skin: whose big balls make the surface. The default is "inner". */
  side?: Side;
  /** skin: 1 gives the boundary of the balls' union, and less a smoother surface. */
  shrink?: number;
}

export interface ExtractOptions {
  /** Close the mesh into a solid. See `Report.capFaces`. */
  watertight?: boolean;
  /** The longest edge that a face may have. */
  maxEdge?: number;
  /** Fill the holes that are up to this wide, and no wider ones. */
  maxHole?: number;
  /** Drop the parts that have fewer faces than this. */
  minPart?: number;
  /** Where the scanner stood. The mesh faces it. */
  viewpoint?: Vector;
  /** Wind faces clockwise seen from outside. */
  reverseWinding?: boolean;
}

/** Those of every stage. */
export interface Options extends BuildOptions, FilterOptions, ExtractOptions {}

/** @internal An isopeel_options. */
export function pack(scratch: Scratch, options: Options): Address {
  return new Struct(scratch, "options").set({ ...options, hasViewpoint: Boolean(options.viewpoint) }).address;
}
