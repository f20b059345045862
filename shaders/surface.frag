// The first pass keeps only how far ahead the ground is, so that each pixel is shaded once however many
// triangles meet it. The float's last four bits carry the ink of wireframes and points.
#include "pages.glsl"

in float depth;
in vec2 lattice;
in vec2 place;
out uint packed_depth;

void main()
{
    float ink = 0.0;
#if defined(WIREFRAME)
    vec3 edges = vec3(lattice, lattice.x + lattice.y);
    vec3 away = abs(edges - round(edges)) / max(fwidth(edges), 1e-6);
    ink = 0.8 - min(away.x, min(away.y, away.z));
#elif defined(POINTS)
    mat2 steps = mat2(dFdx(lattice), dFdy(lattice));
    vec2 away = lattice - round(lattice);
    vec2 pixels = vec2(determinant(mat2(away, steps[1])), determinant(mat2(steps[0], away)));
    ink = 2.0 - length(pixels) / max(abs(determinant(steps)), 1e-12);
#endif
#ifdef HOLES
    if (is_hole(clamp(place, vec2(0.0), last.xy)))
        discard;
#endif
    // A float's bits are a rough logarithm, which is as exact far away as near. From straight above no ground hides
    // any other.
    float rank = float(floatBitsToInt(max(depth, last.w)) - floatBitsToInt(last.w)) * (1.0 / 268435456.0);
    gl_FragDepth = eye.w > 0.0 ? 0.5 : min(rank, 0.999);
    packed_depth = (floatBitsToUint(depth) & ~15u) | uint(clamp(ink, 0.0, 1.0) * 15.0 + 0.5);
}
