#include "varyings.glsl"
#include "air.glsl"

out vec4 pixel;

void main()
{
    Ray ray = ray_from(aside);
#ifdef PLAIN
    vec3 color = background.rgb * background.rgb;
#else
    vec3 view = normalize(ray.direction);
    float halo = 0.0004 / (1.0002 - dot(view, sun.xyz));
    vec3 color = sky(view) + sun_color.rgb * halo * smoothstep(-0.02, 0.02, view.z);
#endif
    vec3 dry = color;
#ifdef WATER
    color = add_water(color, ray, 1e30);
#endif
#ifdef PLAIN
    pixel = color == dry ? vec4(background.rgb, 1.0) : develop(color);
#else
    pixel = develop(color) + vec4(vec3((dither() - 0.5) / 255.0), 0.0);
#endif
}
