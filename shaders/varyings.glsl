// The uniforms that every pixel needs, passed on as flat varyings. Mesa's software renderer
// checks the bounds of each uniform it reads, which took a third of its time; varyings cost it nothing. All
// fifteen that OpenGL ES promises are in use.
#ifdef FRAGMENT
#define VARYING in
#else
#define VARYING out
#endif

VARYING vec3 aside; // from `forward` to the pixel's ray
flat VARYING vec4 flat_eye, flat_spacing, flat_last, flat_forward, flat_haze, flat_light_place;
flat VARYING vec4 flat_sun, flat_sun_color, flat_sky_color, flat_horizon_color;
#ifdef TEXTURED
flat VARYING mat4 flat_materials;
#else
flat VARYING vec4 flat_zenith_color;
#endif

#ifdef FRAGMENT
#define eye flat_eye
#define spacing flat_spacing
#define last flat_last
#define forward flat_forward
#define haze flat_haze
#define light_place flat_light_place
#define sun flat_sun
#define sun_color flat_sun_color
#define sky_color flat_sky_color
#define horizon_color flat_horizon_color
#ifndef TEXTURED
#define zenith_color flat_zenith_color
#endif
#else
void pass_uniforms()
{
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
#endif
