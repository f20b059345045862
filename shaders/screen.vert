// One triangle over the whole picture, at the depth of the sky.
#include "handed.glsl"

void main()
{
    vec2 corner = vec2(gl_VertexID == 1 ? 2.0 : 0.0, gl_VertexID == 2 ? 2.0 : 0.0);
    gl_Position = vec4(2.0 * corner - 1.0, 1.0 - 2.0 / 65536.0, 1.0);
    aside = aside_of(corner * picture.xy);
    handed_eye = eye;
    handed_spacing = spacing;
    handed_last = last;
    handed_forward = forward;
    handed_haze = haze;
    handed_light_place = light_place;
    handed_sun = sun;
    handed_sun_color = sun_color;
    handed_sky_color = sky_color;
    handed_horizon_color = horizon_color;
#ifdef TEXTURED
    handed_materials = materials[0];
#else
    handed_zenith_color = zenith_color;
#endif
}
