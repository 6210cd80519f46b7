// The keys of a flow or a map.
#pragma once

#include "primitives/dynamics/catalogue.hpp"
#include "primitives/dynamics/orbit_plan.hpp"
#include "renderer/objects/common/data_balls.hpp"

namespace filigree {

enum class OrbitDraw { lines, points, density };

struct OrbitKeys : RadiusKeys {
    explicit OrbitKeys(SystemKind own_kind) : kind(own_kind) {}

    SystemKind kind;
    const NamedSystem* named = nullptr;
    std::vector<TypedFormula> equations, show;
    std::vector<Parameter> parameters;
    std::optional<TypedFormula> section;
    std::optional<State> start;
    std::optional<double> time, skip, spread;
    std::optional<std::int64_t> points, orbits, seed;
    std::optional<OrbitDraw> draw;
    std::optional<ColumnKey> opacity_by;
    /// Whether a picture that is framed automatically may stretch the axes.
    bool may_stretch = true;

    /// What `check` makes of the keys.
    struct Parsed {
        std::shared_ptr<const DynamicalSystem> system;
        Readings readings = {};  ///< Without its fields.
        std::vector<std::string> axis_names = {};
        ShownInputs shown = {};
    };
    std::shared_ptr<const Parsed> parsed;

    std::vector<Key> keys();
    void check(ObjectChecks& checks);
    Model load(const LoadOptions& loading) const;

    /// Whether an axis shows the time or a range, so that it has nothing in common with the others.
    bool has_mixed_units() const { return parsed && (parsed->shown.time || parsed->shown.range); }
    /// The formula of a key that names a column, such as `field`.
    ParsedFormula column_formula(const ColumnKey& column, const std::string& key, const Origin& origin) const;
};

}  // namespace filigree
