// One triangle over the whole picture, at the depth of the sky.
#include "varyings.glsl"

void main()
{
    vec2 corner = vec2(gl_VertexID == 1 ? 2.0 : 0.0, gl_VertexID == 2 ? 2.0 : 0.0);
    gl_Position = vec4(2.0 * corner - 1.0, 1.0 - 2.0 / 65536.0, 1.0);
    aside = aside_of(corner * picture.xy);
    flat_eye = eye;
    flat_spacing = spacing;
    flat_last = last;
    flat_forward = forward;
    flat_haze = haze;
    flat_light_place = light_place;
    flat_sun = sun;
    flat_sun_color = sun_color;
    flat_sky_color = sky_color;
    flat_horizon_color = horizon_color;
#ifdef TEXTURED
    flat_materials = materials[0];
#else
    flat_zenith_color = zenith_color;
#endif
}
