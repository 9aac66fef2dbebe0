// Run beside an installed shadeline. Each third-party reader must find its Wasm, from the command and from the library.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFile, writeFile } from "node:fs/promises";
import rhino3dm from "rhino3dm";
import { inspect, render } from "shadeline";

const IFC = `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
#1=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,0.,1.)));
#2=IFCTRIANGULATEDFACESET(#1,$,$,((1,2,3)),$);
#3=IFCSHAPEREPRESENTATION($,'Body','Tessellation',(#2));
#4=IFCPRODUCTDEFINITIONSHAPE($,$,(#3));
#5=IFCWALL('0000000000000000000001',$,$,$,$,$,#4,$,$);
ENDSEC;
END-ISO-10303-21;
`;

async function rhinoTriangle() {
  const rhino = await rhino3dm();
  const [file, mesh] = [new rhino.File3dm(), new rhino.Mesh()];
  mesh.vertices().add(0, 0, 0);
  mesh.vertices().add(1, 0, 0);
  mesh.vertices().add(0, 0, 1);
  mesh.faces().addTriFace(0, 1, 2);
  file.objects().add(mesh, null);
  return file.toByteArray();
}

await writeFile("triangle.ifc", IFC);
await writeFile("triangle.3dm", await rhinoTriangle());
const models = [
  // The packages of these two readers come with models.
  ["step", "node_modules/occt-import-js/test/testfiles/simple-basic-cube/cube.stp", 12],
  ["drc", "node_modules/draco3d/bunny.drc", 69451],
  ["ifc", "triangle.ifc", 1],
  ["3dm", "triangle.3dm", 1],
  ["las", "format-7.laz", 0],
];
for (const [format, path, triangles] of models) {
  const facts = await inspect(path);
  assert.deepEqual([facts.format, facts.triangles], [format, triangles]);
  execFileSync("npx", ["--no", "shadeline", "render", path, "-o", "reader.png", "--width", "32"]);
  assert.ok((await readFile("reader.png")).equals((await render(path, { width: 32 })).bytes), `the picture of ${path}`);
}
