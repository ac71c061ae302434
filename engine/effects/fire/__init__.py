"""Fires on the ground: the flux at any point, and the zones found from it.

A wall's shadow is decided where the view factor is computed:
- `walls_on_footprint`: which stretches of a wall are on the fire's edge, and which are apart from it;
- `upright_wall_shadows`: what walls hide of an upright flame (the model `fire`);
- `wall_shadow_cells`: what they hide of a pool's flame.

`screening_walls` only speeds this up. `contours` turns the flux into zones. Jets and fireballs ignore walls.
"""
