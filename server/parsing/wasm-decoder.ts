const MAX_KEPT_BYTES = 256 * 1024 * 1024;

/** An Emscripten module, loaded on first use, and again once it has failed or grown, since its memory never shrinks. */
export class WasmDecoder<Module extends { HEAP8: Int8Array }> {
  private loading?: Promise<Module>;

  constructor(private readonly create: () => Promise<Module>) {}

  async use<Result>(work: (module: Module) => Result): Promise<Result> {
    this.loading ??= this.create();
    try {
      const module = await this.loading;
      const result = work(module);
      if (module.HEAP8.length > MAX_KEPT_BYTES) this.loading = undefined;
      return result;
    } catch (error) {
      this.loading = undefined;
      throw error;
    }
  }
}
