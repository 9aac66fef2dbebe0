// Ambient occlusion and the ground shadow.
