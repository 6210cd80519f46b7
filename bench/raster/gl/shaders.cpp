#include "bench/raster/gl/shaders.hpp"

#include <fmt/format.h>

namespace filigree::bench {
namespace {

constexpr const char* common = R"glsl(
#define SPHERE 1
#define DISC 2
#define SEGMENT 3
#define TRIANGLE 4
#define FLOOR 5
#define SKY 6
#define LIGHTING 7
#define PLAIN 1
#define TESSELLATED 2
#define SPRITE 3
#define INSTANCED 4
#define PULLED 5
#define IMPOSTOR (FORM >= SPRITE)
// Only a lamp lights one part of a plane differently from another.
#define EVEN (KIND == FLOOR && POINT_LIGHTS + AREA_LIGHTS == 0 && !DEFERRED)

layout(std140, binding = 0) uniform Layer {
    vec4 axes[3];  // The camera's axes in the world, each with the object's origin along it.
    float scale, depth_scale, first_color, object;
    vec4 color;
    vec4 plane;  // A floor's equation, or the normal of points that have none of their own.
    vec4 ramp;   // The equation of a point's place along a gradient.
    vec4 lights[1 + SUNS + POINT_LIGHTS + 2 * AREA_LIGHTS];
};
// Every object's colours, each with the object's number, which is negative if it glows.
layout(binding = 3) uniform samplerBuffer palette;

#ifdef VERTEX
#define PASSED out
#else
#define PASSED in
#endif
#if IMPOSTOR
flat PASSED vec4 ball;
flat PASSED vec4 axis;  // A segment's direction and length, or the normal at a point.
#elif KIND <= TRIANGLE
centroid PASSED vec3 place;
centroid PASSED vec3 outward;
flat PASSED vec3 facing;
#endif
#if LABEL_FIELD && DEFERRED
flat PASSED uint tint;
#elif LABEL_FIELD || EVEN
flat PASSED vec3 tint;
#endif

vec3 to_view(vec3 v) { return vec3(dot(axes[0].xyz, v), dot(axes[1].xyz, v), dot(axes[2].xyz, v)); }
vec3 to_world(vec3 v) { return v.x * axes[0].xyz + v.y * axes[1].xyz + v.z * axes[2].xyz; }
vec3 origin() { return vec3(axes[0].w, axes[1].w, axes[2].w); }

#if ORTHOGRAPHIC
float depth_of(float z) { return 1.0 - z * depth_scale; }
float distance_of(float depth) { return (1.0 - depth) / depth_scale; }
vec3 ray_at(vec2 screen, float z) { return vec3(screen, z); }
vec3 ray_step(vec2 screen) { return vec3(0, 0, 1); }
#else
float depth_of(float z) { return near / z; }
float distance_of(float depth) { return min(near / depth, 1e9); }
vec3 ray_at(vec2 screen, float z) { return vec3(screen * z, z); }
vec3 ray_step(vec2 screen) { return vec3(screen, 1); }
#endif
)glsl";

constexpr const char* vertex_stage = R"glsl(
#if FORM == PULLED
layout(binding = 0) uniform samplerBuffer records;
vec4 field(int k) { return texelFetch(records, (gl_VertexID >> 2) * FIELDS + k); }
#elif KIND <= TRIANGLE
layout(location = 0) in vec4 record[FIELDS];
#define field(k) record[k]
#endif

vec3 placed(vec3 local) { return to_view(local) * scale + origin(); }

#if NORMAL_FIELD
#define own_normal() field(NORMAL_FIELD).xyz
#else
#define own_normal() plane.xyz
#endif

void pass_tint() {
#if LABEL_FIELD && DEFERRED
    tint = uint(first_color) + uint(field(LABEL_FIELD).x);
#elif LABEL_FIELD
    tint = texelFetch(palette, int(first_color) + int(field(LABEL_FIELD).x)).rgb;
#elif EVEN
    tint = lit(color.rgb, vec3(0), plane.xyz);
#endif
}

#if KIND >= FLOOR
// One triangle covers the picture. A plane's depth is linear across it, so clipping finds the horizon.
void main() {
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;
    vec2 screen = corner * lens;
#if KIND >= SKY
    float depth = 0.0;
#elif ORTHOGRAPHIC
    float depth = depth_of((plane.w - dot(plane.xy, screen)) / plane.z);
#else
    float depth = near * dot(plane.xyz, ray_step(screen)) / plane.w;
#endif
    gl_Position = vec4(corner, depth, 1);
    pass_tint();
}

#elif IMPOSTOR
// The least circle on the screen around a sphere's image, which in perspective is an ellipse.
vec3 outline(vec3 centre, float radius) {
#if ORTHOGRAPHIC
    return vec3(centre.xy, radius);
#else
    float tangent = sqrt(max(dot(centre, centre) - radius * radius, 0.0));
    return vec3(centre.xy * centre.z, radius * tangent) / ((centre.z - radius) * (centre.z + radius));
#endif
}

void main() {
    vec3 a = placed(field(0).xyz);
    float radius = field(0).w * scale;
    ball = vec4(a, radius);
#if KIND == SEGMENT
    vec3 b = placed(field(1).xyz);
    float span = distance(a, b);
    axis = span > 0.0 ? vec4((b - a) / span, span) : vec4(1, 0, 0, 0);
#else
    vec3 b = a;
    axis = vec4(to_view(own_normal()), 0);
#endif
    pass_tint();
    float nearest = min(a.z, b.z) - radius;
    float farthest = max(a.z, b.z) + radius;
    vec3 from = outline(a, radius);
#if FORM == SPRITE
    // A point whose centre leaves the picture is dropped whole, so the square is cut to the picture first.
    vec2 low = max((from.xy - from.z) / lens, -1.0);
    vec2 high = min((from.xy + from.z) / lens, 1.0);
    vec2 sides = (high - low) * 0.5 * pixels;
    gl_PointSize = max(sides.x, sides.y) + 0.02;
    gl_Position = vec4(0.5 * (low + high), min(sides.x, sides.y) > 0.0 ? depth_of(nearest) : -1.0, 1);
#else
    vec2 corner = vec2(gl_VertexID & 1, (gl_VertexID >> 1) & 1) * 2.0 - 1.0;
#if KIND == SEGMENT
    vec3 to = outline(b, radius);
    vec2 run = to.xy - from.xy;
    vec2 along = dot(run, run) > 1e-30 ? normalize(run) : vec2(1, 0);
    vec2 screen = (corner.x < 0.0 ? from.xy : to.xy) +
                  max(from.z, to.z) * (corner.x * along + corner.y * vec2(-along.y, along.x));
#else
    vec2 screen = from.xy + from.z * corner;
#endif
    gl_Position = vec4(screen / lens, min(depth_of(nearest), 1.0), 1);
#if !ORTHOGRAPHIC
    // What reaches behind the camera has no outline: it takes the whole picture, unless it lies well aside.
    if (nearest <= near) {
        bool aside = length(a.xy) - distance(a.xy, b.xy) - radius > farthest * length(lens);
        gl_Position = vec4(corner, aside || farthest <= 0.0 ? -1.0 : 1.0, 1);
    }
#endif
#endif
}

#else
layout(location = 4) in vec4 corner;  // Of the unit solid, with how far along a segment it lies.

mat3 basis_around(vec3 z) {
    vec3 x = normalize(cross(z, abs(z.x) < 0.5 ? vec3(1, 0, 0) : vec3(0, 1, 0)));
    return mat3(x, cross(z, x), z);
}

void main() {
    vec3 centre = field(0).xyz;
#if KIND == SPHERE
    vec3 offset = corner.xyz;
#elif KIND == DISC
    vec3 offset = basis_around(own_normal()) * corner.xyz;
#elif KIND == SEGMENT
    vec3 run = field(1).xyz - centre;
    vec3 offset = basis_around(normalize(run)) * corner.xyz;
    centre += corner.w * run;
#else
    vec3 offset = vec3(0);
#endif
    place = placed(centre + field(0).w * offset);
#if KIND == TRIANGLE
    outward = to_view(field(1).xyz);
#else
    outward = to_view(offset);
#endif
    facing = to_view(own_normal());
    pass_tint();
#if ORTHOGRAPHIC
    gl_Position = vec4(place.xy / lens, depth_of(place.z), 1);
#else
    gl_Position = vec4(place.xy / lens, near, place.z);
#endif
}
#endif
)glsl";

/// Mirrors shade_preview() in renderer/shade/direct_light.cpp, without its shadows.
constexpr const char* lighting = R"glsl(
layout(binding = 1) uniform sampler2D ambient_map;
layout(binding = 2) uniform sampler2D backdrop_map;
const float pi = 3.14159265;

vec2 octahedral(vec3 direction) {
    vec3 v = to_world(direction);
    v /= abs(v.x) + abs(v.y) + abs(v.z);
    vec2 folded = (1.0 - abs(v.yx)) * vec2(v.x < 0.0 ? -1.0 : 1.0, v.y < 0.0 ? -1.0 : 1.0);
    return 0.5 + 0.5 * (v.z < 0.0 ? folded : v.xy);
}

// Irradiance over pi.
vec3 light_on(vec3 p, vec3 n) {
#if MAPPED
    vec3 sum = textureLod(ambient_map, octahedral(n), 0.0).rgb;
#else
    vec3 sum = sky;
#endif
    for (int i = 0; i < SUNS; ++i) sum += powers[i] * max(dot(lights[i].xyz, n), 0.0);
    for (int i = SUNS; i < SUNS + POINT_LIGHTS; ++i) {
        vec3 to = lights[i].xyz - p;
        float inverse = inversesqrt(dot(to, to));
        sum += powers[i] * (max(dot(to, n), 0.0) * inverse * inverse * inverse);
    }
    const int first = SUNS + POINT_LIGHTS;
    for (int i = 0; i < AREA_LIGHTS; ++i) {
        vec3 to = lights[first + 2 * i].xyz - p;
        vec4 face = lights[first + 2 * i + 1];
        float inverse = inversesqrt(dot(to, to));
        float area = max(-dot(to, face.xyz), 0.0) * inverse * face.w;
        sum += powers[first + i] * (max(dot(to, n), 0.0) * inverse * area / (dot(to, to) + area / pi));
    }
    return sum;
}

// The most that a half float holds.
const float brightest = 65504.0;

vec3 lit(vec3 albedo, vec3 p, vec3 n) { return min(GLOWS != 0 ? albedo : albedo * light_on(p, n), brightest); }

vec4 backdrop(vec2 screen) { return vec4(textureLod(backdrop_map, octahedral(ray_step(screen)), 0.0).rgb, 1); }
)glsl";

/// Writes a fragment's output: its radiance, or in a deferred form its normal and palette index.
constexpr const char* shading = R"glsl(
// A normal takes 11, 11 and 10 bits.
const vec3 normal_steps = vec3(1023, 1023, 511);

int ramp_color(vec3 p) { return int(first_color) + int(clamp(dot(ramp.xyz, p) + ramp.w, 0.0, RAMP - 1.0)); }

#if DEFERRED && KIND != LIGHTING
layout(location = 0) out uvec2 surface;

void shade(vec3 p, vec3 n) {
    ivec3 steps = ivec3(clamp(n, -1.0, 1.0) * normal_steps + (normal_steps + 0.5));
    surface.x = uint(steps.x | steps.y << 11 | steps.z << 22);
#if RAMP
    surface.y = uint(ramp_color(p));
#elif LABEL_FIELD
    surface.y = tint;
#else
    surface.y = uint(int(first_color));
#endif
}

#else
layout(location = 0) out vec4 radiance;
#if PROBED
layout(location = 1) out vec4 hit;
#else
vec4 hit;
#endif

void shade(vec3 p, vec3 n) {
#if EVEN
    radiance = vec4(tint, 1);
#elif RAMP
    radiance = vec4(lit(texelFetch(palette, ramp_color(p)).rgb, p, n), 1);
#elif LABEL_FIELD
    radiance = vec4(lit(tint, p, n), 1);
#else
    radiance = vec4(lit(color.rgb, p, n), 1);
#endif
    hit = vec4(p.z, object, 0, 0);
}
#endif

vec3 on_side_of(vec3 n, vec3 side) { return dot(n, side) < 0.0 ? -n : n; }

// A smooth normal can face away at an outline.
vec3 visible(vec3 n, vec3 ray) {
    vec3 d = normalize(ray);
    return normalize(n - max(dot(n, d) + 1e-3, 0.0) * d);
}
)glsl";

constexpr const char* fragment_stage = R"glsl(
vec2 screen_at(vec2 sample_place) { return sample_place * (2.0 * lens / pixels) - lens; }

vec2 screen_place() {
#if PER_SAMPLE
    return screen_at(floor(gl_FragCoord.xy) + gl_SamplePosition);
#else
    return screen_at(gl_FragCoord.xy);
#endif
}

#if KIND == LIGHTING
layout(binding = 4) uniform usampler2D surfaces;
layout(binding = 5) uniform sampler2D depths;

vec4 light_sample(ivec2 at) {
    uvec2 surface = texelFetch(surfaces, at, 0).xy;
    vec2 screen = screen_at(vec2(at) + 0.5);
    vec4 albedo = texelFetch(palette, int(surface.y));
    vec3 n = vec3(ivec3(surface.x & 2047u, surface.x >> 11 & 2047u, surface.x >> 22)) / normal_steps - 1.0;
    vec3 p = ray_at(screen, distance_of(texelFetch(depths, at, 0).r));
    hit = vec4(surface.y != 0u ? p.z : 0.0, abs(albedo.w), 0, 0);
    vec3 seen = min(albedo.rgb * mix(light_on(p, n), vec3(1), bvec3(albedo.w < 0.0)), brightest);
#if BACKDROP
    vec4 behind = backdrop(screen);
#else
    vec4 behind = color;
#endif
    return mix(behind, vec4(seen, 1), bvec4(surface.y != 0u));
}

void main() {
    ivec2 corner = ivec2(gl_FragCoord.xy) * grid;
    vec4 sum = vec4(0);
#define LIGHT(x, row) sum += light_sample(corner + ivec2(x, row));
    EACH_SAMPLE(LIGHT)
    radiance = sum / float(grid.x * grid.y);
}

#elif KIND == SKY
void main() {
    radiance = backdrop(screen_place());
    hit = vec4(0);
}

#elif KIND == FLOOR
void main() {
    vec2 screen = screen_place();
    float slope = dot(plane.xyz, ray_step(screen));
    float z = (plane.w - dot(plane.xyz, ray_at(screen, 0.0))) / slope;
    shade(ray_at(screen, min(abs(z), 1e9)), plane.xyz);
}

#elif IMPOSTOR
// The proxy lies in front of the surface. Saying so lets a device keep its early depth test.
layout(depth_less) out float gl_FragDepth;

// The ray starts level with the primitive, where single precision is enough however far the camera is.
void main() {
    vec2 screen = screen_place();
    vec3 d = ray_step(screen);
    vec3 o = ray_at(screen, ball.z) - ball.xyz;
    float r2 = ball.w * ball.w;
#if KIND == DISC
    float t = -dot(o, axis.xyz) / dot(d, axis.xyz);
    vec3 offset = o + t * d;
    bool met = dot(offset, offset) <= r2;
    vec3 n = on_side_of(axis.xyz, -d);
    float z = ball.z + t;
#else
    float z = ball.z;
#if KIND == SEGMENT
    // A capsule is hit where the sphere is that lies on its axis, nearest to the endless cylinder's hit.
    vec3 d_across = d - dot(d, axis.xyz) * axis.xyz;
    vec3 o_across = o - dot(o, axis.xyz) * axis.xyz;
    float a = max(dot(d_across, d_across), 1e-12);
    float closest = -dot(d_across, o_across) / a;
    vec3 miss = o_across + closest * d_across;
    float entry = closest - sqrt(max(r2 - dot(miss, miss), 0.0) / a);
    o -= clamp(dot(o + entry * d, axis.xyz), 0.0, axis.w) * axis.xyz;
#endif
    float inverse = 1.0 / dot(d, d);
    float middle = -dot(o, d) * inverse;
    vec3 nearest = o + middle * d;
    float inside = r2 - dot(nearest, nearest);
    bool met = inside >= 0.0;
    float half_chord = sqrt(max(inside, 0.0) * inverse);
    z += middle - half_chord;
    vec3 n = (nearest - half_chord * d) / ball.w;
#if SMOOTH
    n = visible(on_side_of(axis.xyz, n), d);
#endif
#endif
    gl_FragDepth = depth_of(z);
    shade(ray_at(screen, z), n);
    // This comes last: shading after a discard takes llvmpipe over twice as long.
    if (!met || z <= 0.0) discard;
}

#else
void main() {
    vec3 d = ray_step(screen_place());
#if KIND == DISC || (KIND == TRIANGLE && !SMOOTH)
    vec3 n = on_side_of(facing, -d);
#elif KIND == TRIANGLE
    vec3 n = visible(on_side_of(normalize(outward), on_side_of(facing, -d)), d);
#elif SMOOTH
    vec3 n = visible(on_side_of(facing, outward), d);
#else
    vec3 n = normalize(outward);
#endif
    shade(place, n);
}
#endif
)glsl";

/// The start of a full-screen pass: a vertex shader for one triangle that covers the target.
constexpr const char* covering = R"glsl(
#ifdef VERTEX
void main() { gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0, 1); }
#else
)glsl";

constexpr const char* farthest = R"glsl(
layout(binding = 5) uniform sampler2D depths;
out float least;
void main() {
    least = 1.0;
    for (int y = 0; y < side; ++y) {
        for (int x = 0; x < side; ++x)
            least = min(least, texelFetch(depths, min(ivec2(gl_FragCoord.xy) * side + ivec2(x, y), last), 0).r);
    }
}
#endif
)glsl";

constexpr const char* average = R"glsl(
layout(binding = 4) uniform sampler2D samples;
out vec4 mean;
void main() {
    vec4 sum = vec4(0);
    for (int y = 0; y < grid.y; ++y) {
        for (int x = 0; x < grid.x; ++x) sum += texelFetch(samples, ivec2(gl_FragCoord.xy) * grid + ivec2(x, y), 0);
    }
    mean = sum / float(grid.x * grid.y);
}
#endif
)glsl";

}  // namespace

std::string scene_shader(const std::string& macros) {
    return fmt::format("{}{}{}#ifdef VERTEX{}#else{}{}#endif\n", macros, common, lighting, vertex_stage,
                       shading, fragment_stage);
}

std::string lighting_shader(const std::string& macros) {
    std::string all = macros + "#define KIND LIGHTING\n#define FORM PLAIN\n";
    for (const char* unused : {"NORMAL_FIELD", "LABEL_FIELD", "RAMP", "GLOWS", "PER_SAMPLE"})
        all += fmt::format("#define {} 0\n", unused);
    return scene_shader(all);
}

std::string average_shader(const std::array<int, 2>& grid) {
    return fmt::format("const ivec2 grid = ivec2({}, {});{}{}", grid[0], grid[1], covering, average);
}

std::string farthest_shader(int side, const std::array<int, 2>& size) {
    return fmt::format("const int side = {};\nconst ivec2 last = ivec2({}, {});{}{}", side, size[0] - 1,
                       size[1] - 1, covering, farthest);
}

}  // namespace filigree::bench
