// `type = "lines"`: round tubes through the rows of a user's data, or along its edges.
#pragma once

#include "primitives/curve/rounding.hpp"
#include "primitives/curve/strands.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/objects/common/row_geometry.hpp"

namespace filigree {

struct LinesObject : DataKeys {
    static constexpr const char* name = "lines";
    static constexpr Reveals reveals = Reveals::by_share_or_column;
    static constexpr std::array colorings{ColorBy::file, ColorBy::data, ColorBy::along, ColorBy::category};

    bool closed = false;
    double round = 0;
    std::optional<ColumnKey> strand_by;

    std::vector<Key> keys() {
        std::vector<Key> all = data_keys();
        append(all, {key("closed", closed, flag()), key("strand_by", strand_by, column_key()),
                     quiet_key("round", round, number({0, 1}))});
        return all;
    }

    void check(ObjectChecks& checks) { check_source(checks); }

    Model load(const LoadOptions& loading) const {
        DataBalls rows(*this, loading, strand_by);
        Polylines lines = polylines_of(rows, loading);
        if (lines.length == 0)
            throw InputError(
                {file->path.string()},
                "there is no line to draw, since no strand has two different points; try type = \"points\"");
        rows.settle_radius(*this, loading, [&] { return usual_tube_radius(rows, lines, loading); });
        Yarn yarn = yarn_through(rows, lines, rows.opacities(opacity_by, false, loading).factors, loading);
        rows.data.corrected = rows.data.corrected || runs_back(yarn);
        if (round > 0) {
            yarn = rounded(yarn, yarn_label_kind(rows, loading), round);
            lines.segments = yarn.segment_count();
            lines.length = yarn_length(yarn);
        }
        const auto count = static_cast<double>(lines.segments);
        const double pieces = loading.purpose == Purpose::file ? count : piece_count(yarn);
        Facts facts = facts_of(lines);
        std::ranges::move(rows.facts(), std::back_inserter(facts));
        return rows.described_with_box(
            {{Primitive::segments, count, pieces * bytes_per_segment + static_cast<double>(file->size()),
              "file", pieces > 2 * count ? "raise 'radius', or use fewer points" : "use fewer points"},
             facts,
             yarn_generator(rows, std::move(yarn), loading)});
    }

    static std::optional<Upright> recognise(const InputFile& bare, const std::string& /*entry*/) {
        return bare_data_kind(bare) == DataKind::edges ? std::optional(upright_of_data(bare)) : std::nullopt;
    }

private:
    Polylines polylines_of(const DataBalls& rows, const LoadOptions& loading) const {
        const DataSet& table = rows.data;
        const Warn warn = loading.warn_of(*file);
        if (!strand_by) {
            if (const auto column =
                    loading.origin.has("strand_by") ? std::nullopt : likely_strand_column(table)) {
                const std::string& column_name = table.fields[*column].name;
                warn(fmt::format(
                    "the line jumps where {} changes; for a strand for each of its values, set strand_by = {}",
                    in_quotes(column_name), toml_string(column_name)));
            }
            return chain_lines(table, closed);
        }
        const std::size_t column = rows.find(*strand_by, "strand_by", loading);
        if (!table.edges.empty() || table.face_count() > 0)
            throw InputError(
                loading.origin.of("strand_by"),
                "strand_by joins rows in their order, but this data has edges or faces of its own");
        const Categories groups = categories_of(ColumnValues::of_rows(table, column));
        if (groups.has_missing) {
            warn(fmt::format(
                "{} of the rows have no value in {}, and belong to no strand",
                count_text(static_cast<double>(std::ranges::count(groups.numbers, groups.names.size()))),
                in_quotes(table.fields[column].name)));
        }
        return chain_groups(table, groups, closed);
    }

    /// Whether any strand doubles straight back along itself. Release 1.1.0 drew such a strand as see-through.
    static bool runs_back(const Yarn& yarn) {
        return std::ranges::any_of(yarn.strands, [&](const Strand& strand) {
            for (std::size_t i = strand.first + 2; i < strand.first + strand.count; ++i) {
                const Vec3 corner = yarn.vertices[i - 1].centre();
                const Vec3 back = yarn.vertices[i - 2].centre() - corner,
                           on = yarn.vertices[i].centre() - corner;
                if (back.dot(on) > 0 && back.cross(on).squaredNorm() < 1e-6 * square(back.dot(on))) return true;
            }
            return false;
        });
    }
};

}  // namespace filigree
