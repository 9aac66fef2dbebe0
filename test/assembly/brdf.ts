/** The equations of glTF 2.0's Appendix B, in double precision. */

export const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
export const unit = (a) => a.map((x) => x / Math.hypot(...a));
export const mix = (a, b, t) => a + (b - a) * t;
export const halfway = (L, V) => unit(L.map((x, i) => x + V[i]));
export const schlick = (f0, cosine) => mix(f0, 1, (1 - cosine) ** 5);

/** D · V. */
export function specularBrdf(roughness, N, L, V) {
  const a2 = roughness ** 4;
  const D = a2 / (Math.PI * (dot(N, halfway(L, V)) ** 2 * (a2 - 1) + 1) ** 2);
  const lambda = (a, b) => dot(N, a) * Math.sqrt(a2 + (1 - a2) * dot(N, b) ** 2);
  return (D * 0.5) / (lambda(L, V) + lambda(V, L));
}

/** The whole BRDF for one channel, times N·L. */
export function appendixB(color, metallic, roughness, N, L, V) {
  const specular = specularBrdf(roughness, N, L, V);
  const fresnel = (f0) => schlick(f0, dot(V, halfway(L, V)));
  return dot(N, L) * mix(mix(color / Math.PI, specular, fresnel(0.04)), specular * fresnel(color), metallic);
}
