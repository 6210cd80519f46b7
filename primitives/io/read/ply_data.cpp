// The part of data_readers.hpp that reads the elements of a PLY file.
#include <fmt/format.h>

#include <algorithm>

#include "primitives/io/read/data_readers.hpp"
#include "primitives/io/read/ply_header.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

/// Reads the records that follow the header one at a time, from text or binary.
class PlyRecords {
public:
    PlyRecords(const std::string& name, std::string_view bytes, const PlyHeader& header) : name_(name) {
        if (header.binary) {
            rest_ = bytes.substr(header.size);
        } else {
            text_ = TextFile::in_place(name, bytes);
            rest_ = text_->text().substr(read_ply_header(name, text_->text()).size);
        }
    }

    bool is_binary() const { return !text_; }

    /// Starts on an element's records. Throws if the rest of the file is too short for their count.
    void begin(const PlyElement& element) {
        element_ = &element;
        record_ = 0;
        const std::size_t least = is_binary() ? element.least_bytes() : 2 * element.properties.size();
        const std::size_t room = (rest_.size() + (is_binary() ? 0 : 1)) / least;
        if (element.count <= room) return;
        throw InputError(
            {name_, element.line},
            fmt::format("the file is cut short, or its count is wrong: it announces {} of {}, but has "
                        "room for {} at most",
                        count_text(static_cast<double>(element.count)), in_quotes(element.name),
                        count_text(static_cast<double>(room))));
    }

    /// Passes over all of a binary element without lists, and returns where it began.
    const char* take_all() {
        const char* const first = rest_.data();
        rest_.remove_prefix(element_->count * element_->least_bytes());
        return first;
    }

    /// Reads the next record. `scalars` gets each property's value, or NaN for a list. `items` gets the items
    /// of the list property whose index is `wanted`.
    void take(std::vector<double>& scalars, std::size_t wanted, std::vector<double>& items) {
        ++record_;
        if (text_) next_line();
        scalars.clear();
        items.clear();
        for (const PlyProperty& property : element_->properties) {
            const bool keep = scalars.size() == wanted;
            scalars.push_back(property.length_type ? no_value : take_value(property.type));
            if (!property.length_type) continue;
            const double length = take_value(*property.length_type);
            if (!is_index(length, std::size_t{1} << 40U))
                fail(fmt::format("a list cannot have {} items", length));
            for (auto left = static_cast<std::size_t>(length); left > 0; --left) {
                // Long strips are wrapped over several lines.
                if (text_ && words_.done() && element_->is_strips()) next_line();
                const double item = take_value(property.type);
                if (keep) items.push_back(item);
            }
        }
        if (text_ && !words_.done() && surplus_.empty() && words_.take_value()) surplus_ = line_;
    }

    [[noreturn]] void fail(const std::string& cause) const {
        if (text_) text_->fail(line_, cause);
        throw InputError({name_}, fmt::format("{}: {}", place(), cause));
    }

    void finish(const Warn& warn) const {
        if (!surplus_.empty()) {
            warn(fmt::format("line {} has more numbers than the header announces; they are ignored",
                             text_->locate(surplus_).line));
        }
        if (rest_.find_first_not_of(std::string_view(" \t\r\n\x1A\0", 6)) != std::string_view::npos) {
            warn(fmt::format("{} follow all that the header announces, and are ignored",
                             bytes_text(static_cast<double>(rest_.size()))));
        }
    }

private:
    std::string place() const {
        return fmt::format("{} {} of {}", in_quotes(element_->name), record_, element_->count);
    }

    void next_line() {
        do {
            if (rest_.empty())
                throw InputError(text_->end(), "the file is cut short: it ends before " + place());
            line_ = take_whole_line(rest_);
            words_ = CellCursor(line_);
        } while (words_.done() || line_.starts_with("comment") || line_.starts_with('#'));
    }

    double take_value(const ScalarType& type) {
        if (text_) return take_number(*text_, words_, "the numbers that the header announces");
        if (rest_.size() < type.size) fail("the file is cut short");
        const double value = type.load(rest_.data());
        rest_.remove_prefix(type.size);
        return value;
    }

    const std::string& name_;
    std::optional<TextFile> text_;
    std::string_view rest_, line_, surplus_;
    CellCursor words_{""};
    const PlyElement* element_ = nullptr;
    std::size_t record_ = 0;
};

constexpr std::size_t no_property = ~std::size_t{0};

std::size_t property_named(const PlyElement& element, std::initializer_list<std::string_view> names,
                           bool list) {
    for (std::size_t p = 0; p < element.properties.size(); ++p) {
        const PlyProperty& property = element.properties[p];
        if (property.length_type.has_value() != list) continue;
        if (names.size() == 0 || std::ranges::count(names, lower_case(property.name)) > 0) return p;
    }
    return no_property;
}

std::size_t list_of_vertices(const PlyElement& element) {
    const std::size_t named = property_named(element, {"vertex_indices", "vertex_index"}, true);
    return named != no_property ? named : property_named(element, {}, true);
}

class PlyDataReader {
public:
    PlyDataReader(const std::string& name, std::string_view bytes)
        : name_(name), header_(read_ply_header(name, bytes)), records_(name, bytes, header_) {}

    DataSource read(const Warn& warn) {
        const auto vertices = std::ranges::find_if(header_.elements, &PlyElement::is_vertices);
        if (vertices == header_.elements.end() || vertices->properties.empty())
            throw InputError({name_},
                             "the data is empty: the header announces no element 'vertex' with properties");
        vertex_count_ = std::min(vertices->count, max_data_rows + 1);
        for (const PlyElement& element : header_.elements) {
            if (element.properties.empty()) continue;
            records_.begin(element);
            if (&element == &*vertices) {
                read_vertices(element);
                apply_notes(element);
            } else if (element.is_faces()) {
                read_faces(element);
            } else if (element.is_strips()) {
                each_record(element, [&] { add_strips(); });
            } else if (element.is_edges()) {
                read_edges(element);

            } else if (records_.is_binary() && !element.has_lists()) {
                records_.take_all();
            } else {
                each_record(element, [] {});
            }
        }
        records_.finish(warn);
        if (raw_.face_colors.size() != raw_.face_count()) raw_.face_colors.clear();
        std::erase_if(raw_.face_fields,
                      [&](const DataField& field) { return field.doubles.size() != raw_.face_count(); });
        return std::move(raw_);
    }

private:
    template <class Use>
    void each_record(const PlyElement& element, const Use& use) {
        const std::size_t list = list_of_vertices(element);
        for (std::size_t r = 0; r < element.count; ++r) {
            records_.take(scalars_, list, items_);
            use();
        }
    }

    std::uint32_t vertex(double number) const {
        if (!is_index(number, vertex_count_)) records_.fail(no_such_vertex(number, vertex_count_));
        return static_cast<std::uint32_t>(number);
    }

    std::span<const std::uint32_t> listed_vertices() {
        rows_.clear();
        for (const double item : items_) rows_.push_back(vertex(item));
        return rows_;
    }

    void read_vertices(const PlyElement& element) {
        if (records_.is_binary() && !element.has_lists()) {
            const char* first = records_.take_all();
            raw_.rows = element.count;
            for (const PlyProperty& property : element.properties) {
                raw_.columns.push_back({property.name, property.type, first, element.least_bytes()});
                first += element.count > 0 ? property.type.size : 0;
            }
            return;
        }
        each_record(element, [&] {
            for (const double value : scalars_) raw_.values.push_back(value);
        });
        raw_.name_values(std::vector<std::string>(element.properties.size()));
        for (std::size_t p = 0; p < element.properties.size(); ++p) {
            const PlyProperty& property = element.properties[p];
            SourceColumn& column = raw_.columns[p];
            column.name = property.name;
            if (property.length_type) column.type.family = ScalarType::Family::text;
            // Some scripts declare `uchar` in a text file but write fractions, so the type alone does not show
            // that colours run to 255.
            if (property.type.is_byte() &&
                !any_value(column, raw_.rows, [](double v) { return v != std::floor(v); }))
                column.full_color = 255;
        }
    }

    void apply_notes(const PlyElement& element) {
        for (std::size_t p = 0; p < element.properties.size(); ++p) {
            const PlyProperty& property = element.properties[p];
            SourceColumn& column = raw_.columns[p];
            column.traits = property.traits;
            if (property.traits.meaning != ColumnTraits::Meaning::text) continue;
            column.labels = property.texts;
            for (std::size_t row = 0; row < raw_.rows; ++row) {
                const double code = column.at(row);
                column.codes.push_back(is_index(code, column.labels.size()) ? static_cast<std::uint32_t>(code)
                                                                            : SourceColumn::no_code);
            }
            column.type.family = ScalarType::Family::text;
        }
        raw_.free_form = raw_.is_frame();
    }

    /// Sets the face colours from `levels`, which has three channels for each face. Their full scale is
    /// inferred as it is for vertex colours.
    void color_faces(const Buffer<double>& levels, const ScalarType& type) {
        double low = infinity, high = -infinity;
        bool whole = true;
        for (const double level : levels) {
            low = std::fmin(low, level);
            high = std::fmax(high, level);
            whole = whole && !(level > std::floor(level));
        }
        const double by_type = type.family == ScalarType::Family::real ? 1 : 255;
        const double full = type.is_byte() && whole ? 255 : full_channel(low, high, whole).value_or(by_type);
        raw_.corrected = raw_.corrected || (full != by_type && high > 0);
        for (std::size_t k = 0; k < levels.size(); k += 3)
            raw_.face_colors.push_back({color_byte(levels[k], full), color_byte(levels[k + 1], full),
                                        color_byte(levels[k + 2], full)});
    }

    void read_faces(const PlyElement& element) {
        if (element.count > 0 && !element.has_lists())
            throw InputError({name_, element.line}, "the faces have no list of vertices");
        const std::array channels{property_named(element, {"red", "r", "diffuse_red"}, false),
                                  property_named(element, {"green", "g", "diffuse_green"}, false),
                                  property_named(element, {"blue", "b", "diffuse_blue"}, false)};
        const bool colored = std::ranges::count(channels, no_property) == 0;
        std::vector<std::size_t> valued;
        std::vector<DataField> fields;
        for (std::size_t p = 0; p < element.properties.size(); ++p) {
            const PlyProperty& property = element.properties[p];
            if (property.length_type || (colored && std::ranges::count(channels, p) > 0)) continue;
            valued.push_back(p);
            fields.push_back({.name = property.name,
                              .store = DataField::Store::doubles,
                              .traits = property.traits,
                              .texts = property.texts});
        }
        Buffer<double> levels;
        each_record(element, [&] {
            if (!raw_.add_face(listed_vertices())) return;
            for (std::size_t k = 0; colored && k < 3; ++k) levels.push_back(scalars_[channels[k]]);
            for (std::size_t k = 0; k < fields.size(); ++k) {
                const double value = scalars_[valued[k]];
                fields[k].doubles.push_back(
                    !fields[k].is_text() || is_index(value, fields[k].texts.size()) ? value : no_value);
            }
        });
        if (colored) color_faces(levels, element.properties[channels[0]].type);
        raw_.face_fields = std::move(fields);
    }

    /// Every other triangle of a strip is wound backwards, and -1 begins a new strip.
    void add_strips() {
        rows_.clear();
        for (const double item : items_) {
            if (item == -1 || item == 0xFFFFFFFFU) {
                rows_.clear();
                continue;
            }
            rows_.push_back(vertex(item));
            const std::size_t n = rows_.size();
            if (n >= 3)
                raw_.add_face(std::array{rows_[n - 3 + (n + 1) % 2], rows_[n - 3 + n % 2], rows_[n - 1]});
        }
    }

    void read_edges(const PlyElement& element) {
        const std::size_t from = property_named(element, {"vertex1", "v1", "source"}, false);
        const std::size_t to = property_named(element, {"vertex2", "v2", "target"}, false);
        const bool named = from != no_property && to != no_property;
        if (!named && element.has_lists()) {
            each_record(element, [&] { raw_.add_path(listed_vertices()); });
            return;
        }
        if (element.properties.size() < 2)
            throw InputError({name_, element.line}, "an edge needs two vertices");
        each_record(element, [&] {
            raw_.edges.push_back({vertex(scalars_[named ? from : 0]), vertex(scalars_[named ? to : 1])});
        });
    }

    const std::string& name_;
    PlyHeader header_;
    PlyRecords records_;
    DataSource raw_;
    std::size_t vertex_count_ = 0;
    std::vector<double> scalars_, items_;
    std::vector<std::uint32_t> rows_;
};

}  // namespace

DataSource read_ply_data(const std::string& name, std::string_view bytes, const Warn& warn) {
    return PlyDataReader(name, bytes).read(warn);
}

}  // namespace filigree
