// Seeded clouds, as flat arrays.

export function random(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32 - 0.5;
}

/** A closed mesh of these has 2 * count - 4 faces. */
export function sphere(count, Type = Float64Array) {
  const points = Array.from({ length: count }, (_, at) => {
    const [z, angle] = [1 - (2 * at + 1) / count, at * Math.PI * (3 - Math.sqrt(5))];
    return [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z];
  });
  return new Type(points.flat());
}

/** With no `shake` it is full of ties. */
export function torus(around, shake) {
  const jitter = random(1);
  const points = Array.from({ length: 3 * around * around }, (_, at) => {
    const u = (2 * Math.PI * (Math.floor(at / around) + shake * jitter())) / (3 * around);
    const v = (2 * Math.PI * ((at % around) + shake * jitter())) / around;
    return [(1 + 0.35 * Math.cos(v)) * Math.cos(u), (1 + 0.35 * Math.cos(v)) * Math.sin(u), 0.35 * Math.sin(v)];
  });
  return new Float64Array(points.flat());
}

export function cube(count) {
  const jitter = random(2);
  const points = Array.from({ length: count }, (_, at) => [jitter(), jitter(), jitter()].with(at % 3, (at % 2) - 0.5));
  return new Float64Array(points.flat());
}

export function noisy(points, noise) {
  const jitter = random(3);
  return points.map((number) => number + noise * jitter());
}

export function rows(numbers, width = 3) {
  return Array.from({ length: numbers.length / width }, (_, at) => [...numbers.subarray(width * at, width * (at + 1))]);
}

export function table(points) {
  return Buffer.from(
    rows(points)
      .map((row) => `${row.join(" ")}\n`)
      .join(""),
  );
}
