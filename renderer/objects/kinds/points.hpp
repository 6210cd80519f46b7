// `type = "points"`: a sphere or a disc for each row of a user's data.
#pragma once

#include "primitives/base/parallel.hpp"
#include "renderer/objects/common/data_balls.hpp"
#include "renderer/objects/generators/attractor.hpp"

namespace filigree {

struct PointsObject : DataKeys {
    static constexpr const char* name = "points";
    static constexpr std::array colorings{ColorBy::file, ColorBy::data, ColorBy::category};

    PointShape shape = PointShape::sphere;

    std::vector<Key> keys() {
        std::vector<Key> all = data_keys();
        all.push_back(key("shape", shape, choice<PointShape>({"sphere", "disc"})));
        return all;
    }

    void check(ObjectChecks& checks) { check_source(checks); }

    Model load(const LoadOptions& loading) const {
        const auto rows = std::make_shared<DataBalls>(*this, loading);
        if (rows->data.nan_rows > 0) {
            loading.warn_of (*file)(fmt::format(
                "{} of the rows are NaN, and are dropped; as type \"lines\", they would break the strands",
                count_text(static_cast<double>(rows->data.nan_rows))));
        }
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
                                         [rows, style, opacities = std::move(opacities)]() mutable {
                                             PointSet set = points_of(*rows, style);
                                             set.opacities = std::move(opacities);
                                             return rows->geometry(PointsGeometry(std::move(set), style),
                                                                   rows->label_kind());
                                         }});
    }

    static std::optional<Upright> recognise(const InputFile& bare, const std::string& /*entry*/) {
        return bare_data_kind(bare) == DataKind::points ? std::optional(upright_of_data(bare)) : std::nullopt;
    }

private:
    /// Converts the rows to points. It destroys the rows' positions, releasing their memory as the points are
    /// filled in.
    static PointSet points_of(DataBalls& rows, const BeadStyle& style) {
        const std::size_t count = rows.data.size();
        PointSet set;
        set.space = rows.space();
        set.points.resize(count);
        set.normals.resize(style.discs && rows.data.normal_fields ? count : 0);
        set.labels.resize(rows.label_kind() != LabelKind::index ? count : 0);
        const auto convert = [&](std::size_t row) {
            set.points[row] = rows.ball(row);
            if (!set.labels.empty()) set.labels[row] = rows.label(row);
            if (set.normals.empty()) return;
            const Vec3 normal = rows.normal(row);
            set.normals[row] = PackedNormal::pack(normal.isZero() ? Vec3::UnitZ() : normal);
        };
        constexpr std::size_t rows_at_a_time = 1U << 20U;
        for (std::size_t first = 0, end = 0; first < count; first = end) {
            end = std::min(first + rows_at_a_time, count);
            parallel_each(end - first, [&](std::size_t k) { convert(first + k); });
            release_pages(rows.data.positions.data(), end * sizeof(Vec3));
        }
        return set;
    }
};

}  // namespace filigree
