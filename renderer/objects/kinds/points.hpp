// `type = "points"`: a sphere or a disc for each row of a user's data, or their density.
#pragma once

#include "renderer/objects/common/density_model.hpp"
#include "renderer/objects/common/row_geometry.hpp"
#include "renderer/objects/generators/attractor.hpp"

namespace filigree {

struct PointsObject : DataKeys {
    static constexpr const char* name = "points";
    static constexpr Reveals reveals = Reveals::by_share_or_column;
    static constexpr std::array colorings{ColorBy::file, ColorBy::data, ColorBy::category};

    PointShape shape = PointShape::sphere;
    enum class Drawn { points, density } draw = Drawn::points;

    std::vector<Key> keys() {
        std::vector<Key> all = data_keys();
        all.push_back(key("shape", shape, choice<PointShape>({"sphere", "disc"})));
        all.push_back(quiet_key("draw", draw, choice<Drawn>({"points", "density"})));
        return all;
    }

    void check(ObjectChecks& checks) {
        check_source(checks);
        checks.object.is_density = draw == Drawn::density;
    }

    Model load(const LoadOptions& loading) const {
        const auto rows = std::make_shared<DataBalls>(*this, loading);
        if (rows->data.nan_rows > 0) {
            loading.warn_of (*file)(fmt::format(
                "{} of the rows are NaN, and are dropped; as type \"lines\", they would break the strands",
                count_text(static_cast<double>(rows->data.nan_rows))));
        }
        if (loading.counts_density()) return density_of_rows(*rows);
        // Discs that are oriented by normals represent a surface, and must overlap to cover it.
        const double overlap = shape == PointShape::disc && rows->data.normal_fields ? 2 : 1;
        rows->settle_radius(*this, loading, [&] { return overlap * rows->radius_of_beads(); });
        const BeadStyle style{.discs = shape == PointShape::disc};
        const auto count = static_cast<double>(rows->data.size());
        const double bytes =
            (style.discs ? bytes_per_disc : bytes_per_point) * count + static_cast<double>(file->size());
        Buffer<float> opacities = rows->opacities(opacity_by, false, loading).factors;
        Facts facts = rows->facts();
        facts.insert(facts.begin(), count_fact("points", count));
        return rows->described_with_box({{Primitive::points, count, bytes, "file", "use fewer points"},
                                         facts,
                                         bead_generator(rows, style, std::move(opacities), {})});
    }

    static std::optional<Upright> recognise(const InputFile& bare, const std::string& /*entry*/) {
        return bare_data_kind(bare) == DataKind::points ? std::optional(upright_of_data(bare)) : std::nullopt;
    }
};

}  // namespace filigree
