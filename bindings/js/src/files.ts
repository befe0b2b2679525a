// Reading point files.

import { type Reals, realType } from "./arrays.js";
import { type CallOptions, run } from "./call.js";
import { Struct } from "./structs.js";
import { raw } from "./wasm.js";

/** The points of a file, in its order. Each array has three numbers for each point. */
export interface Cloud {
  points: Reals;
  colors?: Uint8Array<ArrayBuffer>;
  /** Those in files often point either way, so pass them on only if they are known to point outward. */
  normals?: Float32Array<ArrayBuffer>;
  /** Where each point was measured from, or NaN where that is unknown. */
  sensors?: Reals;
  /** The file's coordinate system, such as "EPSG:32633". */
  crs?: string;
}

// prettier-ignore
export type PointFormat =
  | "ply" | "text" | "pcd" | "las" | "laz" | "e57" | "ptx" | "grid" | "kitti" | "npy" | "colmap" | "obj" | "off" | "stl";

/** None of these is needed for a file that is not ambiguous. */
export interface ReadOptions {
  /** The file's name, for messages and for a format that its content leaves open. */
  name?: string;
  format?: PointFormat;
  /** Text tables: what the columns hold, such as "_,x,y,z,r,g,b,nx,ny,nz" with _ for one to ignore. */
  columns?: string;
  /** Text tables. */
  decimalMark?: "." | ",";
  /** Text tables: lines to ignore at the top. */
  skipLines?: number;
  skipColors?: boolean;
  skipNormals?: boolean;
  skipSensors?: boolean;
  /** LAS: the classes to read, such as [2, 6]. The default is all but the noise, 7 and 18. */
  classes?: readonly number[] | "all";
}

/** Reads a whole file from its bytes. */
export function read(file: ArrayBuffer | ArrayBufferView, options: ReadOptions & CallOptions = {}): Cloud {
  if (typeof (file as Partial<ArrayBuffer> | null)?.byteLength !== "number") {
    throw new TypeError("read takes a file's bytes, as an ArrayBuffer or a typed array");
  }
  return run(options, (call, { classes, ...own }) => {
    const struct = new Struct(call, "read_options").set({ ...own, classes: classes?.toString() });
    const bytes = call.copy(ArrayBuffer.isView(file) ? file : new Uint8Array(file));
    const cloud = call.result("read_memory", bytes, BigInt(file.byteLength), struct.address);
    try {
      call.release();
      const points = new Struct(call, "points", 0, 0, 0n);
      call.invoke("cloud_points", cloud, 0, points.address);
      const { positionType, sensorType } = points.get();
      const some = <Items extends { length: number }>(items: Items) => (items.length ? items : undefined);
      return {
        points: call.array(realType(positionType), 3, "cloud_positions", [cloud]),
        colors: some(call.array(Uint8Array, 3, "cloud_colors", [cloud])),
        normals: some(call.array(Float32Array, 3, "cloud_normals", [cloud])),
        sensors: some(call.array(realType(sensorType), 3, "cloud_sensors", [cloud])),
        crs: some(new TextDecoder().decode(call.array(Uint8Array, 1, "cloud_crs", [cloud]))),
      };
    } finally {
      raw("cloud_free", cloud);
    }
  });
}
