#include "renderer/objects/common/vector_columns.hpp"

#include <fmt/ranges.h>
#include "primitives/cloud/spacing.hpp"
#include "renderer/objects/common/data_table.hpp"

namespace filigree {
namespace {

using FieldNumbers = std::vector<std::size_t>;

/// The columns that look like the two or three components of a vector, or none.
FieldNumbers likely_vector_fields(const DataSet& data) {
    FieldNumbers spare;
    std::size_t dimensions = 0;
    for (std::size_t k = 0; k < data.fields.size(); ++k) {
        dimensions += data.fields[k].store == DataField::Store::position ? 1 : 0;
        if (data.fields[k].store != DataField::Store::position && !data.fields[k].is_text()) spare.push_back(k);
    }
    const auto with_names = [&](const std::string& stem, std::string_view parts) {
        FieldNumbers found;
        for (const char part : parts) {
            const auto field = std::ranges::find(
                spare, stem + part, [&](std::size_t k) { return plain_name(data.fields[k].name); });
            if (field == spare.end()) break;
            found.push_back(*field);
        }
        return found.size() >= dimensions ? found : FieldNumbers();
    };
    FieldNumbers found = with_names("v", "xyz");
    if (found.empty()) found = with_names("", "uvw");
    // Then any stem will do, as in Bx or velocity_x, if only one fits.
    std::vector<FieldNumbers> stems;
    for (const std::size_t k : spare) {
        const std::string name = plain_name(data.fields[k].name);
        if (name.size() < 2 || !name.ends_with('x')) continue;
        if (FieldNumbers fields = with_names(name.substr(0, name.size() - 1), "xyz"); !fields.empty())
            stems.push_back(std::move(fields));
    }
    return !found.empty()               ? found
           : stems.size() == 1          ? stems[0]
           : spare.size() == dimensions ? spare
                                        : FieldNumbers();
}

FieldNumbers vector_fields(const DataSet& data, const std::optional<std::vector<ColumnKey>>& named) {
    FieldNumbers fields = named ? FieldNumbers() : likely_vector_fields(data);
    for (const ColumnKey& column : named.value_or(std::vector<ColumnKey>())) {
        fields.push_back(data.find_field(column));
        if (const DataField& field = data.fields[fields.back()]; field.is_text())
            throw InputError(fmt::format("the column {} holds text, not numbers", in_quotes(field.name)));
    }
    if (fields.empty())
        throw InputError(fmt::format("arrows need 'vectors': an array, or two or three of the columns {}",
                                     fmt::join(data.field_names(), ", ")));
    return fields;
}

/// Columns without names may have been taken for colours, because of their range. This undoes that.
void drop_guessed_colors(DataSet& data) {
    for (std::size_t k = 0; k < data.fields.size(); ++k) {
        if (data.fields[k].store != DataField::Store::color) continue;
        for (std::size_t row = 0; row < data.size(); ++row)
            data.fields[k].doubles.push_back(data.value(k, row));
        data.fields[k].store = DataField::Store::doubles;
    }
    data.colors.clear();
}

}  // namespace

std::optional<std::vector<ColumnKey>> flat_field_columns(const InputFile& file, const std::string& entry,
                                                         const std::optional<std::vector<ColumnKey>>& named) {
    try {
        DataSet data = data_of(file, {.entry = entry}, [](const std::string&) {});
        std::vector<ColumnKey> position(2);
        std::optional<std::size_t> third;
        for (std::size_t k = 0; k < data.fields.size(); ++k) {
            const DataField& field = data.fields[k];
            if (field.store != DataField::Store::position) continue;
            if (field.part == 2) third = k;
            if (field.part < 2) position[field.part] = static_cast<std::int64_t>(k);
        }
        if (!third || (!named && !likely_vector_fields(data).empty())) return std::nullopt;
        data.detach(*third);
        const FieldNumbers fields = vector_fields(data, named);
        return fields.size() == 2 && fields[0] == third ? std::optional(position) : std::nullopt;
    } catch (const InputError&) {
        // Loading the data in earnest reports the fault, with its location.
        return std::nullopt;
    }
}

Buffer<Vec3> take_vectors(DataSet& data, const std::optional<std::vector<ColumnKey>>& named,
                          const LoadOptions& loading) {
    FieldNumbers fields;
    try {
        fields = vector_fields(data, named);
    } catch (const InputError& error) {
        throw InputError(loading.origin.of("vectors"),
                         fmt::format("{}: {}", loading.origin.name, error.what()));
    }
    Buffer<Vec3> vectors(data.size(), Vec3::Zero());
    DataField magnitude{"magnitude", DataField::Store::doubles};
    double faulty = 0, longest = 0;
    for (std::size_t row = 0; row < data.size(); ++row) {
        for (std::size_t k = 0; k < fields.size(); ++k)
            vectors[row][static_cast<int>(k)] = data.value(fields[k], row);
        magnitude.doubles.push_back(vectors[row].norm());
        if (!(magnitude.doubles.back() <= max_magnitude)) {
            vectors[row].setZero();
            ++faulty;
        }
        longest = std::max(longest, vectors[row].norm());
    }
    if (longest == 0)
        throw InputError(loading.origin.of("vectors"),
                         "there is no arrow to draw, since every vector is zero or missing");
    if (faulty > 0)
        loading.warn(loading.origin.table.warning(
            fmt::format("{} of the vectors are missing or infinite, and get no arrow", count_text(faulty))));
    if (data.fields[fields[0]].name == "red") drop_guessed_colors(data);
    if (std::ranges::count(data.fields, magnitude.name, &DataField::name) == 0)
        data.fields.push_back(std::move(magnitude));
    return vectors;
}

ArrowSizes arrow_sizes(std::span<const Vec3> tails, std::span<const Vec3> vectors, const Box& core,
                       const std::optional<double>& factor) {
    std::vector<double> lengths;
    for (const Vec3& vector : vectors) {
        if (vector.norm() > 0) lengths.push_back(vector.norm());
    }
    // The very longest are passed over, since a field may be singular at a few points.
    const auto long_one = lengths.begin() + std::ssize(lengths) * 9 / 10;
    std::ranges::nth_element(lengths, long_one);
    const double size = core.diagonal().norm();
    const double room = size > 0 ? std::clamp(0.95 * point_spacing(tails), size / 30, size / 3) : *long_one;
    const double chosen = factor.value_or(room / *long_one), length = chosen * *long_one;
    return {chosen, std::min(length / 20, std::max(size, length) / 90 + length / 60)};
}

}  // namespace filigree
