import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { before, test } from "node:test";

import { load, read, reconstruct } from "isopeel";

import { random, rows, sphere } from "./clouds.js";

const TESTS = new URL("../../../tests/", import.meta.url);
const samples = readdirSync(new URL("samples", TESTS), { recursive: true })
  .filter((name) => /[/\\]/.test(name))
  .map((name) => [name, readFileSync(new URL(`samples/${name}`, TESTS))]);
const onWarning = () => {};
before(() => load());

test("every format is read", () => {
  assert.ok(samples.length > 30);
  for (const [name, bytes] of samples) assert.ok(read(bytes, { name, onWarning }).points.some(Number.isFinite), name);
});

test("a damaged file is read or refused, and harms no mesh", () => {
  const [mesh, jitter] = [reconstruct(sphere(500)), random(4)];
  const below = (bound) => Math.floor((jitter() + 0.5) * bound);
  for (const [name, bytes] of samples) {
    for (let run = 0; run < 400; run++) {
      const damaged = Buffer.from(bytes);
      const at = below(bytes.length);
      damaged.fill(run % 2 ? 255 : below(256), at, Math.min(at + 1 + below(8), bytes.length));
      try {
        read(damaged, { name, onWarning });
      } catch (error) {
        assert.ok(["format", "limit-exceeded"].includes(error.status), `${name} at ${at}: ${error.stack}`);
      }
    }
  }
  mesh.check();
});

test("a decoder's panic is a refusal, however often it comes", () => {
  const damaged = readFileSync(new URL("samples/las/format8.laz", TESTS)).fill(255, 849, 853);
  // Their frames would fill the module's stack, if they stayed on it.
  for (let run = 0; run < 400; run++) {
    assert.throws(
      () => read(damaged),
      ({ status, cause }) => status === "format" && /\.rs:\d+/.test(cause.message),
    );
  }
  assert.equal(reconstruct(sphere(500)).report.faces, 996);
});

test("a survey tells its system and its classes", () => {
  assert.equal(read(readFileSync(new URL("files/data/utm33.laz", TESTS))).crs, "EPSG:32633");
  const noisy = readFileSync(new URL("files/data/noise_classes.laz", TESTS));
  const count = (classes) => read(noisy, { classes, onWarning }).points.filter(Number.isFinite).length;
  assert.ok(count([7, 18]) > 0);
  assert.equal(count(undefined) + count([7, 18]), count("all"));
});

test("a table's options are heeded, and its name is in a refusal", () => {
  const file = new TextEncoder().encode("9 9\n7;1,5;2;3\n");
  const cloud = read(file.buffer, { skipLines: 1, columns: "_,x,y,z", decimalMark: "," });
  assert.deepEqual([[...cloud.points], cloud.colors, cloud.sensors], [[1.5, 2, 3], undefined, undefined]);
  assert.throws(() => read(new Uint8Array(), { name: "Süd.ply" }), { status: "format", message: /Süd\.ply.*empty/ });
});

test("a mesh's file reads back", () => {
  const points = sphere(500);
  const [mesh, colors] = [reconstruct(points), rows(points).map((_, at) => [at % 256, 1, 2])];
  const file = mesh.toBytes("ply", { colors, withNormals: true, crs: "EPSG:4978", precision: "single" });
  assert.ok(Buffer.from(file).includes("EPSG:4978"));
  assert.deepEqual(read(file), {
    points: new Float32Array(mesh.vertices),
    colors: mesh.vertexColors(colors),
    normals: mesh.vertexNormals(),
    sensors: undefined,
    crs: undefined,
  });
});
