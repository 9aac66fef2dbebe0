// One picture, region by region: see, paint, develop.
import { createFilm, Film } from "../film/film";
import { Samples } from "../film/samples";
import { createBounces } from "../raytrace/bounces";
import { createRaytraceEngine, RaytraceEngine } from "../raytrace/engine";
import { Engine, method, Shading } from "../scene/method";
import { View } from "../scene/view";
import { createShader, Shader } from "../shade/shader";
import { createTiledEngine, TiledEngine } from "../tiled/engine";
import { createPainter } from "./painter";

export function drawFrame(view: View): Film {
  const shader = createShader(view);
  if (method.engine === Engine.Raytrace) return drawWith<RaytraceEngine>(createRaytraceEngine(view), view, shader);
  return drawWith<TiledEngine>(createTiledEngine(view), view, shader);
}

function drawWith<E>(engine: E, view: View, shader: Shader): Film {
  const samples: Samples = engine.samples;
  const film = createFilm(samples, method.background, method.isSrgb);
  const painter = createPainter(view, film, shader);
  if (method.engine === Engine.Raytrace && method.shading < Shading.Wireframe)
    painter.bounces = createBounces(shader, method.bounces, method.background);

  for (let row = 0; row < view.grid.rows; row += samples.maxRows) {
    for (let column = 0; column < view.grid.columns; column += samples.stride) {
      samples.moveTo(column, row);
      if (engine.see()) {
        painter.paint();
        film.develop();
      } else {
        film.developEmpty();
      }
    }
  }
  return film;
}
