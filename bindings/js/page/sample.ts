// A cloud for those who have none at hand.

/** A fluted vase, open at the top and with a hole in its side, as a table of points and colors. */
export function sampleFile(): File {
  const [count, rows] = [60000, ["x,y,z,red,green,blue"]];
  for (let point = 0; point < count; point++) {
    // The golden angle spreads the points evenly. The first tenth make the foot.
    const [along, angle] = [(point + 0.5) / count, point * Math.PI * (3 - Math.sqrt(5))];
    const [foot, height] = [Math.sqrt(Math.min(10 * along, 1)), Math.max(along - 0.1, 0) / 0.9];
    const flutes = 1 + 0.04 * Math.sin(Math.PI * height) * Math.sin(12 * angle + 9 * height);
    const radius = foot * flutes * (0.5 + 0.2 * Math.sin(6.5 * height));
    const [x, y, z] = [radius * Math.cos(angle), 2 * height, radius * Math.sin(angle)];
    const color = [90 + 130 * height, 160 + 30 * height, 200 - 70 * height].map(Math.round);
    if (Math.hypot(x - 0.2, y - 0.6, z - 0.65) > 0.17) rows.push([x, y, z, ...color].join());
  }
  return new File([rows.join("\n")], "vase.csv");
}
