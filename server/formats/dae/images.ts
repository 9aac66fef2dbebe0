import { isImageName, unescaped } from "../../files/side-files.js";
import { cached } from "../../parsing/cached.js";
import type { XmlElement } from "../../parsing/xml/tree.js";
import { quote } from "../../scene/errors.js";
import type { Image } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import { TextureFinder } from "../texture-finder.js";
import type { Document } from "./document.js";

const BASE64_URI = /^data:[^,]{0,200};base64,/i;

/** COLLADA 1.4 writes the address as the text of `init_from`, and 1.5 in a `ref` inside it. */
function addressOf(image: XmlElement): string {
  const from = image.child("init_from");
  return (from?.child("ref") ?? from)?.text() ?? "";
}

/** The names that an image's file may have. None if the image is embedded. */
export function fileReadings(image: XmlElement): string[] {
  const address = addressOf(image);
  return address === "" || BASE64_URI.test(address) ? [] : [...new Set([address, unescaped(address)])];
}

export class Images {
  private readonly known = new Map<XmlElement, Image | undefined>();
  private readonly finder: TextureFinder;

  constructor(
    private readonly document: Document,
    private readonly context: ReadContext,
  ) {
    this.finder = new TextureFinder(context, document.warnings);
  }

  read(image: XmlElement): Image | undefined {
    return cached(this.known, image, () => {
      const { finder } = this;
      const name = image.attribute("name") ?? image.attribute("id") ?? "";
      const hex = image.child("data") ?? image.child("init_from")?.child("hex");
      if (hex) return finder.embedded(image, name, () => Buffer.from(hex.text().replace(/\s+/g, ""), "hex"));
      const address = addressOf(image);
      if (BASE64_URI.test(address)) {
        return finder.embedded(image, name, () => Buffer.from(address.replace(BASE64_URI, ""), "base64"));
      }
      const readings = address ? fileReadings(image) : [name];
      return finder.find(this.standIn(readings) ?? readings, image.file);
    });
  }

  /** Where an effect names no `image` element, the name may be a file's. */
  named(name: string, from: XmlElement): Image | undefined {
    return this.finder.find([name], from.file);
  }

  /** A model with one image, sent with one image of another name and nothing else, has had its texture renamed. */
  private standIn(readings: string[]): string[] | undefined {
    const { context, document } = this;
    const others = context.fileNames.length === 2 ? context.fileNames.filter(isImageName) : [];
    if (others.length !== 1 || document.all("image").length !== 1) return undefined;
    if (readings.some((reading) => context.sideFile(reading))) return undefined;
    const wanted = quote(readings[readings.length - 1]);
    document.warnings.push(`The texture ${wanted} is missing, so ${quote(others[0])}, the only image sent, is used.`);
    return others;
  }
}
