// Writes the files here with OpenImageIO's oiiotool, and so with OpenEXR's own library: `npx tsx make.ts`.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { GAIN, HEIGHT, pattern, WIDTH } from "./pattern.js";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
const oiiotool = (words) => execFileSync("oiiotool", ["--nosoftwareattrib", ...words.split(" ")]);

function write(name, options, width = WIDTH) {
  // A portable float map starts at its bottom row.
  const samples = Float32Array.from({ length: 3 * width * HEIGHT }, (_, i) =>
    pattern(Math.floor(i / 3) % width, HEIGHT - 1 - Math.floor(i / 3 / width), i % 3),
  );
  const header = Buffer.from(`PF\n${width} ${HEIGHT}\n-1\n`);
  writeFileSync("source.pfm", Buffer.concat([header, Buffer.from(samples.buffer)]));
  oiiotool(`source.pfm --mulc ${GAIN} ${options} -o ${name}.exr`);
  rmSync("source.pfm");
}

for (const method of ["none", "rle", "zips", "zip", "piz", "pxr24"]) write(method, `-d half --compression ${method}`);
write("zip-float", "-d float --compression zip");
write("pxr24-float", "-d float --compression pxr24");
// Over 16,384 distinct words in a block call for PIZ's other wavelet.
write("piz-float", "-d float --compression piz", 160);
write("tiled", "--ch R,G,B,A=1 -d half --tile 16 16 --compression zip");
oiiotool("zip.exr --tile 16 16 -otex mipmapped.exr");
write("upward", "-d half --attrib openexr:lineOrder decreasingY");
write("luminance", "--ch Y=G -d half");
write("cropped", "--crop 10x20+3+5 -d half");
write("overscan", "--fullsize 10x20+3+5 -d half");
write(
  "layers",
  "--ch View.Albedo.R=0,View.Albedo.G=0,View.Albedo.B=0,View.Combined.R=R,View.Combined.G=G,View.Combined.B=B,View.Depth.Z=1 -d half -d View.Depth.Z=float",
);
write("depth", "--ch Z=1 -d half");
oiiotool("depth.exr zip.exr --siappend -o parts.exr");
oiiotool("depth.exr --deepen -o deep.exr");

const LOSSY = {
  b44: "-d half --compression b44",
  b44a: "--ch R,G,B,A=1 -d half -d A=float --compression b44a",
  dwaa: "--ch R,G,B,A=1,Z=2 -d half --compression dwaa",
  dwab: "--ch x.R=B,x.G=R,x.B=G,A.R=G,A.G=B,A.B=R,R,G,B -d float --compression dwab",
  "dwaa-luminance": "--ch Y=G,A=1 -d half --compression dwaa",
};
for (const [name, options] of Object.entries(LOSSY)) {
  write(name, options);
  oiiotool(
    `${name}.exr --ch ${name.endsWith("luminance") ? "Y" : "R,G,B"} -d half --compression zip -o ${name}-decoded.exr`,
  );
}
