uniform usampler2D depths;

struct Ray {
    vec3 origin;
    vec3 direction; // advances one metre along the line of sight
};

Ray ray_through(vec2 pixel)
{
    vec3 aside = ray_corner.xyz + ray_x.xyz * pixel.x + ray_y.xyz * pixel.y;
    return Ray(aside * eye.w, forward.xyz + aside * (1.0 - eye.w));
}

float unpack_depth(uint bits)
{
    return uintBitsToFloat(bits & ~15u);
}
