// `type = "arrows"`: an arrow from each row of a user's data, along that row's vector.
#pragma once

#include "renderer/objects/common/data_balls.hpp"
#include "renderer/objects/common/vector_columns.hpp"

namespace filigree {

struct ArrowsObject : DataKeys {
    static constexpr const char* name = "arrows";
    static constexpr std::array colorings{ColorBy::file, ColorBy::data, ColorBy::category};

    std::optional<std::vector<ColumnKey>> vectors;
    std::optional<double> length;

    std::vector<Key> keys() {
        // `vectors` names columns, or is itself a list of vectors.
        const Key named = key("vectors", vectors, column_list());
        const auto read = [this, named](const Setting& value) {
            const bool is_written = value.is_list() && !value.items().empty() && value.items()[0].is_list();
            written_vectors = is_written ? std::make_shared<const Value>(value.value()) : nullptr;
            if (!is_written) named.read(value);
        };
        std::vector<Key> all = data_keys();
        append(all,
               {{"vectors", read, [this, named] { return written_vectors ? *written_vectors : named.get(); }},
                key("length", length, number(positive))});
        return all;
    }

    void check(ObjectChecks& checks) { check_source(checks); }

    Model load(const LoadOptions& loading) const {
        Buffer<Vec3> steps;
        DataKeys source = static_cast<const DataKeys&>(*this);
        if (!columns) source.columns = flat_field_columns(*file, entry, vectors);
        DataBalls rows(source, loading, {},
                       [&](DataSet& table) { steps = take_vectors(table, vectors, loading); });
        for (Vec3& step : steps) step = loading.transform.linear() * step;
        const ArrowSizes sizes = arrow_sizes(rows.data.positions, steps, rows.core(), length);
        const Box tails = rows.core();
        for (std::size_t row = 0; row < steps.size(); ++row) {
            if (tails.contains(rows.data.positions[row]))
                rows.frame_also(rows.data.positions[row] + sizes.factor * steps[row]);
        }
        rows.settle_radius(*this, loading, [&] { return sizes.radius; });

        const Buffer<float> opacities = rows.opacities(opacity_by, false, loading).factors;
        ArrowsGeometry arrows{{}, {}, rows.space(), {}, {}, opacities};
        for (std::size_t row = 0; row < steps.size(); ++row) {
            const Ball tail = rows.ball(row);
            arrows.ends.push_back(tail);
            arrows.ends.push_back(
                LocalSpace().ball(tail.centre() + sizes.factor * rows.space().scale * steps[row], 0));
            if (rows.label_kind() != LabelKind::index) arrows.labels.push_back(rows.label(row));
        }
        const auto count = static_cast<double>(steps.size());
        const double bytes = bytes_per_triangle * ArrowsGeometry::triangle_count(count, arrows.traced_sides());
        Facts facts{count_fact("arrows", count), {"length", sizes.factor}};
        std::ranges::move(rows.facts(), std::back_inserter(facts));
        return rows.described_with_box({{Primitive::pieces, count, bytes, "file", "use fewer arrows"},
                                        facts,
                                        generator_of(rows.geometry(std::move(arrows), rows.label_kind()))});
    }
};

}  // namespace filigree
