#include "renderer/objects/common/data_table.hpp"

#include <fmt/ranges.h>

#include "primitives/base/parallel.hpp"
#include "primitives/io/read/memory_data.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {
namespace {

std::vector<std::string> names_of_fields(const std::vector<DataField>& fields) {
    std::vector<std::string> names;
    names.reserve(fields.size());
    for (const DataField& field : fields) names.push_back(field.name);
    return names;
}

/// The per-face column that `key` names. Returns null if there is none, or if the vertices have a column of
/// that name.
const DataField* face_field(const DataSet& data, const ColumnKey& key) {
    const auto* name = std::get_if<std::string>(&key);
    if (name == nullptr || std::ranges::count(data.fields, *name, &DataField::name) > 0) return nullptr;
    for (const DataField& field : data.face_fields) {
        if (lower_case(field.name) == lower_case(*name) || plain_name(field.name) == lower_case(*name))
            return &field;
    }
    return nullptr;
}

/// The candidate columns to colour by when no `field` is given. Per-face columns are offered only if the rows
/// have no candidate. For categories, numeric columns are offered only if no column holds text.
std::vector<ColumnValues> spare_columns(const DataSet& data, bool with_faces, bool for_categories) {
    for (const bool text : {true, false}) {
        if (text && !for_categories) continue;
        std::vector<ColumnValues> spare;
        for (std::size_t k = 0; k < data.fields.size(); ++k) {
            const DataField& field = data.fields[k];
            if (field.is_text() == text && (!field.floats.empty() || !field.doubles.empty()))
                spare.push_back(ColumnValues::of_rows(data, k));
        }
        if (!spare.empty()) return spare;
        for (const DataField& field : data.face_fields) {
            if (with_faces && field.is_text() == text) spare.push_back(ColumnValues::of_faces(field));
        }
        if (!spare.empty()) return spare;
    }
    return {};
}

DataSet checked_data_of(const InputFile& file, const DataRequest& request, const LoadOptions& loading) {
    // Allow for the file's bytes, and for the numbers in them once they are doubles.
    check_memory(3 * static_cast<double>(file.size()), {file.path.string()}, "reading this data",
                 "use fewer rows or columns");
    loading.warn_if(!request.entry.empty() && !is_zip_archive(file.bytes), "entry",
                    "the file is no .npz archive");
    return data_of(file, request, loading.warn_of(file));
}

}  // namespace

std::optional<DataKind> bare_data_kind(const InputFile& bare) {
    const std::string extension = bare.extension();
    for (const char* other : {".ifs", ".l", ".json", ".bpt", ".bez"}) {
        if (extension == other) return std::nullopt;
    }
    if (holds_patches(bare.bytes)) return std::nullopt;
    return data_kind(bare.path.string(), bare.bytes);
}

DataSet data_of(const InputFile& file, const DataRequest& request, const Warn& warn) {
    const std::string name = file.path.string();
    if (file.in_memory) return assemble_copy(name, file.in_memory->raw(), request.columns, warn);
    DataOptions options{
        request.entry, {}, [&](std::size_t size) { check_unpacked_size(file.path, size, max_data_bytes); }};
    if (const FileReference& library = request.materials) {
        options.materials = read_material_colors(library->text(), [&](const std::string& message) {
            warn(fmt::format("{}: {}", library->path.filename().string(), message));
        });
        if (options.materials.empty())
            warn(
                fmt::format("{} has no colours, and textures are not read", library->path.filename().string()));
    }
    return read_data(name, file.bytes, request.columns, warn, options);
}

DataTable::DataTable(const InputFile& file, const DataRequest& request, const LoadOptions& loading)
    : DataTable(checked_data_of(file, request, loading), file.path.string(), request, loading) {}

DataTable::DataTable(DataSet given, std::string name, const DataRequest& request, const LoadOptions& loading)
    : data(std::move(given)),
      name_(std::move(name)),
      normal_map_(loading.transform.linear().inverse().transpose()) {
    for (const DataField& field : data.fields) {
        if (field.store == DataField::Store::position)
            position_columns_[field.part] = {field.name, field.traits.meaning == ColumnTraits::Meaning::date};
    }
    if (request.derive) request.derive(data);
    if (loading.labels == ColorBy::data || loading.labels == ColorBy::category) choose_field(request, loading);
    if (loading.labels == ColorBy::file || loading.labels == ColorBy::automatic)
        choose_own_colors(request, loading);
    place(request, loading);
}

void DataTable::place(const DataRequest& request, const LoadOptions& loading) {
    if (const auto& axes = loading.field_scale.height_axes; axes && loading.labels == ColorBy::height) {
        // Data that lies flat on the ground has its height measured along Y instead of Z.
        Box box;
        ValueSpan up{infinity, -infinity};
        for (const Vec3& p : data.positions) {
            box.extend(p);
            up = {std::min(up[0], p.dot((*axes)[0])), std::max(up[1], p.dot((*axes)[0]))};
        }
        const Vec3 axis = (*axes)[up[1] - up[0] <= 1e-14 * box.sizes().dot((*axes)[1].cwiseAbs()) ? 1 : 0];
        heights_.resize(data.size());
        parallel_each(data.size(), [&](std::size_t row) { heights_[row] = data.positions[row].dot(axis); });
    }
    if (loading.transform.matrix().isIdentity(0)) return;
    std::vector<std::optional<ColumnKey>> kept = request.kept;
    if (field_ && !by_face_) kept.push_back(loading.field_scale.field);
    for (const std::optional<ColumnKey>& column : kept) {
        try {
            if (!column || data.fields[data.find_field(*column)].store != DataField::Store::position) continue;
        } catch (const InputError&) {
            continue;  // `find` reports the missing column later, at the key that names it.
        }
        data.detach(data.find_field(*column));
        data.corrected = true;
    }
    parallel_each(data.size(),
                  [&](std::size_t row) { data.positions[row] = loading.transform * data.positions[row]; });
}

void DataTable::label_heights(const Box& core, const LoadOptions& loading) {
    if (loading.labels != ColorBy::height) return;
    ValueSpan range{infinity, -infinity};
    for (std::size_t row = 0; row < data.size(); ++row) {
        if (core.contains(data.positions[row]))
            range = {std::min(range[0], heights_[row]), std::max(range[1], heights_[row])};
    }
    field_.emplace(ColumnValues{nullptr, data.size(), [this](std::size_t row) { return heights_[row]; }},
                   "height", range);
    data.corrected = true;
}

void DataTable::choose_own_colors(const DataRequest& request, const LoadOptions& loading) {
    by_face_ = request.with_faces && !data.face_colors.empty() && data.colors.empty();
    own_colors_ = by_face_ || !data.colors.empty();
    if (loading.labels != ColorBy::file) return;
    if (!own_colors_) {
        throw InputError(
            loading.origin.of("color_by"),
            fmt::format(
                "{} has no colours; to colour by one of its columns, set color_by = \"data\" and 'field'",
                name_));
    }
    loading.warn_if(true, "palette", "the file's own colours are drawn");
}

std::size_t DataTable::find(const ColumnKey& column, const std::string& key, const LoadOptions& loading) const {
    try {
        return data.find_field(column);
    } catch (const InputError& error) {
        const std::string faces = data.face_fields.empty()
                                      ? ""
                                      : fmt::format("; for a mesh, the faces have {}",
                                                    fmt::join(names_of_fields(data.face_fields), ", "));
        throw InputError(loading.origin.of(key),
                         fmt::format("{}.{}: {}{}", loading.origin.name, key, error.what(), faces));
    }
}

void DataTable::choose_field(const DataRequest& request, const LoadOptions& loading) {
    const std::optional<ColumnKey>& wanted = loading.field_scale.field;
    std::vector<ColumnValues> choices;
    if (!wanted) {
        choices = spare_columns(data, request.with_faces, loading.labels == ColorBy::category);
    } else if (const DataField* of_faces = request.with_faces ? face_field(data, *wanted) : nullptr) {
        choices.push_back(ColumnValues::of_faces(*of_faces));
    } else {
        choices.push_back(ColumnValues::of_rows(data, find(*wanted, "field", loading)));
    }
    if (choices.size() != 1) {
        std::vector<std::string> names = data.field_names();
        if (request.with_faces) std::ranges::move(names_of_fields(data.face_fields), std::back_inserter(names));
        throw InputError(
            loading.origin.of("color_by"),
            fmt::format("color_by = \"{}\" needs a 'field', one of the columns {}",
                        color_by_names()[static_cast<std::size_t>(loading.labels)], fmt::join(names, ", ")));
    }
    const DataField* const chosen = choices[0].field;
    by_face_ = std::ranges::any_of(data.face_fields, [&](const DataField& field) { return &field == chosen; });
    field_.emplace(choices[0], loading);
    if (loading.labels == ColorBy::data && field_->kind() == LabelKind::category && !chosen->is_text())
        data.corrected = true;
}

DataTable::Opacities DataTable::opacities(const std::optional<ColumnKey>& column, bool with_faces,
                                          const LoadOptions& loading) const {
    if (!column) return {};
    const DataField* const of_faces = with_faces ? face_field(data, *column) : nullptr;
    const ColumnValues values = of_faces != nullptr
                                    ? ColumnValues::of_faces(*of_faces)
                                    : ColumnValues::of_rows(data, find(*column, "opacity_by", loading));
    const std::string name = in_quotes(values.field->name);
    if (values.field->is_text()) {
        throw InputError(
            loading.origin.of("opacity_by"),
            fmt::format("{}.opacity_by: the column {} holds text, not numbers", loading.origin.name, name));
    }
    Opacities result{Buffer<float>(values.count), of_faces != nullptr};
    double faulty = 0, most = 0;
    for (std::size_t i = 0; i < values.count; ++i) {
        const double value = values.at(i), factor = value >= 0 ? std::min(value, max_magnitude) : 0;
        faulty += value >= 0 ? 0 : 1;
        most = std::max(most, factor);
        result.factors[i] = static_cast<float>(factor);
    }
    const Source& source = loading.origin.keys.at("opacity_by");
    if (faulty > 0)
        loading.warn(source.warning(
            fmt::format("{} of the values in {} are negative or missing, and give an opacity of 0",
                        count_text(faulty), name)));
    if (most > 1 && !loading.origin.has("opacity")) {
        loading.warn(
            source.warning(fmt::format("the values in {} reach {:g}, and all from 1 on are opaque; opacity = "
                                       "{:.3g} would use their whole range",
                                       name, most, 1 / most)));
    }
    return result;
}

Facts DataTable::facts() const {
    Facts all{{"fields", Value::list_of(data.field_names())}};
    if (!data.face_fields.empty())
        all.push_back({"face_fields", Value::list_of(names_of_fields(data.face_fields))});
    return all;
}

Model DataTable::described(Model model) const {
    if (field_) model.field = field_->summary();
    model.position_columns = position_columns_;
    model.corrected = model.corrected || data.corrected;
    return model;
}

}  // namespace filigree
