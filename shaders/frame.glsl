// Starts every shader. Positions are metres east, south and up from the eye; places are samples.
precision highp float;
precision highp int;
precision highp usampler2D;
precision highp sampler2DArray;

// Mirrors Uniforms in src/render/shading/uniforms.c.
layout(std140) uniform Frame {
    mat4 projection;
    vec4 eye;          // its place, its height, and 1 if orthographic
    vec4 spacing;      // metres a sample, then samples a metre
    vec4 last;         // the last sample, the height of the walls' foot, and the near plane
    vec4 forward;      // and the metres that a pixel takes one metre ahead
    vec4 picture;      // its size, and the width of a mark's line, in pixels
    vec4 ray_corner;   // see aside_of()
    vec4 ray_x;
    vec4 ray_y;
    vec4 sun;          // toward it
    vec4 sun_color;    // colours of light are linear
    vec4 sky_color;
    vec4 horizon_color;
    vec4 zenith_color;
    vec4 background;   // sRGB
    vec4 haze;         // the distance at which it starts, its density, and the shift of the dither
    vec4 water;        // its level, and one over the depth at which it hides the ground
    vec4 light_place;  // from a place to the light map: scale, then offset
    vec4 color_place;  // from a place to the colour map's pixels: scale, then the last pixel
    vec4 ramp;         // the lowest height, one over the span of heights, and the colour balance
    vec4 lines;        // contour lines a metre, grid lines a metre
    mat4 materials[4]; // a column each: the mean colour, and repeats a metre
};

vec3 position_of(vec2 place, float height)
{
    return vec3((place - eye.xy) * spacing.xy, height - eye.z);
}

// From `forward` to the ray through a value of gl_FragCoord.
vec3 aside_of(vec2 pixel)
{
    return ray_corner.xyz + ray_x.xyz * pixel.x + ray_y.xyz * pixel.y;
}
