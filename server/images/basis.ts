/** The package holds the whole Basis Universal module, but exports only its encoder. Only an ES module can find it. */
export const BASIS_URL = new URL("../basis/basis_encoder.js", import.meta.resolve("ktx2-encoder")).href;
