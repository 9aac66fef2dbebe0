import { unescaped } from "../../files/side-files.js";
import type { XmlElement } from "../../parsing/xml/tree.js";
import type { Image } from "../../scene/model.js";
import type { TextureFinder } from "../texture-finder.js";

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

export function readImage(image: XmlElement, finder: TextureFinder): Image | undefined {
  const name = image.attribute("name") ?? image.attribute("id") ?? "";
  const hex = image.child("data") ?? image.child("init_from")?.child("hex");
  if (hex) return finder.embedded(image, name, () => Buffer.from(hex.text().replace(/\s+/g, ""), "hex"));
  const address = addressOf(image);
  if (BASE64_URI.test(address)) {
    return finder.embedded(image, name, () => Buffer.from(address.replace(BASE64_URI, ""), "base64"));
  }
  return finder.find(address ? fileReadings(image) : [name]);
}
