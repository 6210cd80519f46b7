// An object that is loaded but not yet generated, so that its cost is known before anything large is allocated.
#pragma once

#include "renderer/geometry/geometry.hpp"
#include "renderer/keys/origin.hpp"
#include "renderer/objects/common/field_summary.hpp"

namespace filigree {

// Measured peak memory for each primitive, counting Filigree's arrays and Embree's BVH together.
inline constexpr double bytes_per_point = 64;
inline constexpr double bytes_per_disc = 88;
inline constexpr double bytes_per_triangle = 190;
inline constexpr double bytes_per_segment = 260;
inline constexpr double bytes_per_patch = 1100;

enum class Primitive { none, points, triangles, segments, pieces };

struct Cost {
    Primitive primitive = Primitive::none;
    /// The number of primitives. It is infinite for iterations = "limit".
    double count = 0;
    double bytes = 0;         ///< Peak memory while the geometry and its BVH are built.
    std::string key = {};     ///< The scene key that decides the count, where errors are reported.
    std::string remedy = {};  ///< Advice for error messages on how to lower the cost.
    bool stored = true;
    /// Bytes beyond `bytes` that may be needed for pieces stored for one view. The picture's size bounds their
    /// total, so a scene needs only the largest reserve of its objects, not the sum.
    double reserve = 0;

    /// The count as text, such as "524,288 points".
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

/// A column of a user's data that gives one coordinate.
struct PositionColumn {
    std::string name;  ///< It is empty for the third coordinate of data that has only two.
    bool holds_dates = false;
};

/// How the radius of a table's rows came about.
enum class RadiusChoice {
    given,      ///< By the scene or the file.
    radius,     ///< It was chosen to suit the rows' spacing.
    factor,     ///< So was the factor on the column of `radius_by`.
    arbitrary,  ///< All the rows lie at one place, so nothing suggests a radius.
};

struct Model {
    Cost cost;
    Facts facts;
    std::function<Geometry()> generate;  ///< It is called at most once.
    /// Computes the facts that are slow, or that need the geometry. `effort`, up to 1, is the fraction of the
    /// usual time that it may take.
    std::function<Facts(const Geometry&, double effort)> measure = {};
    /// Describes the column of data that colours the object, if one does.
    std::shared_ptr<const FieldSummary> field = {};
    /// Whether release 1.1.0 drew this object differently from the same keys. If so, a render that was saved by
    /// that release is not resumed.
    bool corrected = false;
    /// For a user's data: what its axes are called, and the box around the rows that are framed, without their
    /// radii, in the geometry's own coordinates.
    std::array<PositionColumn, 3> position_columns = {};
    std::optional<Box> rows_box = {};
    /// Computes the facts that only `info --measure` asks for. `effort` is as in `measure`.
    std::function<Facts(double effort, const Warn&)> analyse = {};
    RadiusChoice radius_choice = RadiusChoice::given;
    std::optional<ValueSpan> reveal_range = {};  ///< The least and the greatest value of `reveal_by`.
};

/// Wraps geometry that loading has already made as a Model's `generate`. The function moves the geometry out,
/// so it may be called only once.
inline std::function<Geometry()> generator_of(Geometry geometry) {
    return [held = std::make_shared<Geometry>(std::move(geometry))] { return std::move(*held); };
}

}  // namespace filigree
