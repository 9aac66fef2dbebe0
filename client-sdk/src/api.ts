// Made from the server's OpenAPI document by "npm run generate". Do not edit.
import type { Numbers } from "./numbers.js";

export interface components {
    schemas: {
        Scene: {
            /** In pixels. By default the height, or 512. */
            width?: number;
            /** In pixels. By default the width, or 512. */
            height?: number;
            /**
             * By default png, or webp for a turntable. JPEG puts white behind the background.
             */
            format?: "png" | "webp" | "jpeg" | "jpg" | "gif";
            /**
             * For WebP and JPEG. PNG and GIF have no such setting.
             * @default 85
             */
            quality?: number;
            /**
             * What shows where nothing is drawn: a colour, or environment for the surroundings.
             * @default [0, 0, 0, 0]
             */
            background?: string | [number, number, number, number?];
            /**
             * Samples a pixel: 1, 4, 16 or 64. The pathtrace engine takes any power of two, and its default is 64.
             * @default 4
             */
            samples?: 1 | 2 | 4 | 8 | 16 | 32 | 64 | 128 | 256 | 512 | 1024 | 2048 | 4096;
            /**
             * How the picture is computed. In pathtrace, light bounces between all surfaces.
             * @default tiled
             */
            engine?: "tiled" | "scanline" | "raytrace" | "pathtrace";
            /** Whether lights cast shadows. By default only in raytrace and pathtrace. */
            shadows?: boolean;
            /**
             * The depth of reflection and refraction in raytrace, and of all bounces in pathtrace, whose default is 16.
             * @default 4
             */
            bounces?: number;
            /**
             * Filters the noise out of a picture from the pathtrace engine.
             * @default true
             */
            denoise?: boolean;
            /**
             * Where light is evaluated: once a polygon, at vertices or at pixels. The last three are unlit views.
             * @default phong
             */
            shading?: "flat" | "gouraud" | "phong" | "fast-phong" | "wireframe" | "normals" | "depth";
            /**
             * Lines over the picture, where the surface does not hide them.
             * @default []
             */
            overlay?: ("edges" | "normals" | "outline")[];
            /**
             * How linear light becomes pixel values.
             * @default srgb
             */
            transfer?: "srgb" | "linear";
            /**
             * Placed when it has a position; otherwise it frames the model.
             * @default {}
             */
            camera?: components["schemas"]["Camera"];
            /** Without this key, studio lights turn with the camera. */
            lights?: components["schemas"]["Light"][];
            /** Light from all around. By default studio, or none with lights. */
            environment?: ("none" | "studio" | "soft" | "outdoor") | {
                /** The name of a panorama among the files sent: Radiance, OpenEXR, JPEG, PNG, WebP or AVIF. */
                file?: string;
                /**
                 * A built-in environment. Without a file, the default is studio.
                 */
                preset?: "studio" | "soft" | "outdoor";
                /**
                 * Multiplies the environment's light.
                 * @default 1
                 */
                intensity?: number;
                /**
                 * Degrees round the vertical axis.
                 * @default 0
                 */
                rotation?: number;
            };
            /** Darkens grooves and holes. By default on, unless lights are given. */
            ambientOcclusion?: boolean;
            /** A soft shadow below. By default on, unless lights are given. */
            groundShadow?: boolean;
            /**
             * How bright light is brought into range. By default neutral, or none with lights.
             */
            toneMapping?: "none" | "neutral" | "aces";
            /** Multiplies the light before tone mapping. Default 1. */
            exposure?: number;
            /** An animation of one full turn about the vertical axis. */
            turntable?: boolean | {
                /**
                 * How many pictures make one turn.
                 * @default 24
                 */
                frames?: number;
                /**
                 * How long one turn takes.
                 * @default 3
                 */
                seconds?: number;
            };
            /** Several views at one scale, on one sheet of width by height. */
            views?: ("front" | "back" | "left" | "right" | "top" | "bottom" | "iso")[];
            /** What is drawn. By default the models among the files. */
            objects?: components["schemas"]["SceneObject"][];
            /** Which file to draw, when there are several models and no objects. By default all. */
            file?: string;
            /** A slicer project's plate, from 1, or all. By default the first with something on it. */
            plate?: number | "all";
            /** Laid over every material, key by key. With a type, it replaces them. */
            material?: components["schemas"]["Material"];
            /**
             * The axis of a model file that points up. By default its format's, such as z for STL.
             */
            upAxis?: "x" | "y" | "z" | "-x" | "-y" | "-z";
            /** Degrees. In a mesh without normals, sharper edges stay sharp. By default 30, or 0 for glTF. */
            creaseAngle?: number;
            /**
             * Closes cracks where a vertex lies on another polygon's edge.
             * @default false
             */
            repairTJunctions?: boolean;
            /** An animation in the file to pose the model by. By default the rest pose. */
            animation?: string | number;
            /** Seconds into the animation, or into the first if none is named. */
            time?: number;
            /** A material variant of a glTF model. By default the file's own materials. */
            variant?: string | number;
            /**
             * Makes a warning an error, unless it is marked as advisory.
             * @default false
             */
            strict?: boolean;
        };
        Camera: {
            /**
             * The projection. Default perspective.
             */
            type?: "perspective" | "orthographic";
            /** A camera in the glTF file, which gives the place and the lens. */
            name?: string | number;
            /** Perspective: the vertical field of view in degrees. Default 30. */
            fov?: number;
            /** Orthographic: the picture's height in world units. By default the model fits. */
            height?: number;
            /** Where the camera is. Without it, the model is framed. */
            position?: [number, number, number];
            /** Placed: the point it looks at. Default [0, 0, 0]. */
            target?: [number, number, number];
            /** Placed: the direction that is up in the picture. Default [0, 1, 0]. */
            up?: [number, number, number];
            /** Placed: nothing nearer than this is drawn. */
            near?: number;
            /** Placed: nothing farther than this is drawn. */
            far?: number;
            /** Framed: degrees round the y axis; 0 is from +z, 90 from +x. Default 30. */
            azimuth?: number;
            /** Framed: degrees above the horizon. Default 20. */
            elevation?: number;
            /** Framed: the share of the side left at each end. Default 0.06. */
            margin?: number;
        };
        Light: {
            /**
             * Reaches every surface alike.
             */
            type: "ambient";
            /**
             * The light's colour.
             * @default [1, 1, 1]
             */
            color?: string | [number, number, number, number?];
            /**
             * Multiplies the colour.
             * @default 1
             */
            intensity?: number;
        } | {
            /**
             * Parallel rays.
             */
            type: "directional";
            /**
             * The light's colour.
             * @default [1, 1, 1]
             */
            color?: string | [number, number, number, number?];
            /**
             * Multiplies the colour.
             * @default 1
             */
            intensity?: number;
            /** The way the light travels. */
            direction: [number, number, number];
        } | {
            /**
             * Shines from one point.
             */
            type: "point";
            /**
             * The light's colour.
             * @default [1, 1, 1]
             */
            color?: string | [number, number, number, number?];
            /**
             * Multiplies the colour.
             * @default 1
             */
            intensity?: number;
            /** Where the light is. */
            position: [number, number, number];
            /**
             * [c, l, q]: the light at distance r is 1 / (c + l r + q r²).
             * @default [1, 0, 0]
             */
            attenuation?: [number, number, number];
        } | {
            /**
             * Shines from one point, in a cone.
             */
            type: "spot";
            /**
             * The light's colour.
             * @default [1, 1, 1]
             */
            color?: string | [number, number, number, number?];
            /**
             * Multiplies the colour.
             * @default 1
             */
            intensity?: number;
            /** Where the light is. */
            position: [number, number, number];
            /**
             * [c, l, q]: the light at distance r is 1 / (c + l r + q r²).
             * @default [1, 0, 0]
             */
            attenuation?: [number, number, number];
            /** The cone's axis, the way the light travels. */
            direction: [number, number, number];
            /**
             * Degrees from the axis to the cone's edge.
             * @default 30
             */
            angle?: number;
            /**
             * The outer share of the angle over which the light fades.
             * @default 0
             */
            penumbra?: number;
        } | {
            /**
             * A parallelogram centred on its position, which casts soft shadows.
             */
            type: "area";
            /**
             * The light's colour.
             * @default [1, 1, 1]
             */
            color?: string | [number, number, number, number?];
            /**
             * Multiplies the colour.
             * @default 1
             */
            intensity?: number;
            /** Where the light is. */
            position: [number, number, number];
            /**
             * [c, l, q]: the light at distance r is 1 / (c + l r + q r²).
             * @default [1, 0, 0]
             */
            attenuation?: [number, number, number];
            /** One edge, as a vector. */
            u: [number, number, number];
            /** The other edge. */
            v: [number, number, number];
            /**
             * How many point lights are spread over it.
             * @default 16
             */
            samples?: number;
        };
        SceneObject: {
            /** The shape. */
            geometry: components["schemas"]["Geometry"];
            /** How the surface looks. */
            material?: components["schemas"]["Material"];
            /** Where the shape is placed. */
            transform?: components["schemas"]["Transform"];
        };
        Geometry: {
            /**
             * Triangles or polygons given in the scene.
             */
            type: "mesh";
            /** x, y, z for each vertex. */
            positions: Numbers;
            /** Three a triangle. Without them, the vertices are taken in threes. */
            indices?: Numbers;
            /** In place of indices. Each is a list of vertex indices, or an outline and its holes. */
            faces?: (Numbers | Numbers[])[];
            /** x, y, z for each vertex. */
            normals?: Numbers;
            /** Linear r, g, b for each vertex. */
            colors?: Numbers;
            /** u, v for each vertex, with (0, 0) at the image's top left. */
            uvs?: Numbers;
            /** Wins over the scene's creaseAngle. */
            creaseAngle?: number;
            /** Pairs of vertex indices. Normals are not smoothed across these edges. */
            sharpEdges?: Numbers | Numbers[];
            /** Wins over the scene's repairTJunctions. */
            repairTJunctions?: boolean;
        } | {
            /**
             * A box centred on the origin.
             */
            type: "box";
            /**
             * One length for every edge, or [x, y, z].
             * @default 1
             */
            size?: number | [number, number, number];
            /**
             * Steps along each edge.
             * @default 1
             */
            segments?: number;
        } | {
            /**
             * A sphere round the origin.
             */
            type: "sphere";
            /**
             * The radius.
             * @default 1
             */
            radius?: number;
            /**
             * Steps round the y axis.
             * @default 48
             */
            segments?: number;
        } | {
            /**
             * A rectangle centred on the origin, facing +y.
             */
            type: "plane";
            /**
             * One length for both edges, or [x, z].
             * @default 1
             */
            size?: number | [number, number];
            /**
             * Steps along each edge.
             * @default 1
             */
            segments?: number;
        } | {
            /**
             * A closed cylinder centred on the origin.
             */
            type: "cylinder";
            /**
             * The radius.
             * @default 1
             */
            radius?: number;
            /**
             * The length along y.
             * @default 1
             */
            height?: number;
            /**
             * Steps round the y axis.
             * @default 48
             */
            segments?: number;
        } | {
            /**
             * A closed cone centred on the origin, pointing at +y.
             */
            type: "cone";
            /**
             * The radius.
             * @default 1
             */
            radius?: number;
            /**
             * The length along y.
             * @default 1
             */
            height?: number;
            /**
             * Steps round the y axis.
             * @default 48
             */
            segments?: number;
        } | {
            /**
             * A ring centred on the origin.
             */
            type: "torus";
            /**
             * From the origin to the middle of the tube.
             * @default 1
             */
            radius?: number;
            /**
             * The tube's radius.
             * @default 0.4
             */
            tube?: number;
            /**
             * Steps round the ring.
             * @default 48
             */
            segments?: number;
        } | {
            /**
             * A model file.
             */
            type: "model";
            /** The name of a file in the multipart request. */
            file?: string;
            /** The file's bytes in base64. */
            data?: string;
            /** A path under the server's root, or a URL on an allowed origin. */
            url?: string;
            /** Wins over the scene's plate. */
            plate?: number | "all";
            /**
             * Wins over the scene's upAxis.
             */
            upAxis?: "x" | "y" | "z" | "-x" | "-y" | "-z";
            /** Wins over the scene's creaseAngle. */
            creaseAngle?: number;
            /** Wins over the scene's repairTJunctions. */
            repairTJunctions?: boolean;
        };
        Material: {
            /**
             * The reflection model. Default phong, or pbr with its keys.
             */
            type?: "phong" | "unlit" | "pbr";
            /** The surface's colour. Its alpha multiplies the opacity. Default [0.8, 0.8, 0.8]. */
            color?: string | [number, number, number, number?];
            /** The share of what is behind that the surface hides. Default 1. */
            opacity?: number;
            /** The name of an image among the files sent, which multiplies the colour. */
            texture?: string;
            /** Light that the surface gives off. Default black. */
            emissive?: string | [number, number, number, number?];
            /**
             * With front, back faces are culled. Default double.
             */
            side?: "double" | "front";
            /** Phong: the share of ambient light reflected. By default the surface's colour. */
            ambient?: string | [number, number, number, number?];
            /** Phong: the highlight's colour. Default black. */
            specular?: string | [number, number, number, number?];
            /** Phong: the highlight's exponent. Default 32. */
            shininess?: number;
            /**
             * Phong: whether the highlight is R·V or N·H. Default reflect.
             */
            highlight?: "reflect" | "halfway";
            /** Phong: the share of the mirror ray's light that the raytrace engine adds. Default 0. */
            reflectivity?: number;
            /** The share of light that passes through the surface. Default 0. */
            transmission?: number;
            /** The index of refraction. Default 1.5. */
            ior?: number;
            /** PBR: 0 for plastic, paint or stone, 1 for bare metal. Default 0. */
            metallic?: number;
            /** PBR: 0 is polished, 1 is matt. Default 0.5. */
            roughness?: number;
        };
        Transform: {
            /** Applied first: one factor, or one for each axis. */
            scale?: number | [number, number, number];
            /** Applied second: degrees about x, then y, then z. */
            rotation?: [number, number, number];
            /** Applied last. */
            position?: [number, number, number];
            /** Sixteen numbers by columns, in place of the other keys. */
            matrix?: Numbers;
        };
        Facts: {
            /**
             * The file's format, or scene for objects or mixed formats.
             */
            format: "stl" | "gltf" | "3mf" | "ifc" | "3dm" | "drc" | "las" | "fbx" | "usd" | "ply" | "spz" | "sog" | "dae" | "amf" | "step" | "iges" | "vrml" | "x3d" | "3ds" | "off" | "vox" | "pcd" | "obj" | "gcode" | "splat" | "xyz" | "scene";
            /** Triangles with finite corners, in every placed instance. */
            triangles: number;
            /** The vertices in use, in every instance. For STL, distinct positions. */
            vertices: number;
            /** Line segments, in every instance. */
            lines: number;
            /** Points, in every instance. */
            points: number;
            /** Gaussian splats, in every instance. They are not among the points. */
            splats: number;
            /** The tight box: in a model's own axes and units, or in a scene's world space. */
            bounds: {
                /** The least x, y and z. */
                min: [number, number, number];
                /** The greatest x, y and z. */
                max: [number, number, number];
            };
            /** The file's unit, such as millimeter, inch or 0.3 meter; null where it has none. */
            unit: string | null;
            /**
             * The axis of bounds that is drawn upward by default.
             */
            upAxis: "x" | "y" | "z" | "-x" | "-y" | "-z";
            /** The different materials in use. */
            materials: number;
            /** Their images. */
            textures: number;
            /** Names for the option animation. One without a name is listed by its index. */
            animations: string[];
            /** Names for the option camera.name. One without a name is listed by its index. */
            cameras: string[];
            /** Names for the option variant. One without a name is listed by its index. */
            variants: string[];
            /** The models in a form or zip: names for the option file. */
            models: string[];
            /** A slicer project's plates, empty ones too. The counts and bounds are those of the chosen plate. */
            plates: {
                /** For the option plate. */
                number: number;
                /** Empty if it has none. */
                name: string;
            }[];
            /** What was left out or mended. */
            warnings: string[];
        };
        Job: {
            /** The job's id, a random UUID. */
            id: string;
            /**
             * It waits for a worker.
             */
            state: "queued";
        } | {
            /** The job's id, a random UUID. */
            id: string;
            /**
             * There is no picture yet.
             */
            state: "running";
            /** How much has been drawn. It stays 0 for a still from a raster engine. */
            progress: number;
        } | {
            /** The job's id, a random UUID. */
            id: string;
            /**
             * The picture is ready.
             */
            state: "done";
            /** The picture's media type. */
            contentType: string;
            /** The picture's size in bytes. */
            size: number;
            /** How long each stage took. */
            timing: components["schemas"]["Timing"];
            /** What was left out or mended. */
            warnings: string[];
        } | {
            /** The job's id, a random UUID. */
            id: string;
            /**
             * There will be no picture.
             */
            state: "failed";
            /** Why. */
            error: components["schemas"]["Problem"];
        };
        JobReceipt: {
            /** The job's id, a random UUID. */
            id: string;
            /**
             * For a repeated request, the first job's state.
             */
            state: "queued" | "running" | "done" | "failed";
        };
        Timing: {
            /** Milliseconds from bytes to meshes and textures. */
            parse: number;
            /** Milliseconds of work that no camera changes. */
            prepare: number;
            /** Milliseconds from framing to finished pixels. */
            render: number;
            /** Milliseconds of compression. */
            encode: number;
        };
        Problem: {
            /** The HTTP status. */
            status: number;
            /** The kind of error, for programs. */
            code: components["schemas"]["ErrorCode"];
            /** The kind of error, in words. */
            title: string;
            /** The cause, and what to do about it. */
            detail: string;
            /** Faults in a scene or in options, each at its path. */
            errors?: components["schemas"]["FieldError"][];
        };
        /** @enum {string} */
        ErrorCode: "invalid_request" | "unauthorized" | "forbidden_source" | "bad_signature" | "not_found" | "method_not_allowed" | "limit_exceeded" | "unknown_format" | "unreadable_model" | "empty_model" | "missing_file" | "rate_limited" | "internal_error" | "source_failed" | "overloaded" | "deadline_exceeded";
        FieldError: {
            /** Such as objects[0].geometry.indices[7]. */
            path: string;
            /** What is wrong there. */
            message: string;
        };
        Health: {
            /**
             * Always ok.
             */
            status: "ok";
        };
    };
    responses: never;
    parameters: never;
    requestBodies: never;
    headers: never;
    pathItems: never;
}
