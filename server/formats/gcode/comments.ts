/** What slicers say in comments about the moves that follow. */

/** PrusaSlicer, Cura and ideaMaker; Bambu Studio; Simplify3D 4 and later; Simplify3D 3. */
const FEATURE =
  /^(?:TYPE:|FEATURE:|feature )\s*(.*)|^(skirt|prime pillar|ooze shield|(?:inner|outer) perimeter|solid layer|infill|support)$/i;
const NOT_THE_OBJECT = /^(custom|skirt|brim|(wipe|prime)[- _](tower|pillar)|ooze shield)/i;
const PURGE = /^(V?FLUSH|WIPE_TOWER)_(START|END)\b/i;
const SIZE = /^(?:LINE_|LAYER_)?(WIDTH|HEIGHT):\s*([\d.]+)/i;
const SIMPLIFY3D_SIZE = /^tool H([\d.]+) W([\d.]+)/;
const COLOR_CHANGE = /^COLOR_CHANGE(?:,T(\d+))?,(#[\da-f]{6})/i;
const MAX_BEAD_SIZE = 100;

export class Comments {
  namesFeatures = false;
  /** Millimetres, or 0 where the file does not say. */
  width = 0;
  height = 0;
  /** Announced for the next `M600`. */
  colorChange?: { tool?: number; color: string };
  private isObjectFeature = true;
  private readonly purges = new Set<string>();

  get isObject(): boolean {
    return this.isObjectFeature && this.purges.size === 0;
  }

  read(comment: string): void {
    const size = SIZE.exec(comment);
    if (size) {
      this[size[1].toUpperCase() === "WIDTH" ? "width" : "height"] = beadSize(size[2]);
      return;
    }
    // Simplify3D 3's bare words could be anyone's remark, so they count only in lower case.
    const feature = FEATURE.exec(comment);
    if (feature && (feature[1] !== undefined || comment === comment.toLowerCase())) {
      this.namesFeatures = true;
      this.isObjectFeature = !NOT_THE_OBJECT.test(feature[1] ?? feature[2]);
    }
    const purge = PURGE.exec(comment.toUpperCase());
    if (purge) this.purges[purge[2] === "START" ? "add" : "delete"](purge[1]);
    const tool = SIMPLIFY3D_SIZE.exec(comment);
    if (tool) [this.height, this.width] = [beadSize(tool[1]), beadSize(tool[2])];
    const change = COLOR_CHANGE.exec(comment);
    if (change) this.colorChange = { tool: change[1] ? Number(change[1]) : undefined, color: change[2] };
  }
}

function beadSize(text: string): number {
  const size = Number(text);
  return size >= 0.001 && size <= MAX_BEAD_SIZE ? size : 0;
}
