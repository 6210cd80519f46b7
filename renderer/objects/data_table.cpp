#include "renderer/objects/data_table.hpp"

#include <fmt/ranges.h>

#include "primitives/base/parallel.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {

std::optional<DataKind> bare_data_kind(const InputFile& bare) {
    const std::string extension = bare.extension();
    for (const char* other : {".ifs", ".l", ".json", ".bpt", ".bez"}) {
        if (extension == other) return std::nullopt;
    }
    if (holds_patches(bare.bytes)) return std::nullopt;
    return data_kind(bare.path.string(), bare.bytes);
}

DataTable::DataTable(const InputFile& file, const std::vector<ColumnKey>& columns, const Loading& loading,
                     bool with_faces)
    : normal_map_(loading.transform.linear().inverse().transpose()) {
    // The bytes, and their numbers as doubles.
    check_memory(3 * static_cast<double>(file.bytes.size()), {file.path.string()}, "reading this data",
                 "use fewer rows or columns");
    data = read_data(file.path.string(), file.bytes, columns, loading.warn_of(file));
    if (!loading.transform.matrix().isIdentity(0))
        parallel_each(data.size(),
                      [&](std::size_t row) { data.positions[row] = loading.transform * data.positions[row]; });
    if (loading.labels == ColorBy::data) choose_field(loading);
    if (loading.labels != ColorBy::file && loading.labels != ColorBy::automatic) return;
    if (!data.colors.empty() || (with_faces && !data.face_colors.empty())) {
        label_kind_ = LabelKind::color;
        loading.warn_if(loading.labels == ColorBy::file, "palette", "the file's own colours are drawn");
    } else if (loading.labels == ColorBy::file) {
        throw InputError(
            loading.origin.of("color_by"),
            fmt::format(
                "{} has no colours; to colour by one of its columns, set color_by = \"data\" and 'field'",
                file.path.string()));
    }
}

std::size_t DataTable::find(const ColumnKey& column, const std::string& key, const Loading& loading) const {
    try {
        return data.find_field(column);
    } catch (const InputError& error) {
        throw InputError(loading.origin.of(key),
                         fmt::format("{}.{}: {}", loading.origin.name, key, error.what()));
    }
}

void DataTable::choose_field(const Loading& loading) {
    const FieldScale& scale = loading.field_scale;
    const auto is_spare = [](const DataField& field) {
        return !field.floats.empty() || !field.doubles.empty();
    };
    if (!scale.field && std::ranges::count_if(data.fields, is_spare) != 1) {
        throw InputError(loading.origin.of("color_by"),
                         fmt::format("color_by = \"data\" needs a 'field', one of the columns {}",
                                     fmt::join(data.field_names(), ", ")));
    }
    field_ = scale.field
                 ? find(*scale.field, "field", loading)
                 : static_cast<std::size_t>(std::ranges::find_if(data.fields, is_spare) - data.fields.begin());
    label_kind_ = LabelKind::share;
    logarithmic_ = scale.color_scale == ColorScale::log;

    std::array own{infinity, -infinity};
    std::size_t without_logarithm = 0;
    for (std::size_t row = 0; row < data.size(); ++row) {
        const double value = data.value(field_, row);
        if (logarithmic_ && value <= 0) {
            ++without_logarithm;
        } else if (std::isfinite(value)) {
            own = {std::min(own[0], value), std::max(own[1], value)};
        }
    }
    const std::string name = in_quotes(data.fields[field_].name);
    if (without_logarithm > 0) {
        loading.warn(loading.origin.keys.at("color_scale")
                         .warning(fmt::format(
                             "{} of the values in {} are not above 0, so they have no logarithm, and are grey",
                             count_text(static_cast<double>(without_logarithm)), name)));
    } else if (own[0] > own[1]) {
        loading.warn(loading.origin.table.warning(fmt::format("{} has no finite value to colour by", name)));
    }
    range_ = scale.color_range.value_or(own[0] <= own[1] ? own : std::array{1.0, 1.0});
}

double DataTable::share(double value) const {
    // Halves, so that the widest range does not overflow.
    const auto scaled = [this](double x) { return !logarithmic_ ? x / 2 : x > 0 ? std::log(x) : std::nan(""); };
    const double span = scaled(range_[1]) - scaled(range_[0]);
    const double offset = scaled(value) - scaled(range_[0]);
    return span != 0 ? offset / span : 0.5 + offset;
}

Facts DataTable::facts() const {
    Facts all{{"fields", Value::list_of(data.field_names())}};
    if (label_kind_ == LabelKind::share) all.push_back({"color_range", Value::list_of(range_)});
    if (label_kind_ == LabelKind::share) all.push_back({"field", data.fields[field_].name});
    return all;
}

}  // namespace filigree
