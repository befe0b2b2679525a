// The module makes the triangles of the native command, which the variable ISOPEEL names.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { before, test } from "node:test";

import { load, METHODS, read, reconstruct } from "isopeel";

import { cube, noisy, sphere, table, torus } from "./clouds.js";

const onWarning = () => {};
before(() => load());

function assertSame(points, flags, options, finishing) {
  const file = table(points);
  const command = ["-", "-o", "-", "--output-format", "ply", "--quiet", ...flags.split(" ")];
  const native = execFileSync(process.env.ISOPEEL, command, { input: file, maxBuffer: 2 ** 28, stdio: "pipe" });
  const mesh = reconstruct(read(file).points, { ...options, onWarning });
  assert.ok(native.equals((finishing ? mesh.finish({ ...finishing, onWarning }) : mesh).toBytes("ply")), flags);
}

const CLOUDS = {
  even: torus(30, 0.5),
  "full of ties": torus(30, 0),
  uneven: torus(30, 3),
  noisy: noisy(torus(50, 0.5), 0.05),
};
for (const [name, points] of Object.entries(CLOUDS)) {
  test(`each method, on a torus that is ${name}`, () => {
    for (const method of METHODS) assertSame(points, `--method ${method}`, { method });
  });
}

test("a raw scan from one side, closed and smoothed", () => {
  const scan = noisy(sphere(60000).subarray(0, 3 * 40000), 0.04);
  const options = { viewpoint: [0, 0, 9], watertight: true };
  assertSame(scan, "--viewpoint 0,0,9 --watertight --smooth-caps", options, { smoothCaps: true });
});

test("a cube, sharpened and simplified", () => {
  assertSame(noisy(cube(20000), 0.002), "--sharpen --max-faces 500", {}, { sharpen: true, maxFaces: 500 });
});
