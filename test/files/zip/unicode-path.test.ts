import { crc32 } from "node:zlib";
import { expect, it } from "vitest";
import { openZip } from "../../../server/files/zip/index.js";
import { pack } from "./pack.js";

/** APPNOTE 4.6.9: a version, the CRC of the name in the header, and the name in UTF-8. */
function nameWith(version, checked, length = Infinity) {
  const data = Buffer.concat([Buffer.of(version, 0, 0, 0, 0), Buffer.from("größe.stl")]);
  data.writeUInt32LE(crc32(checked), 1);
  const kept = data.subarray(0, length);
  const extraField = Buffer.concat([Buffer.of(0x75, 0x70, kept.length, 0), kept]);
  return openZip(pack({ "plain.stl": "" }, { extraField })).entries[0].name;
}

it("takes a Unicode path only if it is of version 1 and was made for the entry's name", () => {
  expect(nameWith(1, "plain.stl")).toBe("größe.stl");
  expect(nameWith(1, "before.stl")).toBe("plain.stl");
  expect(nameWith(2, "plain.stl")).toBe("plain.stl");
  for (let length = 0; length <= 5; length++) expect(nameWith(1, "plain.stl", length)).toBe("plain.stl");
});
