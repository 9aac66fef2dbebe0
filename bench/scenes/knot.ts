export interface Mesh {
  positions: Float32Array<ArrayBuffer>;
  normals: Float32Array<ArrayBuffer>;
  indices: Uint32Array<ArrayBuffer>;
  uvs?: Float32Array<ArrayBuffer>;
}

type Vec = number[];

const TUBE_RADIUS = 0.17;

const unit = (a: Vec): Vec => a.map((value) => value / Math.hypot(...a));

const cross = (a: Vec, b: Vec): Vec => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

function spine(t: number): Vec {
  const radius = 0.27 * (2 + Math.cos(3 * t));
  return [radius * Math.cos(2 * t), radius * Math.sin(2 * t), 0.27 * Math.sin(3 * t)];
}

/** A point of the knot's centre line, and two unit vectors perpendicular to it there. */
function frame(t: number): { centre: Vec; normal: Vec; binormal: Vec } {
  const centre = spine(t);
  const tangent = unit(spine(t + 1e-4).map((value, k) => value - centre[k]));
  const binormal = unit(cross(tangent, centre));
  return { centre, normal: cross(binormal, tangent), binormal };
}

/** A (2, 3) torus knot of about this many triangles, with analytic normals. */
export function knot(triangles: number): Mesh {
  const sides = Math.max(4, Math.round(Math.sqrt(triangles / 16)));
  const rings = Math.round(triangles / 2 / sides);
  const positions = new Float32Array(rings * sides * 3);
  const normals = new Float32Array(rings * sides * 3);
  const indices = new Uint32Array(rings * sides * 6);
  const vertex = (ring: number, side: number): number => (ring % rings) * sides + (side % sides);

  for (let i = 0; i < rings; i++) {
    const { centre, normal, binormal } = frame((i / rings) * 2 * Math.PI);
    for (let j = 0; j < sides; j++) {
      const angle = (j / sides) * 2 * Math.PI;
      const [a, b, c, d] = [vertex(i, j), vertex(i, j + 1), vertex(i + 1, j), vertex(i + 1, j + 1)];
      for (let k = 0; k < 3; k++) {
        normals[a * 3 + k] = Math.cos(angle) * normal[k] + Math.sin(angle) * binormal[k];
        positions[a * 3 + k] = centre[k] + TUBE_RADIUS * normals[a * 3 + k];
      }
      indices.set([a, b, c, b, d, c], a * 6);
    }
  }
  return { positions, normals, indices };
}
