// The colour of the mixed materials, in sRGB. All of them give their mean colour; the two strongest add
// their texture, and push each other aside by their relief. The third's weight is taken off theirs, so
// nothing jumps where it overtakes one; weights are squared so that the third counts for little.
uniform sampler2DArray details;

const float TEXTURE_SIZE = 512.0;
// From one scale of a texture to the next. As a tile shrinks on the screen it fades out, before its
// repeats show, and a fainter, larger copy that is turned against it takes over.
const float RUNG = 5.3;
const float FADING_TILE = 260.0; // pixels
const float FAINTER = 0.62; // the first copy is 1 / (1 + this) as strong
const mat2 TURN = mat2(0.94, 0.34, -0.34, 0.94);

// The metres along the plane of projection from one pixel to the next: to the right, and up.
mat2 texture_steps;

mat4 palette(int layer)
{
    return layer == 0 ? flat_materials : materials[layer];
}

vec4 look_up(vec2 metres, float repeats, float footprint, float rung, float index)
{
    vec2 uv = metres * repeats;
    bool turned = fract(rung * 0.5) > 0.25;
    uv = turned ? TURN * uv + 0.37 : uv;
#ifdef SMOOTH
    mat2 steps = (turned ? TURN * texture_steps : texture_steps) * repeats;
    return textureGrad(details, vec3(uv, index), steps[0], steps[1]);
#else
    // A float's bits are a rough logarithm.
    float level = float(floatBitsToInt(footprint * repeats * TEXTURE_SIZE)) * (1.0 / 8388608.0) - 127.0;
    return textureLod(details, vec3(uv, index), level);
#endif
}

// How the texture differs from its mean: in colour, and in relief.
vec4 find_detail(vec4 material, float index, vec2 metres, float footprint)
{
    float climb = max(log2(footprint * material.w * FADING_TILE) / log2(RUNG), 0.0);
    float rung = floor(climb), fade = climb - rung;
    float repeats = material.w * exp2(-rung * log2(RUNG));
    vec4 mean = vec4(material.rgb, 0.5);
    vec4 near = look_up(metres, repeats, footprint, rung, index) - mean;
    vec4 far = look_up(metres, repeats / RUNG, footprint, rung + 1.0, index) - mean;
    vec2 strengths = 1.0 / (1.0 + FAINTER * sqrt(vec2(rung, rung + 1.0)));
    return near * (strengths.x * (1.0 - fade * fade)) +
           far * (strengths.y * (rung == 0.0 ? 1.0 : fade * (2.0 - fade)));
}

// `metres` is where the pixel lies on the plane that the textures are projected from.
vec3 mix_materials(vec2 atlas, vec2 metres, float footprint)
{
    // A key is a weight in 255ths with the material's index as its fraction, so keys sort by weight.
    vec3 color = vec3(0.0), keys = vec3(0.0);
    float total = 0.0;
    for (int layer = 0; layer < WEIGHT_LAYERS; layer++) {
        vec4 weights = texture(surface_pages, vec3(atlas, float(layer + 1)));
        color += (palette(layer) * (weights * weights)).rgb;
        total += dot(weights, weights);
        vec4 own = floor(weights * 255.0 + 0.5) + (vec4(0.0, 1.0, 2.0, 3.0) + float(4 * layer)) / 16.0;
        for (int i = 0; i < 4; i++)
            keys = max(keys, min(vec3(own[i]), vec3(256.0, keys.xy)));
    }
    vec3 strongest = floor(keys) / 255.0;
    vec2 leads = strongest.xy - strongest.z, shares = leads * (strongest.xy + strongest.z);

    vec4 first = vec4(0.0), second = vec4(0.0); // colour and relief
    vec3 means = vec3(0.0);
    float key = keys.x, share = shares.x;
    // A loop that ends early is the one branch that every software renderer really skips.
    for (bool again = false;; again = true) {
        float index = fract(key) * 16.0;
        vec4 material = vec4(0.0);
        for (int layer = 0; layer < WEIGHT_LAYERS; layer++)
            material += palette(layer) * vec4(equal(vec4(index - float(4 * layer)), vec4(0.0, 1.0, 2.0, 3.0)));
        second = vec4(material.rgb, 0.0) + find_detail(material, index, metres, footprint);
        first = again ? first : second;
        means += material.rgb * share;
        if (again || shares.y == 0.0)
            break;
        key = keys.y;
        share = shares.y;
    }

    float both = shares.x + shares.y, even = leads.y / max(leads.x + leads.y, 1e-6);
    float pushed = even + (second.a - first.a) * 6.0 * even * (1.0 - even);
    float blend = mix(pushed, smoothstep(0.36, 0.64, pushed), 0.8);
    return (color - means + both * mix(first.rgb, second.rgb, clamp(blend, 0.0, 1.0))) / total;
}
