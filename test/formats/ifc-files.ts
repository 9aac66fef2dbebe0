const MILLIMETRES = "#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);";

/** #12 is a box from (-1, -2, 0) to (1, 2, 6), #13 a representation of it, and #14 a map of that. */
export function ifc(body, { schema = "IFC4", unit = MILLIMETRES } = {}) {
  return `ISO-10303-21;
HEADER;
/* FILE_SCHEMA(('AUTOMOTIVE_DESIGN')); */
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('${schema}'));
ENDSEC;
DATA;
#1=IFCPROJECT('0',$,'',$,$,$,$,(#7),#2);
#2=IFCUNITASSIGNMENT((#3));
${unit}
#4=IFCCARTESIANPOINT((0.,0.,0.));
#5=IFCAXIS2PLACEMENT3D(#4,$,$);
#6=IFCDIRECTION((0.,0.,1.));
#7=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#5,$);
#8=IFCCARTESIANPOINT((0.,0.));
#9=IFCAXIS2PLACEMENT2D(#8,$);
#10=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#4,$,$);
#11=IFCRECTANGLEPROFILEDEF(.AREA.,$,#9,2.,4.);
#12=IFCEXTRUDEDAREASOLID(#11,#5,#6,6.);
#13=IFCSHAPEREPRESENTATION(#7,'Body','SweptSolid',(#12));
#14=IFCREPRESENTATIONMAP(#5,#13);
${body}
ENDSEC;
END-ISO-10303-21;
`;
}

/** Takes the ids from `id` to `id + 6`. */
export function product(id, { type = "IFCBUILDINGELEMENTPROXY", at = "0.,0.,0.", map = 14, item = id + 6 } = {}) {
  return `#${id}=${type}('${id}',$,$,$,$,#${id + 1},#${id + 4},$,$);
#${id + 1}=IFCLOCALPLACEMENT($,#${id + 2});
#${id + 2}=IFCAXIS2PLACEMENT3D(#${id + 3},$,$);
#${id + 3}=IFCCARTESIANPOINT((${at}));
#${id + 4}=IFCPRODUCTDEFINITIONSHAPE($,$,(#${id + 5}));
#${id + 5}=IFCSHAPEREPRESENTATION(#7,'Body','MappedRepresentation',(#${item}));
#${id + 6}=IFCMAPPEDITEM(#${map},#10);
`;
}
