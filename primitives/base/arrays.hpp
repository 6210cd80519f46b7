// Generated geometry as plain arrays, laid out so that a tracer or a graphics card can use them in place.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "primitives/base/algebra.hpp"

namespace filigree {

/// Asks the system to back a large block with huge pages, which are quicker to fill and to read at random.
void prefer_huge_pages(void* block, std::size_t bytes);

/// Returns to the operating system the whole huge pages (2 MiB) that lie within a part of a block. Their
/// contents are lost.
void release_pages(void* part, std::size_t bytes);

/// Leaves new elements unwritten, so that the threads which fill a large array are the first to touch it.
template <class T>
struct LazyAllocator : std::allocator<T> {
    T* allocate(std::size_t count) {
        T* block = std::allocator<T>::allocate(count);
        prefer_huge_pages(block, count * sizeof(T));
        return block;
    }
    template <class U>
    void construct(U* place) noexcept {
        ::new (static_cast<void*>(place)) U;
    }
    template <class U, class... Args>
    void construct(U* place, Args&&... args) {
        std::construct_at(place, std::forward<Args>(args)...);
    }
};

template <class T>
using Buffer = std::vector<T, LazyAllocator<T>>;

/// A sphere in single precision: a centre and a radius, both in local space.
struct Ball {
    float x, y, z, radius;

    Vec3 centre() const { return {x, y, z}; }
};

/// An object's local space: centred on the object, and scaled by a power of two so that the half-diagonal of
/// its bounds is from 1024 to 2048. Single precision then suffices at any position and size. It also keeps
/// curve segments long enough for Embree, which draws spurious spikes on segments shorter than 0.01.
struct LocalSpace {
    Vec3 origin = Vec3::Zero();
    double scale = 1;

    static LocalSpace around(const Box& bounds);
    Vec3 to_local(const Vec3& world) const { return (world - origin) * scale; }
    Vec3 to_world(const Vec3& local) const { return local * (1 / scale) + origin; }
    Ball ball(const Vec3& world, double radius) const {
        const Eigen::Vector3f p = to_local(world).cast<float>();
        return {p.x(), p.y(), p.z(), static_cast<float>(radius * scale)};
    }
};

/// A unit vector in 32 bits (octahedral mapping; the error is below 1e-4 radians).
struct PackedNormal {
    std::int16_t u, v;

    static PackedNormal pack(const Vec3& normal);
    Vec3 unpack() const;
};

/// What a primitive's label holds: nothing, the index of its patch, or that of the last map applied to it.
enum class Labelling { none, patch, map };

struct PointSet {
    LocalSpace space;
    Buffer<Ball> points;
    Buffer<PackedNormal> normals;  ///< The underlying surface's normal at each point, or empty.
    Buffer<std::uint32_t> labels;  ///< One for each point, or empty.
    Buffer<float> opacities = {};  ///< For each point, a factor on its object's opacity; or empty.
};

struct TriangleSet {
    LocalSpace space;
    Buffer<Ball> vertices;  ///< With radius 0.
    Buffer<std::array<std::uint32_t, 3>> triangles;
    Buffer<PackedNormal> normals;  ///< One for each vertex, or empty for flat shading.
    Buffer<std::uint32_t> labels;  ///< One for each triangle, or empty.
    /// One for each vertex, or empty. If present, they are interpolated across triangles in place of `labels`.
    Buffer<std::uint32_t> vertex_labels = {};
    /// For each corner of each triangle, a factor on its object's opacity; or empty.
    Buffer<std::array<float, 3>> opacities = {};
};

/// One polyline of a Yarn. A closed strand repeats its first vertex at its end.
struct Strand {
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    bool closed = false;
    std::uint32_t chart = 0;  ///< The patch or face that it lies on.
    std::uint32_t order = 0;  ///< The order of its curve, counted from the first order that is drawn.
    std::uint32_t tint = 0;   ///< The index of the colour that its L-system gives it.
};

/// Selects the member of Strand that serves as a strand's label, such as `chart`, `order` or `tint`.
using StrandLabel = std::uint32_t Strand::*;

/// Polylines drawn as round tubes. Each segment is the convex hull of the balls at its two ends.
struct Yarn {
    LocalSpace space;
    Buffer<Ball> vertices;
    std::vector<Strand> strands;
    /// For each vertex, whether the true curve is straight from there to the next vertex, so that the segment
    /// is exact and not a chord of a bend.
    Buffer<std::uint8_t> straight;
    Buffer<std::uint32_t> labels = {};  ///< One for each vertex, interpolated along segments; or empty.
    /// If strands branch, this holds for each vertex the index of the first vertex at the same junction (its
    /// own index if it is at none). Otherwise it is empty.
    Buffer<std::uint32_t> twins = {};
    Buffer<float> opacities = {};  ///< For each vertex, a factor on its object's opacity; or empty.
    /// For each vertex, the value by which it is revealed, such as a time; or empty.
    Buffer<double> times = {};
    /// Whether its radius changes in steps, each at a vertex that is given twice, and not along its segments.
    bool has_stepped_radii = false;

    std::size_t segment_count() const { return vertices.size() - strands.size(); }
};

/// Returns the world-space bounding box of the balls, including their radii.
Box world_bounds(const LocalSpace& space, const Buffer<Ball>& balls);

}  // namespace filigree
