uniform usampler2D depths;

struct Ray {
    vec3 origin;
    vec3 direction; // advances one metre along the line of sight
};

Ray ray_from(vec3 offset)
{
    return Ray(offset * eye.w, forward.xyz + offset * (1.0 - eye.w));
}

float unpack_depth(uint bits)
{
    return uintBitsToFloat(bits & ~15u);
}
