// The uniforms that every pixel needs, handed on by screen.vert as flat varyings. Mesa's software renderer
// checks the bounds of each uniform it reads, which took a third of its time; varyings cost it nothing. All
// fifteen that OpenGL ES promises are in use.
#ifdef FRAGMENT
#define HANDED in
#else
#define HANDED out
#endif

HANDED vec3 aside; // from `forward` to the pixel's ray
flat HANDED vec4 handed_eye, handed_spacing, handed_last, handed_forward, handed_haze, handed_light_place;
flat HANDED vec4 handed_sun, handed_sun_color, handed_sky_color, handed_horizon_color;
#ifdef TEXTURED
flat HANDED mat4 handed_materials;
#else
flat HANDED vec4 handed_zenith_color;
#endif

#ifdef FRAGMENT
#define eye handed_eye
#define spacing handed_spacing
#define last handed_last
#define forward handed_forward
#define haze handed_haze
#define light_place handed_light_place
#define sun handed_sun
#define sun_color handed_sun_color
#define sky_color handed_sky_color
#define horizon_color handed_horizon_color
#ifndef TEXTURED
#define zenith_color handed_zenith_color
#endif
#endif
