// An object that is loaded but not yet generated, and so can say what it will cost before anything large is
// allocated.
#pragma once

#include "renderer/geometry/geometry.hpp"
#include "renderer/keys/origin.hpp"
#include "renderer/objects/common/field_summary.hpp"

namespace filigree {

// Measured peaks of memory, of our arrays and Embree's hierarchy together.
inline constexpr double bytes_per_point = 64;
inline constexpr double bytes_per_disc = 88;
inline constexpr double bytes_per_triangle = 190;
inline constexpr double bytes_per_segment = 260;
inline constexpr double bytes_per_patch = 1100;

enum class Primitive { none, points, triangles, segments, pieces };

struct Cost {
    Primitive primitive = Primitive::none;
    double count = 0;         ///< Infinite at the limit.
    double bytes = 0;         ///< At the peak of the build.
    std::string key = {};     ///< The one that decides the count.
    std::string remedy = {};  ///< What to change for less.
    bool stored = true;
    /// What may be stored for a view, beyond `bytes`. The picture bounds that, so all objects share the
    /// largest.
    double reserve = 0;

    /// "524,288 points".
    std::string in_words() const;
    /// Throws an InputError if there are more primitives than one object may have.
    void check_count(const Origin& origin) const;
};

/// Something that `info` reports, in the object's own coordinates.
struct Fact {
    enum class Unit { none, count, length, area };

    std::string name;
    Value value;
    Unit unit = Unit::none;
};

using Facts = std::vector<Fact>;

inline Fact count_fact(std::string name, double count) {
    return {std::move(name), count, Fact::Unit::count};
}

/// The value of the fact of that name, or null.
const Value* find_fact(const Facts& facts, std::string_view name);

struct Model {
    Cost cost;
    Facts facts;
    std::function<Geometry()> generate;  ///< It is called at most once.
    /// Facts that take time, or need the geometry. `effort`, up to 1, is the share of the usual time that they
    /// may take.
    std::function<Facts(const Geometry&, double effort)> measure = {};
    std::shared_ptr<const FieldSummary> field = {};  ///< If a column of its data colours it.
    /// Whether release 1.1.0 drew it otherwise from the same keys. Work which that stored is then not
    /// continued.
    bool corrected = false;
};

/// A `generate` for a geometry that loading has made already. It hands that over, and so is for one call.
inline std::function<Geometry()> ready(Geometry geometry) {
    return [held = std::make_shared<Geometry>(std::move(geometry))] { return std::move(*held); };
}

}  // namespace filigree
