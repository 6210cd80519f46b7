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

/// Gives the whole pages within a part of a block back to the system. What they held is lost.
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

/// A centre and a radius in the coordinates of a LocalSpace.
struct Ball {
    float x, y, z, radius;

    Vec3 centre() const { return {x, y, z}; }
};

/// An object's own coordinates: centred on it, and scaled by a power of two to a half-diagonal near 1024.
/// Single precision then serves at any place and size, and Embree's curves, which grow spurs on segments
/// shorter than 0.01, get segments long enough.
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

/// What a primitive's label counts: nothing, its patch, or the last map that was applied to it.
enum class Labelling { none, patch, map };

struct PointSet {
    LocalSpace space;
    Buffer<Ball> points;
    Buffer<PackedNormal> normals;  ///< Of the underlying surface: one a point, or none.
    Buffer<std::uint32_t> labels;  ///< One a point, or none.
};

struct TriangleSet {
    LocalSpace space;
    Buffer<Ball> vertices;  ///< With radius 0.
    Buffer<std::array<std::uint32_t, 3>> triangles;
    Buffer<PackedNormal> normals;              ///< One a vertex, or none for flat shading.
    Buffer<std::uint32_t> labels;              ///< One a triangle, or none.
    Buffer<std::uint32_t> vertex_labels = {};  ///< One a vertex, to be blended in place of those; or none.
};

/// One polyline of a Yarn. A closed strand repeats its first vertex at its end.
struct Strand {
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    bool closed = false;
    std::uint32_t chart = 0;  ///< The patch or face that it lies on.
    std::uint32_t order = 0;  ///< Counted from the first order drawn.
    std::uint32_t tint = 0;   ///< The number of the colour that its grammar gives it.
};

/// Which of its numbers labels a strand.
using StrandLabel = std::uint32_t Strand::*;

/// Round tubes: the union, over the segments, of the convex hull of each one's two balls.
struct Yarn {
    LocalSpace space;
    Buffer<Ball> vertices;
    std::vector<Strand> strands;
    Buffer<std::uint8_t> straight;      ///< One a vertex: whether the curve that leaves it is truly straight.
    Buffer<std::uint32_t> labels = {};  ///< One a vertex, to be blended; or none.
    /// Where strands fork: for each vertex, the first that is the same point. Otherwise none.
    Buffer<std::uint32_t> twins = {};

    std::size_t segment_count() const { return vertices.size() - strands.size(); }
};

/// The box around balls, radii included, in world coordinates.
Box world_bounds(const LocalSpace& space, const Buffer<Ball>& balls);

}  // namespace filigree
